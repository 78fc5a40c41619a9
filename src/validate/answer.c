#include "validate/answer.h"

#include <math.h>
#include <stdlib.h>

#include "kernels/compensated.h"
#include "kernels/reference.h"
#include "plan/plan.h"

struct rs_answer {
    regsum_kernel kernel;
    rs_request request;
    rs_call call;
    size_t count;   /* of sums */
    size_t samples; /* of them all */
    struct {
        size_t target; /* counted on from one sum to the next */
        rs_field field;
    } exact[];
};

bool rs_verdict_passed(const rs_verdict *verdict) {
    return verdict->gradient.worst <= verdict->gradient.bound &&
           verdict->potential.worst <= verdict->potential.bound;
}

double rs_gradient_bound(int order, double tolerance) {
    return fmax(tolerance, (32 + 4 * order) * 0x1p-52);
}

double rs_potential_bound(double tolerance) {
    return fmax(tolerance, 1e-13);
}

/* One target from each of `samples` equal stretches, at a varying place within it: a fixed stride
 * could meet the same vector lane every time. */
static size_t sampled_target(size_t sample, size_t samples, size_t targets) {
    if (sample + 1 == samples)
        return targets - 1;
    const size_t stretch = targets / samples, spare = targets % samples;
    return sample * stretch + (sample < spare ? sample : spare) + sample * 7919 % stretch;
}

/* The sum of grad G x strength, pair by pair. In 2D a strength lies along z. */
static rs_field vortex_field(const rs_series *series, const rs_request *request, size_t target) {
    const size_t dim = series->dim;
    const double unit = 1;
    double lost[3] = {0};
    rs_field field = {0};
    for (size_t k = 0; k < request->sources; k++) {
        const rs_request pair = {1, &request->x[k * dim], &unit, 1,
                                 .at = &request->at[target * dim]};
        const rs_field one = rs_reference_field(series, &pair, 0); /* 0 at the vortex itself */
        const double *g = one.gradient;
        const double *a = dim == 3 ? &request->q[3 * k] : (const double[]){0, 0, request->q[k]};
        for (size_t i = 0; i < dim; i++)
            rs_add_compensated(&field.gradient[i], &lost[i],
                               g[(i + 1) % 3] * a[(i + 2) % 3] - g[(i + 2) % 3] * a[(i + 1) % 3]);
        field.gradient_scale += one.gradient_scale * hypot(hypot(a[0], a[1]), a[2]);
    }
    for (size_t i = 0; i < dim; i++)
        field.gradient[i] += lost[i];
    return field;
}

static rs_field exact_field(const rs_answer *answer, const rs_series *series, size_t sum,
                            size_t target) {
    rs_request request = answer->request;
    if (answer->call == RS_CALL_VORTEX)
        return vortex_field(series, &request, target);
    if (answer->call == RS_CALL_BATCH)
        request = rs_request_of_system(&request, series->dim, sum);
    else if (answer->call == RS_CALL_SETS)
        request.q += sum * request.sources;
    return rs_reference_field(series, &request, target);
}

rs_answer *rs_answer_create_for(regsum_kernel kernel, const rs_request *request, rs_call call,
                                size_t count, size_t samples) {
    if (samples > request->targets)
        samples = request->targets;
    rs_answer *answer = malloc(sizeof *answer + count * samples * sizeof *answer->exact);
    if (!answer)
        return NULL;
    *answer = (rs_answer){kernel, *request, call, count, count * samples};
    rs_series series;
    rs_series_init(&series, kernel);
    for (size_t i = 0; i < answer->samples; i++) {
        const size_t sum = i / samples,
                     target = sampled_target(i % samples, samples, request->targets);
        answer->exact[i].target = sum * request->targets + target;
        answer->exact[i].field = exact_field(answer, &series, sum, target);
    }
    return answer;
}

rs_answer *rs_answer_create(regsum_kernel kernel, const rs_request *request, size_t samples) {
    return rs_answer_create_for(kernel, request, RS_CALL_SUM, 1, samples);
}

void rs_answer_destroy(rs_answer *answer) {
    free(answer);
}

/* An exact 0 of 0 is no error. */
static double ratio(double miss, double scale) {
    return miss == 0 ? 0 : miss / scale;
}

static rs_error measure(const rs_answer *answer, const double *values, bool gradient,
                        double bound) {
    if (!values)
        return (rs_error){0, bound, 0};
    const int width = gradient ? answer->kernel.dim : 1;
    for (size_t i = 0; i < answer->count * answer->request.targets * width; i++)
        if (!isfinite(values[i]))
            return (rs_error){NAN, bound, NAN};

    /* hypot, since the squares can leave the range of a double. */
    double worst = 0, all_misses = 0, all_exact = 0;
    for (size_t i = 0; i < answer->samples; i++) {
        const rs_field *field = &answer->exact[i].field;
        const double *exact = gradient ? field->gradient : &field->potential;
        double miss = 0;
        for (int a = 0; a < width; a++) {
            miss = hypot(miss, values[answer->exact[i].target * width + a] - exact[a]);
            all_exact = hypot(all_exact, exact[a]);
        }
        const double error = ratio(miss, gradient ? field->gradient_scale : field->potential_scale);
        if (isnan(error) || error > worst)
            worst = error;
        all_misses = hypot(all_misses, miss);
    }
    return (rs_error){worst, bound, ratio(all_misses, all_exact)};
}

rs_verdict rs_answer_judge(const rs_answer *answer, double tolerance, const double *gradient,
                           const double *potential) {
    if (answer->request.dense)
        tolerance = 0;
    return (rs_verdict){
        measure(answer, gradient, true, rs_gradient_bound(answer->kernel.order, tolerance)),
        measure(answer, potential, false, rs_potential_bound(tolerance))};
}

/* An entry that the sum does not write stays NaN, and fails. */
static double *unwritten(size_t count) {
    double *values = malloc((count ? count : 1) * sizeof *values);
    for (size_t i = 0; values && i < count; i++)
        values[i] = NAN;
    return values;
}

static regsum_status make_call(const rs_answer *answer, regsum_plan *plan, rs_sum_function *sum,
                               const rs_request *r) {
    const double *at = r->self ? NULL : r->at;
    switch (answer->call) {
    case RS_CALL_BATCH:
        return regsum_sum_batch(plan, answer->count, r->sources, r->x, r->q, r->gradient,
                                r->potential);
    case RS_CALL_SETS:
        return regsum_sum_many(plan, r->sources, r->x, answer->count, r->q, r->targets, at,
                               r->gradient, r->potential);
    case RS_CALL_VORTEX:
        return regsum_vortex_velocity(plan, r->sources, r->x, r->q, r->targets, at, r->gradient);
    default:
        return sum(plan, r);
    }
}

regsum_status rs_answer_check(const rs_answer *answer, regsum_plan *plan, rs_sum_function *sum,
                              rs_check_outputs outputs, rs_verdict *verdict) {
    rs_request request = answer->request;
    double *gradient = unwritten(answer->count * request.targets * answer->kernel.dim);
    double *potential = unwritten(answer->count * request.targets);
    request.gradient = outputs & RS_CHECK_GRADIENT ? gradient : NULL;
    request.potential = outputs & RS_CHECK_POTENTIAL ? potential : NULL;

    const regsum_status status =
        gradient && potential ? make_call(answer, plan, sum, &request) : REGSUM_ERROR_MEMORY;
    if (status == REGSUM_OK)
        *verdict = rs_answer_judge(answer, plan->tolerance, request.gradient, request.potential);
    else
        *verdict = (rs_verdict){{NAN, 0, NAN}, {NAN, 0, NAN}};
    free(gradient);
    free(potential);
    return status;
}
