#include "validate/answer.h"

#include <math.h>
#include <stdlib.h>

#include "kernels/compensated.h"
#include "kernels/reference.h"
#include "plan/plan.h"
#include "plan/vortex.h"

struct rs_answer {
    rs_physics physics;
    rs_request request; /* with no outputs */
    rs_check_outputs outputs;
    size_t samples; /* of all its systems and sets */
    struct {
        size_t target; /* counted on from one sum to the next */
        rs_field field;
    } exact[];
};

bool rs_verdict_passed(const rs_verdict *verdict) {
    return verdict->gradient.worst <= verdict->gradient.bound &&
           verdict->potential.worst <= verdict->potential.bound &&
           verdict->hessian.worst <= verdict->hessian.bound;
}

double rs_gradient_bound(int order, double tolerance) {
    return fmax(tolerance, (32 + 4 * order) * 0x1p-52);
}

double rs_potential_bound(double tolerance) {
    return fmax(tolerance, 1e-13);
}

static double hessian_bound(int order, double tolerance, bool by_free_pairs) {
    return fmax(tolerance, by_free_pairs ? (128 + 16 * order) * 0x1p-52 : 1e-12);
}

static size_t all_targets(const rs_request *request) {
    return rs_request_systems(request) * rs_request_sets(request) * request->targets;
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
static rs_field vortex_field(const rs_series *series, const rs_request *request,
                             const double *strengths, size_t target) {
    const size_t dim = series->dim;
    const double unit = 1;
    double lost[3] = {0};
    rs_field field = {0};
    for (size_t k = 0; k < request->sources; k++) {
        const double *a = dim == 3 ? &strengths[3 * k] : (const double[]){0, 0, strengths[k]};
        if (a[0] == 0 && a[1] == 0 && a[2] == 0)
            continue;
        rs_request pair =
            rs_request_at(1, &request->x[k * dim], &unit, 1, &request->at[target * dim]);
        pair.self = request->self && k == target;
        pair.eps = rs_array_from(request->eps, k);
        pair.target_eps = rs_array_from(rs_request_target_eps(request), target);
        const rs_field one = rs_reference_field(series, &pair, 0);
        const double *g = one.gradient;
        for (size_t i = 0; i < dim; i++)
            rs_add_compensated(&field.gradient[i], &lost[i],
                               g[(i + 1) % 3] * a[(i + 2) % 3] - g[(i + 2) % 3] * a[(i + 1) % 3]);
        field.gradient_scale += one.gradient_scale * hypot(hypot(a[0], a[1]), a[2]);
    }
    for (size_t i = 0; i < dim; i++)
        field.gradient[i] += lost[i];
    return field;
}

/* `sum` counts the sets of one system, and then those of the next. */
static rs_field exact_field(const rs_answer *answer, const rs_series *series, size_t sum,
                            size_t target) {
    const rs_request *all = &answer->request;
    const size_t sets = rs_request_sets(all);
    const rs_request system = rs_request_of_system(all, series->dim, sum / sets);
    if (answer->outputs & RS_CHECK_VELOCITY) {
        const size_t first = sum * all->sources * rs_vortex_sets(series->dim);
        return vortex_field(series, &system, rs_array_from(all->q, first), target);
    }
    double unwritten_hessian;
    rs_request one = rs_request_of_sets(&system, series->dim, sum % sets, 1);
    one.hessian = answer->outputs & RS_CHECK_HESSIAN ? &unwritten_hessian : NULL;
    return rs_reference_field(series, &one, target);
}

rs_answer *rs_answer_create_in(const rs_physics *physics, const rs_request *request,
                               rs_check_outputs outputs, size_t samples) {
    if (samples > request->targets)
        samples = request->targets;
    const size_t in_all = rs_request_systems(request) * rs_request_sets(request) * samples;
    rs_answer *answer = malloc(sizeof *answer + in_all * sizeof *answer->exact);
    if (!answer)
        return NULL;
    *answer = (rs_answer){*physics, *request, outputs, in_all};
    rs_request_set_outputs(&answer->request, (rs_outputs){{NULL}});
    rs_series series;
    rs_series_init_for(&series, physics);
    for (size_t i = 0; i < in_all; i++) {
        const size_t sum = i / samples,
                     target = sampled_target(i % samples, samples, request->targets);
        answer->exact[i].target = sum * request->targets + target;
        answer->exact[i].field = exact_field(answer, &series, sum, target);
    }
    return answer;
}

rs_answer *rs_answer_create(regsum_kernel kernel, const rs_request *request, size_t samples) {
    const rs_physics physics = rs_free_space(kernel);
    return rs_answer_create_in(&physics, request, RS_CHECK_BOTH, samples);
}

rs_answer *rs_answer_create_for(regsum_kernel kernel, const rs_request *request, rs_call call,
                                size_t count, size_t samples) {
    const rs_physics physics = rs_free_space(kernel);
    rs_request all = *request;
    all.systems = call == RS_CALL_BATCH ? count : 0;
    all.sets = call == RS_CALL_SETS ? count : 0;
    return rs_answer_create_in(&physics, &all,
                               call == RS_CALL_VORTEX ? RS_CHECK_VELOCITY : RS_CHECK_BOTH, samples);
}

void rs_answer_destroy(rs_answer *answer) {
    free(answer);
}

/* An exact 0 of 0 is no error. */
static double ratio(double miss, double scale) {
    return miss == 0 ? 0 : miss / scale;
}

static rs_error measure(const rs_answer *answer, rs_outputs outputs, int quantity, double bound) {
    const double *values = outputs.of[quantity];
    if (!values)
        return (rs_error){0, bound, 0};
    const size_t width = rs_quantity_size(quantity, answer->physics.kernel.dim);
    for (size_t i = 0; i < all_targets(&answer->request) * width; i++)
        if (!isfinite(values[i]))
            return (rs_error){NAN, bound, NAN};

    /* hypot, since the squares can leave the range of a double. */
    double worst = 0, all_misses = 0, all_exact = 0;
    for (size_t i = 0; i < answer->samples; i++) {
        const rs_field *field = &answer->exact[i].field;
        const double *exact = rs_field_values(field, quantity);
        double miss = 0;
        for (size_t a = 0; a < width; a++) {
            miss = hypot(miss, values[answer->exact[i].target * width + a] - exact[a]);
            all_exact = hypot(all_exact, exact[a]);
        }
        const double error = ratio(miss, rs_field_scale(field, quantity));
        if (isnan(error) || error > worst)
            worst = error;
        all_misses = hypot(all_misses, miss);
    }
    return (rs_error){worst, bound, ratio(all_misses, all_exact)};
}

static rs_verdict judge(const rs_answer *answer, double tolerance, rs_outputs outputs,
                        bool by_free_pairs) {
    const int order = answer->physics.kernel.order;
    if (answer->request.dense)
        tolerance = 0;
    return (rs_verdict){
        measure(answer, outputs, REGSUM_GRADIENT, rs_gradient_bound(order, tolerance)),
        measure(answer, outputs, REGSUM_POTENTIAL, rs_potential_bound(tolerance)),
        measure(answer, outputs, REGSUM_HESSIAN, hessian_bound(order, tolerance, by_free_pairs))};
}

rs_verdict rs_answer_judge_outputs(const rs_answer *answer, double tolerance, rs_outputs outputs) {
    return judge(answer, tolerance, outputs, false);
}

rs_verdict rs_answer_judge(const rs_answer *answer, double tolerance, const double *gradient,
                           const double *potential) {
    const rs_outputs outputs = {{(double *)potential, (double *)gradient}};
    return judge(answer, tolerance, outputs, false);
}

/* An entry that the sum does not write stays NaN, and fails. */
static double *unwritten(size_t count) {
    double *values = malloc((count ? count : 1) * sizeof *values);
    for (size_t i = 0; values && i < count; i++)
        values[i] = NAN;
    return values;
}

/* The velocities go to the request's gradient. */
static regsum_status sum_vortices(regsum_plan *plan, const rs_request *r) {
    const double *at = r->self ? NULL : r->at;
    if (!r->systems && !r->eps && !r->target_eps)
        return regsum_vortex_velocity(plan, r->sources, r->x, r->q, r->targets, at, r->gradient);
    const int dim = plan->physics.kernel.dim;
    const size_t systems = rs_request_systems(r), sets = rs_vortex_sets(dim);
    double *q = unwritten(systems * sets * r->sources);
    if (!q)
        return REGSUM_ERROR_MEMORY;
    for (size_t first = 0; first < systems * sets * r->sources; first += sets * r->sources)
        rs_vortex_weights(dim, r->sources, &r->q[first], &q[first]);
    const regsum_status status =
        regsum_evaluate(plan, systems, sets, r->sources, r->x, q, r->eps, r->targets, at,
                        r->target_eps, 1, &(regsum_output){REGSUM_VELOCITY, r->gradient});
    free(q);
    return status;
}

static regsum_status make_call(regsum_plan *plan, rs_sum_function *sum, const rs_request *r) {
    if (r->hessian || r->eps || r->target_eps)
        return sum(plan, r);
    if (r->systems && !r->sets && r->self)
        return regsum_sum_batch(plan, r->systems, r->sources, r->x, r->q, r->gradient,
                                r->potential);
    if (r->sets && !r->systems)
        return regsum_sum_many(plan, r->sources, r->x, r->sets, r->q, r->targets,
                               r->self ? NULL : r->at, r->gradient, r->potential);
    return sum(plan, r);
}

static bool ran_free_pairs(const regsum_plan *plan) {
    return plan->last.variant && !plan->last.variant->method->is_hierarchical &&
           !rs_periodic_axes(plan->physics.box);
}

regsum_status rs_answer_check(const rs_answer *answer, regsum_plan *plan, rs_sum_function *sum,
                              rs_check_outputs outputs, rs_verdict *verdict) {
    const bool vortices = answer->outputs & RS_CHECK_VELOCITY;
    const unsigned wanted = vortices ? RS_CHECK_GRADIENT : outputs;
    const size_t dim = answer->physics.kernel.dim, targets = all_targets(&answer->request);
    rs_outputs results = {{NULL}}; /* each on its own, so that a sanitizer sees an overrun */
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        if (wanted >> quantity & 1)
            results.of[quantity] = unwritten(targets * rs_quantity_size(quantity, dim));
    rs_request request = answer->request;
    rs_request_set_outputs(&request, results);

    const regsum_status status = rs_outputs_wanted(results) != wanted ? REGSUM_ERROR_MEMORY
                                 : vortices                           ? sum_vortices(plan, &request)
                                            : make_call(plan, sum, &request);
    const rs_error failed = {NAN, 0, NAN};
    *verdict = status == REGSUM_OK ? judge(answer, plan->tolerance, results, ran_free_pairs(plan))
                                   : (rs_verdict){failed, failed, failed};
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        free(results.of[quantity]);
    return status;
}
