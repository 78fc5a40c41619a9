/* The tree with a layout of the test's choosing, against the reference. */
#ifndef REGSUM_TESTS_METHODS_TREE_JUDGE_H
#define REGSUM_TESTS_METHODS_TREE_JUDGE_H

#include "methods/tree/operators.h"
#include "methods/tree/stages.h"
#include "support/sums.h"

typedef struct {
    rs_physics physics;
    double tolerance;
    const rs_isa *isa;
    double family_work; /* the less, the deeper the tree */
    int levels;         /* at most */
    /* The root is [0, root] along each free axis, and has this many cells across each period on
     * level 0. With a root of 0 the tree chooses. */
    double root, cells[3];
    size_t samples;
    bool with_hessian;
    rs_buffer memory[RS_METHOD_BUFFERS]; /* kept between sums, as by a plan */
} tree_trial;

static inline rs_verdict judge_tree(tree_trial *trial, const rs_request *request) {
    const rs_physics *physics = &trial->physics;
    const int dim = physics->kernel.dim;
    rs_series series;
    rs_series_init_for(&series, physics);
    rs_screened_series screened[2];
    rs_screened_series_init(&screened[0], dim, 0, 0);
    rs_screened_series_init(&screened[1], dim, series.order, physics->screening * series.eps);
    const rs_check_outputs wanted = trial->with_hessian ? RS_CHECK_ALL : RS_CHECK_BOTH;
    double *values = doubles(request->targets * rs_outputs_size(wanted, dim));
    const rs_outputs outputs = rs_outputs_in(values, wanted, dim, request->targets);
    rs_request with_outputs = *request;
    rs_request_set_outputs(&with_outputs, outputs);
    rs_task task = {.problem = rs_problem_of(physics, trial->tolerance, &with_outputs),
                    .series = &series,
                    .screened = screened,
                    .isa = trial->isa,
                    .radial = RS_RADIAL_ESTIMATE,
                    .threads = 1,
                    .memory = trial->memory};
    assert_ok(rs_survey_request(request, physics, 1, &task.survey));
    for (int axis = 0; trial->root > 0 && axis < dim; axis++)
        if (physics->box[axis] == 0) {
            task.survey.box.low[axis] = 0;
            task.survey.box.high[axis] = trial->root;
        }
    rs_problem_add_survey(&task.problem, &task.survey);
    rs_task_take_arrays(&task, &with_outputs);
    rs_task_set_rules(&task);
    rs_tree_layout layout = rs_tree_layout_for(&task, 1, 1);
    if (trial->root > 0)
        layout = (rs_tree_layout){.half_width = trial->root / 2 * task.rules.length_scale,
                                  .cells = {trial->cells[0], trial->cells[1], trial->cells[2]}};
    layout.family_work = trial->family_work;
    layout.levels = trial->levels;
    assert_ok(rs_tree_sum(&task, layout, NULL));

    rs_answer *answer = rs_answer_create_in(physics, request, wanted, trial->samples);
    assert_non_null(answer);
    const rs_verdict verdict = rs_answer_judge_outputs(answer, trial->tolerance, outputs);
    rs_answer_destroy(answer);
    free(values);
    return verdict;
}

/* Those of the trial's last sum that had a far field, or NULL. */
static inline const rs_operators *trial_operators(const tree_trial *trial) {
    return trial->memory[RS_KEPT_OPERATORS].data;
}

static inline bool trial_reached(const tree_trial *trial, int level) {
    return trial_operators(trial) && trial_operators(trial)->levels[level].count > 0;
}

static inline void trial_end(tree_trial *trial) {
    for (int i = 0; i < RS_METHOD_BUFFERS; i++)
        free(trial->memory[i].data);
}

#endif
