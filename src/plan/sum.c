/* The way of every sum: check it, choose a variant, and hand it to that variant's method. */
#include <string.h>

#include "plan/plan.h"

/* The way back from the targets to the sources, in a mutual sum. */
typedef struct {
    const double *target_q;
    double *gradient, *potential;
} reaction;

static inline regsum_status check_arguments(const regsum_plan *plan, const rs_request *request) {
    if (!plan || (request->sources && (!request->x || !request->q)) ||
        (request->targets && !request->at))
        return REGSUM_ERROR_NULL;
    if (request->sources > RS_MAX_PARTICLES || request->targets > RS_MAX_PARTICLES)
        return REGSUM_ERROR_COUNT;
    return REGSUM_OK;
}

static inline rs_problem problem_of(const regsum_plan *plan, const rs_request *request,
                                    double extent) {
    return (rs_problem){plan->kernel,     request->dense ? 0 : plan->tolerance,
                        request->sources, request->targets,
                        request->self,    extent,
                        request->dense};
}

static regsum_status describe(const regsum_plan *plan, const rs_request *request,
                              const double *target_q, rs_survey *survey, rs_problem *problem) {
    regsum_status status = check_arguments(plan, request);
    if (status == REGSUM_OK)
        status = rs_survey_request(request, target_q, plan->kernel.dim, rs_plan_thread_limit(plan),
                                   survey);
    if (status == REGSUM_OK)
        *problem = problem_of(plan, request, survey->extent);
    return status;
}

regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem) {
    rs_survey survey;
    return describe(plan, request, NULL, &survey, problem);
}

static rs_task task_for(const regsum_plan *plan, const rs_request *request, const reaction *back) {
    const double *q = request->dense ? NULL : request->q;
    const rs_side targets = {request->targets, request->at, request->self ? q : back->target_q,
                             request->gradient, request->potential};
    const rs_side sources = {request->sources, request->x, q, back->gradient, back->potential};
    return (rs_task){.series = &plan->series,
                     .sources = request->self ? targets : sources,
                     .targets = targets,
                     .self = request->self,
                     .dense = request->dense ? request->q : NULL};
}

static void clear_outputs(const rs_side *side, int dim) {
    if (side->gradient)
        memset(side->gradient, 0, side->count * dim * sizeof(double));
    if (side->potential)
        memset(side->potential, 0, side->count * sizeof(double));
}

static regsum_status run_task(regsum_plan *plan, rs_task *task, const rs_problem *problem,
                              const rs_survey *survey, rs_choice choice) {
    const rs_variant *variant = choice.variant;
    const rs_method *method = rs_variant_method(variant, problem);
    task->box = survey->box;
    task->tolerance = rs_variant_is_approximate(variant) ? problem->tolerance : 0;
    task->threads = choice.threads;
    task->memory = plan->memory[rs_method_number(method)];
    rs_rules_init(&task->rules, &plan->series, survey,
                  &(rs_rules_options){
                      .isa = variant->isa ? variant->isa : rs_isa_widest(),
                      .radial = variant->radial,
                      .far_radius = plan->far_radius[task->tolerance > 0],
                      .tolerance = task->tolerance,
                      .with_potential = task->sources.potential || task->targets.potential,
                      .meter = plan->meter,
                  });
    rs_watch watch;
    if (plan->progress) {
        rs_watch_start(&watch, plan->progress, plan->progress_context);
        task->watch = &watch;
    }
    const regsum_status status = method->run(task);
    task->watch = NULL;
    return status;
}

static regsum_status run(regsum_plan *plan, const rs_request *request, const reaction *back) {
    rs_survey survey;
    rs_problem problem;
    rs_choice choice;
    rs_chosen_by chosen_by = RS_CHOSEN_BY_DEFAULT;
    regsum_status status = describe(plan, request, back->target_q, &survey, &problem);
    if (status == REGSUM_OK)
        status = rs_plan_choose(plan, &problem, &choice, &chosen_by);
    if (status != REGSUM_OK)
        return status;

    plan->last = choice;
    rs_task task = task_for(plan, request, back);
    if (!request->sources || !request->targets) {
        clear_outputs(&task.sources, plan->kernel.dim);
        clear_outputs(&task.targets, plan->kernel.dim);
        return REGSUM_OK;
    }
    if (!rs_side_receives(&task.sources) && !rs_side_receives(&task.targets))
        return REGSUM_OK;
    return run_task(plan, &task, &problem, &survey, choice);
}

/* A sum of two bodies takes nanoseconds, so where its method allows, nothing is measured or looked
 * up. NULL if the sum must go the long way. */
static const rs_variant *bare_variant(const regsum_plan *plan, const rs_request *request) {
    if (check_arguments(plan, request) != REGSUM_OK)
        return NULL;
    const rs_problem problem = problem_of(plan, request, 0);
    const rs_variant *variant = NULL;
    if (!rs_problem_is_tiny(&problem) || rs_plan_forced_variant(plan, &variant) != REGSUM_OK)
        return NULL;
    variant = variant ? variant : plan->tiny_variant;
    return variant->method->run_bare ? variant : NULL;
}

regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request) {
    const rs_variant *bare = bare_variant(plan, request);
    if (!bare)
        return run(plan, request, &(reaction){0});
    const regsum_status status = rs_survey_few(request, plan->kernel.dim);
    if (status == REGSUM_OK) {
        plan->last = (rs_choice){bare, 1};
        bare->method->run_bare(&plan->series, request);
    }
    return status;
}

regsum_status rs_plan_run_mutual(regsum_plan *plan, const rs_request *request,
                                 const double *target_q, double *source_gradient,
                                 double *source_potential) {
    static const double no_weights[1];
    if (!target_q && request->targets)
        return REGSUM_ERROR_NULL;
    return run(plan, request,
               &(reaction){target_q ? target_q : no_weights, source_gradient, source_potential});
}

regsum_status regsum_sum(regsum_plan *plan, size_t count, const double *x, const double *q,
                         double *gradient, double *potential) {
    return rs_plan_run(plan,
                       &(rs_request){count, x, q, count, x, true, false, gradient, potential});
}

regsum_status regsum_sum_at(regsum_plan *plan, size_t sources, const double *x, const double *q,
                            size_t targets, const double *at, double *gradient, double *potential) {
    return rs_plan_run(
        plan, &(rs_request){sources, x, q, targets, at, false, false, gradient, potential});
}

regsum_status regsum_sum_weighted(regsum_plan *plan, size_t count, const double *x,
                                  const double *weights, double *gradient, double *potential) {
    return rs_plan_run(plan,
                       &(rs_request){count, x, weights, count, x, true, true, gradient, potential});
}
