#include "advice/pilot.h"

#include <float.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dynamics/external.h"
#include "dynamics/pin.h"

enum {
    ENERGY_SAMPLES = 16,  /* along a pilot that stops short of the end */
    SUMS_TO_FIND_EPS = 10 /* what the made-up clock charges */
};

double rs_pilots_elapsed(const rs_pilots *pilots) {
    return pilots->price ? pilots->charged : omp_get_wtime() - pilots->started;
}

static void charge(rs_pilots *pilots, regsum_kernel kernel, double sums) {
    if (pilots->price)
        pilots->charged += sums * pilots->price(kernel);
}

static regsum_status check_in(rs_pilots *pilots) {
    const double spent = rs_pilots_elapsed(pilots) / pilots->budget;
    if (pilots->progress && !pilots->cancelled)
        pilots->cancelled =
            pilots->progress(pilots->context, fmin(spent, 1), pilots->activity) != 0;
    return pilots->cancelled ? REGSUM_ERROR_CANCELLED : spent > 1 ? REGSUM_ERROR_BUDGET : REGSUM_OK;
}

static int check_in_during_sum(void *pilots, double fraction, const char *activity) {
    (void)fraction, (void)activity;
    return check_in(pilots) != REGSUM_OK;
}

/* The system under another kernel, with a plan of its own. Close it whatever the status. */
typedef struct {
    regsum_plan *plan;
    regsum_system *system;
} twin;

static regsum_status open_twin(rs_pilots *pilots, regsum_kernel kernel, twin *copy) {
    const regsum_system *original = pilots->system;
    *copy = (twin){0};
    regsum_status status = check_in(pilots);
    if (status == REGSUM_OK)
        status = rs_plan_copy(&copy->plan, original->plan, kernel);
    if (status != REGSUM_OK)
        return status;
    regsum_plan_set_progress(copy->plan, check_in_during_sum, pilots);
    status = regsum_system_create(&copy->system, copy->plan, original->count, original->x,
                                  original->v, original->m, original->q, original->coupling);
    if (status == REGSUM_OK && original->weights)
        status = regsum_system_set_weights(copy->system, original->weights);
    if (status == REGSUM_OK)
        status = rs_system_copy_external(copy->system, original);
    if (status != REGSUM_OK)
        return status;
    memcpy(copy->system->x_lost, original->x_lost, original->length * sizeof(double));
    memcpy(copy->system->v_lost, original->v_lost, original->length * sizeof(double));
    return rs_system_pin_variant(copy->system); /* as a run does, so as to have its bits */
}

/* Passes the status on. A sum calls itself cancelled whether the caller or the budget stopped it.
 */
static regsum_status close_twin(const rs_pilots *pilots, twin *copy, regsum_status status) {
    regsum_system_destroy(copy->system);
    regsum_plan_destroy(copy->plan);
    return status == REGSUM_ERROR_CANCELLED && !pilots->cancelled ? REGSUM_ERROR_BUDGET : status;
}

regsum_status rs_pilots_begin(rs_pilots *pilots) {
    const regsum_system *system = pilots->system;
    pilots->started = omp_get_wtime();
    snprintf(pilots->activity, sizeof pilots->activity, "the energy");
    twin copy;
    regsum_status status = open_twin(pilots, (regsum_kernel){system->dim, 0, 0}, &copy);
    rs_energy energy = {0};
    if (status == REGSUM_OK)
        status = rs_system_energy(copy.system, RS_OWN_KERNEL, &energy);
    if (status == REGSUM_OK)
        status = rs_system_check_steady(copy.system, pilots->time);
    status = close_twin(pilots, &copy, status);
    if (status != REGSUM_OK)
        return status;
    pilots->energy = rs_energy_total(energy);
    if (pilots->energy == 0 || !isfinite(pilots->energy) ||
        !rs_system_has_symmetric_weights(system))
        return REGSUM_ERROR_ENERGY;
    const double tolerance = system->weights ? 0 : system->plan->tolerance;
    pilots->noise =
        (4 * DBL_EPSILON * rs_energy_magnitude(energy) + tolerance * fabs(energy.pairs)) /
        fabs(pilots->energy);
    return REGSUM_OK;
}

/* Noise hides a tiny modelling error, so its eps is scaled down from a larger one's. The error goes
 * as eps^(2n+2) in the limit, and eps^(n+2) errs on the safe side. */
static regsum_status find_eps(rs_pilots *pilots, double modelling_error, regsum_kernel *kernel) {
    twin copy;
    regsum_status status = open_twin(pilots, *kernel, &copy);
    const double visible = fmax(modelling_error, 32 * pilots->noise);
    double eps = 0;
    if (status == REGSUM_OK)
        status = rs_eps_for_modelling_error(copy.system, visible, 1e-3, &eps);
    eps *= pow(modelling_error / visible, 1.0 / (kernel->order + 2));
    charge(pilots, *kernel, SUMS_TO_FIND_EPS);
    char three_digits[32]; /* rounded down, for a person to type */
    snprintf(three_digits, sizeof three_digits, "%.2e", 0.995 * eps);
    kernel->eps = strtod(three_digits, NULL);
    status = close_twin(pilots, &copy, status);
    return status == REGSUM_ERROR_UNREACHABLE && kernel->order == 0 ? REGSUM_OK : status;
}

/* The least of several timings of leapfrog steps, which are a sum each. They are of size 0, so the
 * particles stay where they are. */
static regsum_status time_sum(const rs_pilots *pilots, regsum_system *system, double *seconds) {
    const double long_enough = 2e-4, stop = omp_get_wtime() + pilots->budget / 500;
    regsum_status status = regsum_system_set_integrator(system, "leapfrog");
    size_t steps = 1;
    *seconds = INFINITY;
    for (int timings = 0; status == REGSUM_OK && timings < 8;) {
        const double before = omp_get_wtime();
        status = regsum_system_advance(system, 0, steps);
        const double after = omp_get_wtime();
        if (after - before < long_enough) {
            steps *= 2;
            continue;
        }
        *seconds = fmin(*seconds, (after - before) / (double)steps);
        if (++timings >= 2 && after > stop)
            break;
    }
    return status;
}

regsum_status rs_pilots_price_kernel(rs_pilots *pilots, int order, double modelling_error,
                                     rs_priced_kernel *priced) {
    snprintf(pilots->activity, sizeof pilots->activity, "order %d", order);
    *priced = (rs_priced_kernel){.kernel = {pilots->system->dim, order, 0}};
    regsum_status status = find_eps(pilots, modelling_error, &priced->kernel);
    if (status != REGSUM_OK)
        return status;
    twin copy;
    status = open_twin(pilots, priced->kernel, &copy);
    if (status == REGSUM_OK)
        status = regsum_system_energy(copy.system, &priced->energy);
    priced->modelling_error = fabs((priced->energy - pilots->energy) / pilots->energy);
    if (pilots->price)
        priced->sum_seconds = pilots->price(priced->kernel);
    else if (status == REGSUM_OK)
        status = time_sum(pilots, copy.system, &priced->sum_seconds);
    return close_twin(pilots, &copy, status);
}

/* Goes on to step `until`, and checks in about 50 times a second. */
static regsum_status advance(rs_pilots *pilots, regsum_system *system, const rs_run *run,
                             size_t until) {
    const double dt = pilots->time / (double)run->steps;
    const double batch = ceil(0.02 * (double)run->steps / run->seconds);
    regsum_status status = REGSUM_OK;
    while (status == REGSUM_OK && system->steps < until) {
        const double steps = fmin(batch, (double)(until - system->steps));
        status = check_in(pilots);
        if (status == REGSUM_OK)
            status = regsum_system_advance(system, dt, (size_t)steps);
        charge(pilots, run->kernel, steps * system->splitting.stages);
    }
    return status;
}

/* The energy's largest relative change from `initial`, at even intervals up to the pilot's end. */
static regsum_status largest_change(rs_pilots *pilots, regsum_system *system, const rs_run *run,
                                    double initial, size_t most_samples, double *change) {
    const size_t last = (size_t)round(run->coverage * (double)run->steps);
    const size_t samples = last < most_samples ? last : most_samples;
    *change = 0;
    for (size_t sample = 1; sample <= samples; sample++) {
        double energy = 0;
        regsum_status status = advance(pilots, system, run, last * sample / samples);
        if (status == REGSUM_OK)
            status = regsum_system_energy(system, &energy);
        charge(pilots, run->kernel, 1);
        if (status == REGSUM_ERROR_DIVERGED || !isfinite(energy)) {
            *change = INFINITY;
            return REGSUM_OK;
        }
        if (status != REGSUM_OK)
            return status;
        *change = fmax(*change, fabs((energy - initial) / pilots->energy));
    }
    return REGSUM_OK;
}

/* A pilot that stops short cannot know where the end will fall, nor whether the two errors will
 * cancel there. So it adds the modelling error to the worst stepping error that it saw, and lets
 * that grow as a random walk. */
static regsum_status extrapolate(rs_pilots *pilots, regsum_system *system,
                                 const rs_priced_kernel *priced, rs_run *run) {
    double change = 0;
    const regsum_status status =
        largest_change(pilots, system, run, priced->energy, ENERGY_SAMPLES, &change);
    const double noise = fmin(change, pilots->noise); /* which does not grow */
    run->error = priced->modelling_error + noise + (change - noise) / sqrt(run->coverage);
    return status;
}

regsum_status rs_pilots_fly(rs_pilots *pilots, const rs_priced_kernel *priced, rs_run *run) {
    snprintf(pilots->activity, sizeof pilots->activity, "order %d, %s, %zu steps",
             run->kernel.order, run->integrator, run->steps);
    twin copy;
    regsum_status status = open_twin(pilots, run->kernel, &copy);
    if (status == REGSUM_OK)
        status = regsum_system_set_integrator(copy.system, run->integrator);
    if (status == REGSUM_OK)
        status = run->coverage == 1
                     ? largest_change(pilots, copy.system, run, pilots->energy, 1, &run->error)
                     : extrapolate(pilots, copy.system, priced, run);
    return close_twin(pilots, &copy, status);
}
