/* The way of every sum: check it, choose a variant, and hand it to that variant's method. */
#include "kernels/reference.h"
#include "sum/plan.h"
#include "sum/task.h"

#define MAX_PARTICLES ((size_t)1 << 31)

/* The way back from the targets to the sources, in a mutual sum. */
typedef struct {
    const double *target_q;
    double *gradient, *potential;
} reaction;

static inline regsum_status check_arguments(const regsum_plan *plan, const rs_request *request) {
    if (!plan || (request->sources && (!request->x || !request->q)) ||
        (request->targets && !request->at))
        return REGSUM_ERROR_NULL;
    if (request->sources > MAX_PARTICLES || request->targets > MAX_PARTICLES)
        return REGSUM_ERROR_COUNT;
    return REGSUM_OK;
}

static regsum_status describe(const regsum_plan *plan, const rs_request *request,
                              const double *target_q, rs_survey *survey, rs_problem *problem) {
    regsum_status status = check_arguments(plan, request);
    if (status == REGSUM_OK)
        status = rs_survey_request(request, target_q, plan->kernel.dim, rs_plan_thread_limit(plan),
                                   survey);
    if (status == REGSUM_OK)
        *problem = (rs_problem){plan->kernel,     plan->tolerance, request->sources,
                                request->targets, request->self,   survey->extent};
    return status;
}

regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem) {
    rs_survey survey;
    return describe(plan, request, NULL, &survey, problem);
}

/* A sum of two bodies takes nanoseconds, so this path measures and looks up nothing. */
static regsum_status run_few_bodies(regsum_plan *plan, const rs_request *request) {
    const rs_variant *variant = NULL;
    regsum_status status = check_arguments(plan, request);
    if (status == REGSUM_OK)
        status = rs_survey_few(request, plan->kernel.dim);
    if (status == REGSUM_OK)
        status = rs_plan_forced_variant(plan, &variant);
    if (status != REGSUM_OK)
        return status;

    plan->last = (rs_choice){variant ? variant : plan->few_bodies_variant, 1};
    plan->last_multiplies = 0;
    if (plan->last.variant->method == RS_METHOD_REFERENCE)
        rs_reference_sum(&plan->series, request);
    else
        rs_few_bodies_sum(&plan->series, request);
    return REGSUM_OK;
}

static void run_reference(const regsum_plan *plan, const rs_request *request,
                          const reaction *back) {
    rs_reference_sum(&plan->series, request);
    if (back->target_q)
        rs_reference_sum(&plan->series, &(rs_request){request->targets, request->at, back->target_q,
                                                      request->sources, request->x, false, false,
                                                      back->gradient, back->potential});
}

static bool run_tiled(regsum_plan *plan, const rs_request *request, const reaction *back,
                      const rs_survey *survey, rs_choice choice) {
    const rs_side targets = {request->targets, request->at,
                             request->self ? request->q : back->target_q, request->gradient,
                             request->potential};
    const rs_side sources = {request->sources, request->x, request->q, back->gradient,
                             back->potential};
    rs_task task = {
        .sources = request->self ? targets : sources,
        .targets = targets,
        .self = request->self,
        .sorted = choice.variant->method != RS_METHOD_PAIRS,
        .threads = choice.threads,
        .block_tiles = plan->block_tiles,
        .packed = plan->packed,
    };
    const bool approximate = rs_variant_is_approximate(choice.variant) && !request->dense;
    rs_rules_init(&task.rules, &plan->series, choice.variant, survey, plan->far_radius[approximate],
                  approximate ? plan->tolerance : 0, request->potential || back->potential);

    bool done = false;
    if (request->dense)
        done = rs_sum_dense(&task, request->q);
    else if (!request->self && (request->sources <= RS_BLOCK || request->targets <= RS_BLOCK))
        done = rs_sum_lopsided(&task);
    else if (choice.variant->method == RS_METHOD_TREE && plan->tolerance >= RS_TREE_LEAST_TOLERANCE)
        done = rs_sum_tree(&task, &survey->box, plan->tolerance, &plan->tree_memory);
    else
        done = rs_sum_blocks(&task);
    plan->last_multiplies = task.multiplies;
    return done;
}

static regsum_status run(regsum_plan *plan, const rs_request *request, const reaction *back) {
    rs_survey survey;
    rs_problem problem;
    rs_choice choice;
    rs_chosen_by chosen_by = RS_CHOSEN_BY_DEFAULT;
    regsum_status status = describe(plan, request, back->target_q, &survey, &problem);
    if (status != REGSUM_OK)
        return status;
    if (request->dense)
        problem.tolerance = 0;
    status = rs_plan_choose(plan, &problem, &choice, &chosen_by);
    if (status != REGSUM_OK)
        return status;

    plan->last = choice;
    plan->last_multiplies = 0;
    if (!request->gradient && !request->potential && !back->gradient && !back->potential)
        return REGSUM_OK;
    if (choice.variant->method == RS_METHOD_REFERENCE || !request->sources || !request->targets)
        run_reference(plan, request, back);
    else if (!run_tiled(plan, request, back, &survey, choice))
        return REGSUM_ERROR_MEMORY;
    return REGSUM_OK;
}

regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request) {
    return rs_is_few_bodies(request) ? run_few_bodies(plan, request)
                                     : run(plan, request, &(reaction){0});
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
