/* Whole sums are run at trial tolerances, and each is compared with a full-accuracy sum at a sample
 * of its targets. */
#include "tune/tolerance.h"

#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "validate/cloud.h"

enum { USUAL_SAMPLES = 2048, MOST_SAMPLES = 2 * USUAL_SAMPLES };

/* The tolerances on offer are 1, 2 and 5 times the powers of ten, from 1e-13 to 0.5. */
enum { STEPS_A_DECADE = 3, DECADES = 13, STEPS = STEPS_A_DECADE * DECADES };

/* After this many sums, the search ends with the loosest tolerance that has passed. */
enum { ENOUGH_SUMS = 5 };

/* The margin on the squared error: this many of the sample's standard errors, and then a factor for
 * the rare large errors that a sample misses altogether. */
static const double standard_errors = 3, unseen_errors = 1.3;

/* The search starts this far above the error that is asked for. */
static const double usual_slack = 200;

typedef struct {
    size_t count;
    size_t target[MOST_SAMPLES];
    double chance[MOST_SAMPLES]; /* that it had of being drawn */
    double at[3 * MOST_SAMPLES], eps[MOST_SAMPLES], exact[3 * MOST_SAMPLES];
    double unit; /* the largest gradient, by which all are divided so that no square overflows */
    double norm; /* of the whole gradient, in that unit */
} sample;

static double tolerance_at(int step) {
    static const double leading[STEPS_A_DECADE] = {1, 2, 5};
    const int decades = DECADES - step / STEPS_A_DECADE;
    return leading[step % STEPS_A_DECADE] / pow(10, decades);
}

static double length(const double *vector, size_t dim) {
    double total = 0;
    for (size_t axis = 0; axis < dim; axis++)
        total = hypot(total, vector[axis]);
    return total;
}

/* In an uneven cloud a few large gradients hold most of the error. So a third of the sample is
 * drawn evenly, a third in proportion to |gradient|, and a third to its square. */
static void draw(sample *s, const rs_request *trial, size_t dim) {
    const double targets = (double)trial->targets;
    double sizes = 0, squares = 0;
    for (size_t i = 0; i < trial->targets; i++)
        s->unit = fmax(s->unit, length(&trial->gradient[i * dim], dim));
    s->unit = s->unit > 0 ? s->unit : 1;
    for (size_t i = 0; i < trial->targets; i++) {
        const double size = length(&trial->gradient[i * dim], dim) / s->unit;
        sizes += size;
        squares += size * size;
    }
    s->norm = sqrt(squares);
    const double *eps = rs_request_target_eps(trial);
    uint64_t random = 1;
    for (size_t i = 0; i < trial->targets && s->count < MOST_SAMPLES; i++) {
        const double size = length(&trial->gradient[i * dim], dim) / s->unit;
        const double share = 1 / targets + (size > 0 ? size / sizes + size * size / squares : 0);
        const double chance = targets <= MOST_SAMPLES ? 1 : fmin(USUAL_SAMPLES * share / 3, 1);
        if (rs_random_unit(&random) >= chance)
            continue;
        memcpy(&s->at[s->count * dim], &trial->at[i * dim], dim * sizeof *s->at);
        s->eps[s->count] = eps ? eps[i] : 0;
        s->chance[s->count] = chance;
        s->target[s->count++] = i;
    }
}

/* A particle exerts no force at its own place, so a self sum's targets can be taken as separate. */
static regsum_status sum_exactly(sample *s, const regsum_plan *plan, const rs_request *trial) {
    rs_request request = rs_request_at(trial->sources, trial->x, trial->q, s->count, s->at);
    request.eps = trial->eps;
    request.target_eps = rs_request_target_eps(trial) ? s->eps : NULL;
    request.gradient = s->exact;
    regsum_plan *exact;
    regsum_status status = rs_plan_copy(&exact, plan, plan->physics.kernel);
    if (status != REGSUM_OK)
        return status;
    exact->named = NULL;
    exact->overridden = false;
    exact->override = NULL;
    exact->tolerance = 0;
    status = rs_plan_run(exact, &request);
    regsum_plan_destroy(exact);
    return status;
}

typedef struct {
    double likely, at_most;
} rms_error;

/* Horvitz and Thompson's estimate of the sum of the squared errors, and of its variance. */
static rms_error estimate(const sample *s, const double *gradient, size_t dim) {
    double total = 0, variance = 0;
    bool is_census = true;
    for (size_t i = 0; i < s->count; i++) {
        double square = 0;
        for (size_t axis = 0; axis < dim; axis++) {
            const double miss = gradient[s->target[i] * dim + axis] - s->exact[i * dim + axis];
            square += (miss / s->unit) * (miss / s->unit) / s->chance[i];
        }
        total += square;
        variance += (1 - s->chance[i]) * square * square;
        is_census = is_census && s->chance[i] == 1;
    }
    if (total == 0)
        return (rms_error){0, 0};
    const double most =
        (total + standard_errors * sqrt(variance)) * (is_census ? 1 : unseen_errors);
    /* The norm is a trial's, which may itself be off by the error. */
    return (rms_error){sqrt(total) / s->norm, sqrt(most) / fmax(s->norm - sqrt(most), 0)};
}

/* The step that is this many times looser than `step`, kept strictly between two others. */
static int step_between(int step, double looser, int passed, int failed) {
    const double wanted = step + floor(STEPS_A_DECADE * log10(looser));
    return (int)fmin(fmax(wanted, passed + 1), failed - 1);
}

/* Each guess takes the error to be proportional to the tolerance. */
static regsum_status search(regsum_plan *plan, const rs_request *trial, sample *s, double rms,
                            rs_tolerance_found *found) {
    const size_t dim = plan->physics.kernel.dim;
    int passed = -1, failed = STEPS;
    int step = step_between(0, usual_slack * rms / tolerance_at(0), passed, failed);
    while (failed - passed > 1 && (passed < 0 || found->sums < ENOUGH_SUMS)) {
        plan->tolerance = tolerance_at(step);
        regsum_status status = rs_plan_run(plan, trial);
        if (status == REGSUM_OK && found->sums++ == 0) {
            draw(s, trial, dim);
            found->samples = s->count;
            status = sum_exactly(s, plan, trial);
        }
        if (status != REGSUM_OK)
            return status;
        const rms_error error = estimate(s, trial->gradient, dim);
        if (error.at_most <= rms) {
            passed = step;
            found->tolerance = plan->tolerance;
            found->error = error.likely;
        } else {
            failed = step;
        }
        step = passed >= 0 && failed < STEPS
                   ? (passed + failed) / 2
                   : step_between(step, rms / error.at_most, passed, failed);
    }
    return REGSUM_OK;
}

regsum_status rs_tolerance_for_rms(const regsum_plan *plan, const rs_request *request, double rms,
                                   rs_tolerance_found *found) {
    *found = (rs_tolerance_found){0};
    regsum_status status = rs_plan_check_arguments(plan, request);
    if (status != REGSUM_OK)
        return status;
    if (!(rms > 0 && rms < 1))
        return REGSUM_ERROR_RMS;
    rs_request trial = *request;
    trial.potential = trial.hessian = NULL;
    trial.gradient = calloc(request->targets + 1, plan->physics.kernel.dim * sizeof(double));
    sample *s = calloc(1, sizeof *s);
    regsum_plan *copy = NULL;
    status =
        trial.gradient && s ? rs_plan_copy(&copy, plan, plan->physics.kernel) : REGSUM_ERROR_MEMORY;
    if (status == REGSUM_OK)
        status = search(copy, &trial, s, rms, found);
    regsum_plan_destroy(copy);
    free(s);
    free(trial.gradient);
    return status;
}

regsum_status regsum_tolerance_for_rms(const regsum_plan *plan, size_t sources, const double *x,
                                       const double *q, const double *eps, size_t targets,
                                       const double *at, const double *target_eps, double rms,
                                       double *tolerance) {
    rs_request request =
        at ? rs_request_at(sources, x, q, targets, at) : rs_request_self(sources, x, q);
    request.eps = eps;
    request.target_eps = at ? target_eps : NULL;
    rs_tolerance_found found;
    const regsum_status status =
        tolerance ? rs_tolerance_for_rms(plan, &request, rms, &found) : REGSUM_ERROR_NULL;
    if (status == REGSUM_OK)
        *tolerance = found.tolerance;
    return status;
}
