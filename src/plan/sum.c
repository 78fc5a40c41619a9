/* The way of every sum: check it, choose a variant, and hand it to that variant's method. */
#include <string.h>

#include "plan/steps.h"

#define INLINE static inline __attribute__((always_inline))

static inline regsum_status check_arguments(const regsum_plan *plan, const rs_request *request) {
    if (!plan || (request->sources && (!request->x || !request->q)) ||
        (request->targets && !request->at))
        return REGSUM_ERROR_NULL;
    if (request->sources > RS_MAX_PARTICLES || request->targets > RS_MAX_PARTICLES)
        return REGSUM_ERROR_COUNT;
    return REGSUM_OK;
}

static inline rs_problem problem_of(const regsum_plan *plan, const rs_request *request) {
    return (rs_problem){.kernel = plan->kernel,
                        .tolerance = request->dense ? 0 : plan->tolerance,
                        .sources = request->sources,
                        .targets = request->targets,
                        .self = request->self,
                        .dense = request->dense};
}

static regsum_status describe(const regsum_plan *plan, const rs_request *request,
                              const double *target_q, rs_survey *survey, rs_problem *problem) {
    const regsum_status status =
        rs_survey_request(request, target_q, plan->kernel.dim, rs_plan_thread_limit(plan), survey);
    problem->extent = survey->extent;
    problem->clumping = survey->clumping;
    return status;
}

regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem) {
    const regsum_status status = check_arguments(plan, request);
    if (status != REGSUM_OK)
        return status;
    *problem = problem_of(plan, request);
    return describe(plan, request, NULL, &(rs_survey){0}, problem);
}

regsum_status rs_plan_survey(const regsum_plan *plan, const rs_request *request,
                             rs_survey *survey) {
    const regsum_status status = check_arguments(plan, request);
    return status == REGSUM_OK ? describe(plan, request, NULL, survey, &(rs_problem){0}) : status;
}

static bool has_work(const rs_request *request) {
    return request->sources && request->targets && (request->gradient || request->potential);
}

/* Whether the method is known without a survey, and does its checks itself. */
static bool needs_no_survey(const regsum_plan *plan, const rs_sum *sum) {
    rs_choice choice;
    rs_chosen_by chosen_by;
    const bool known = plan->named || plan->overridden || rs_plan_is_tiny(plan, &sum->problem) ||
                       rs_decides_unseen(plan->profile, &sum->problem);
    return known && !sum->target_q && !sum->more_sets && has_work(&sum->request) &&
           !sum->request.dense &&
           rs_plan_choose(plan, &sum->problem, &choice, &chosen_by) == REGSUM_OK &&
           choice.variant->method->checks_input;
}

regsum_status rs_sum_prepare(regsum_plan *plan, rs_sum *sum) {
    rs_chosen_by chosen_by = RS_CHOSEN_BY_DEFAULT;
    regsum_status status = check_arguments(plan, &sum->request);
    if (status != REGSUM_OK)
        return status;
    sum->problem = problem_of(plan, &sum->request);
    sum->problem.more_sets = sum->more_sets;
    if (!needs_no_survey(plan, sum))
        status = describe(plan, &sum->request, sum->target_q, &sum->survey, &sum->problem);
    if (status == REGSUM_OK)
        status = rs_plan_choose(plan, &sum->problem, &sum->choice, &chosen_by);
    if (status != REGSUM_OK)
        return status;
    sum->method = rs_variant_method(sum->choice.variant, &sum->problem);
    return REGSUM_OK;
}

rs_task rs_sum_task(regsum_plan *plan, const rs_sum *sum, rs_watch *watch) {
    const rs_request *request = &sum->request;
    const double *q = request->dense ? NULL : request->q;
    const rs_side targets = {request->targets, request->at, request->self ? q : sum->target_q,
                             request->gradient, request->potential};
    const rs_side sources = {request->sources, request->x, q, sum->source_gradient,
                             sum->source_potential};
    rs_task task = {.series = &plan->series,
                    .isa = rs_variant_isa(sum->choice.variant),
                    .sources = request->self ? targets : sources,
                    .targets = targets,
                    .self = request->self,
                    .dense = request->dense ? request->q : NULL,
                    .box = sum->survey.box,
                    .tolerance =
                        rs_variant_is_approximate(sum->choice.variant) ? sum->problem.tolerance : 0,
                    .threads = sum->choice.threads,
                    .watch = watch,
                    .memory = plan->memory[rs_method_number(sum->method)]};
    if (!sum->method->checks_input)
        rs_rules_init(&task.rules, &plan->series, &sum->survey,
                      &(rs_rules_options){
                          .isa = task.isa,
                          .radial = sum->choice.variant->radial,
                          .far_radius = plan->far_radius[task.tolerance > 0],
                          .tolerance = task.tolerance,
                          .with_potential = task.sources.potential || task.targets.potential,
                          .meter = plan->meter,
                          .more_sets = sum->more_sets,
                          .more_heaviest = sum->more_heaviest,
                      });
    return task;
}

static void clear_outputs(const rs_side *side, size_t sets, int dim) {
    if (side->gradient)
        memset(side->gradient, 0, sets * side->count * dim * sizeof(double));
    if (side->potential)
        memset(side->potential, 0, sets * side->count * sizeof(double));
}

regsum_status rs_sum_run(regsum_plan *plan, const rs_sum *sum, rs_watch *watch) {
    plan->last = sum->choice;
    const rs_task task = rs_sum_task(plan, sum, watch);
    if (!task.sources.count || !task.targets.count) {
        clear_outputs(&task.sources, 1 + sum->more_sets, plan->kernel.dim);
        clear_outputs(&task.targets, 1 + sum->more_sets, plan->kernel.dim);
        return REGSUM_OK;
    }
    if (!rs_side_receives(&task.sources) && !rs_side_receives(&task.targets))
        return REGSUM_OK;
    return sum->method->run(&task);
}

static regsum_status run(regsum_plan *plan, rs_sum *sum) {
    rs_watch watch;
    const regsum_status status = rs_sum_prepare(plan, sum);
    return status == REGSUM_OK ? rs_sum_run(plan, sum, rs_plan_watch(plan, &watch)) : status;
}

/* A sum of a few bodies takes nanoseconds, so where its method allows, nothing is measured or
 * looked up. NULL if the sum must go the long way. */
INLINE const rs_variant *bare_variant(const regsum_plan *plan, const rs_request *request) {
    if (!plan || request->dense || request->sources > plan->tiny.most ||
        request->targets > plan->tiny.most || !has_work(request) || !request->x || !request->q ||
        !request->at)
        return NULL;
    if (!plan->named && !plan->overridden)
        return rs_tiny_variant(&plan->tiny, request->sources, request->targets);
    const rs_variant *variant = NULL;
    return rs_plan_forced_variant(plan, &variant) == REGSUM_OK && variant->method->run_bare
               ? variant
               : NULL;
}

__attribute__((noinline)) static regsum_status run_the_long_way(regsum_plan *plan,
                                                                const rs_request *request) {
    return run(plan, &(rs_sum){.request = *request});
}

INLINE regsum_status run_request(regsum_plan *plan, const rs_request *request) {
    const rs_variant *bare = bare_variant(plan, request);
    if (!bare)
        return run_the_long_way(plan, request);
    const regsum_status status = bare->method->run_bare(bare->isa, &plan->series, request);
    if (status == REGSUM_OK)
        plan->last = (rs_choice){bare, 1};
    return status;
}

regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request) {
    return run_request(plan, request);
}

regsum_status rs_plan_run_mutual(regsum_plan *plan, const rs_request *request,
                                 const double *target_q, double *source_gradient,
                                 double *source_potential) {
    static const double no_weights[1];
    if (!target_q && request->targets)
        return REGSUM_ERROR_NULL;
    return run(plan, &(rs_sum){.request = *request,
                               .target_q = target_q ? target_q : no_weights,
                               .source_gradient = source_gradient,
                               .source_potential = source_potential});
}

regsum_status regsum_sum(regsum_plan *plan, size_t count, const double *x, const double *q,
                         double *gradient, double *potential) {
    return run_request(plan,
                       &(rs_request){count, x, q, count, x, true, false, gradient, potential});
}

regsum_status regsum_sum_at(regsum_plan *plan, size_t sources, const double *x, const double *q,
                            size_t targets, const double *at, double *gradient, double *potential) {
    return run_request(
        plan, &(rs_request){sources, x, q, targets, at, false, false, gradient, potential});
}

regsum_status regsum_sum_weighted(regsum_plan *plan, size_t count, const double *x,
                                  const double *weights, double *gradient, double *potential) {
    return run_request(plan,
                       &(rs_request){count, x, weights, count, x, true, true, gradient, potential});
}
