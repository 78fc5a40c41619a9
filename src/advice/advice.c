/* The public calls: one search over all orders, and one over order 0 to set beside it. */
#include "advice/advice.h"

#include <math.h>
#include <stdlib.h>

#include "advice/search.h"

static const double order_0_share = 0.2; /* of the budget */

/* No pilot can vouch for an error that is not well above the noise in the energy. */
static const double least_error_over_noise = 4;

regsum_status rs_advise(rs_pilots *pilots, double error, regsum_advice *advice) {
    *advice = (regsum_advice){.error = error};
    rs_run *best = &advice->runs[REGSUM_ADVICE_BEST], *plain = &advice->runs[REGSUM_ADVICE_ORDER_0];
    regsum_status status = rs_pilots_begin(pilots);
    if (status != REGSUM_OK)
        return status;
    const double goal = fmax(error, least_error_over_noise * pilots->noise);
    const double order_0_seconds = order_0_share * pilots->budget;
    status =
        rs_search_runs(pilots, goal, REGSUM_MAX_ORDER, 1, pilots->budget - order_0_seconds, best);
    if (status != REGSUM_OK || !best->integrator)
        return status == REGSUM_OK ? REGSUM_ERROR_BUDGET : status;

    if (best->kernel.order == 0) {
        *plain = *best;
    } else {
        const double deadline = fmin(rs_pilots_elapsed(pilots) + order_0_seconds, pilots->budget);
        status = rs_search_runs(pilots, goal, 0, best->steps, deadline, plain);
        if (plain->integrator && plain->error <= goal && plain->coverage == 1 &&
            (plain->seconds < best->seconds || best->error > goal))
            *best = *plain;
    }
    if (goal > error) {
        best->error = fmax(best->error, goal);
        plain->error = fmax(plain->error, goal);
    }
    return status;
}

regsum_status regsum_advise(regsum_advice **advice, const regsum_system *system, double time,
                            double error, double budget, regsum_progress *progress, void *context) {
    if (!advice)
        return REGSUM_ERROR_NULL;
    *advice = NULL;
    if (!system)
        return REGSUM_ERROR_NULL;
    if (system->vortices)
        return REGSUM_ERROR_VORTICES;
    if (system->widths)
        return REGSUM_ERROR_OWN_WIDTHS;
    if (!(isfinite(time) && time != 0 && isfinite(error) && error > 0 && isfinite(budget) &&
          budget > 0))
        return REGSUM_ERROR_GOAL;
    regsum_advice *created = malloc(sizeof *created);
    if (!created)
        return REGSUM_ERROR_MEMORY;
    rs_pilots pilots = {
        .system = system, .time = time, .budget = budget, .progress = progress, .context = context};
    const regsum_status status = rs_advise(&pilots, error, created);
    if (status == REGSUM_OK)
        *advice = created;
    else
        free(created);
    return status;
}

void regsum_advice_destroy(regsum_advice *advice) {
    free(advice);
}

/* *run stays NULL if there is none. */
static regsum_status find_run(const regsum_advice *advice, regsum_advice_choice choice,
                              const rs_run **run) {
    if (!advice)
        return REGSUM_ERROR_NULL;
    if (choice != REGSUM_ADVICE_BEST && choice != REGSUM_ADVICE_ORDER_0)
        return REGSUM_ERROR_GOAL;
    if (!advice->runs[choice].integrator)
        return REGSUM_ERROR_BUDGET;
    *run = &advice->runs[choice];
    return (*run)->error <= advice->error ? REGSUM_OK : REGSUM_ERROR_ACCURACY;
}

regsum_status regsum_advice_settings(const regsum_advice *advice, regsum_advice_choice choice,
                                     regsum_kernel *kernel, const char **integrator,
                                     size_t *steps) {
    const rs_run *run = NULL;
    const regsum_status status = find_run(advice, choice, &run);
    if (run && kernel)
        *kernel = run->kernel;
    if (run && integrator)
        *integrator = run->integrator;
    if (run && steps)
        *steps = run->steps;
    return status;
}

regsum_status regsum_advice_forecast(const regsum_advice *advice, regsum_advice_choice choice,
                                     double *seconds, double *error, double *coverage) {
    const rs_run *run = NULL;
    const regsum_status status = find_run(advice, choice, &run);
    if (run && seconds)
        *seconds = run->seconds;
    if (run && error)
        *error = run->error;
    if (run && coverage)
        *coverage = run->coverage;
    return status;
}
