/* The tree with a layout of the test's choosing, against the reference. */
#ifndef REGSUM_TESTS_METHODS_TREE_JUDGE_H
#define REGSUM_TESTS_METHODS_TREE_JUDGE_H

#include "methods/tree/stages.h"
#include "methods/tree/translations.h"
#include "support/sums.h"

typedef struct {
    regsum_kernel kernel;
    double tolerance;
    const rs_isa *isa;
    double family_work; /* the less, the deeper the tree */
    int levels;         /* at most */
    double root;        /* the root is [0, root]^d, or with 0 the tree's own choice */
    size_t samples;
    rs_buffer memory[RS_METHOD_BUFFERS]; /* kept between sums, as by a plan */
} tree_trial;

static inline rs_verdict judge_tree(tree_trial *trial, const rs_request *request) {
    const int dim = trial->kernel.dim;
    double *gradient = doubles(request->targets * dim), *potential = doubles(request->targets);
    rs_series series;
    rs_series_init(&series, trial->kernel);
    rs_request with_outputs = *request;
    with_outputs.gradient = gradient;
    with_outputs.potential = potential;
    rs_task task = {.problem = rs_problem_of(&series.physics, trial->tolerance, &with_outputs),
                    .series = &series,
                    .isa = trial->isa,
                    .threads = 1,
                    .memory = trial->memory};
    assert_ok(rs_survey_request(request, &series.physics, 1, &task.survey));
    rs_problem_add_survey(&task.problem, &task.survey);
    if (trial->root > 0) {
        task.survey.box = (rs_box){.high = {trial->root}};
        task.problem.extent = trial->root;
    }
    rs_task_take_arrays(&task, &with_outputs);
    rs_task_set_rules(&task, RS_RADIAL_ESTIMATE, NULL, NULL);
    const double half_width = trial->root > 0 ? trial->root / 2 * task.rules.length_scale
                                              : rs_tree_layout_for(&task, 1, 1).half_width;
    assert_ok(
        rs_tree_sum(&task, (rs_tree_layout){half_width, trial->family_work, trial->levels}, NULL));

    rs_answer *answer = rs_answer_create(trial->kernel, request, trial->samples);
    assert_non_null(answer);
    const rs_verdict verdict = rs_answer_judge(answer, trial->tolerance, gradient, potential);
    rs_answer_destroy(answer);
    free(gradient);
    free(potential);
    return verdict;
}

/* Whether the level had a far field in some sum of the trial. */
static inline bool trial_reached(const tree_trial *trial, int level) {
    const rs_translations *translations = trial->memory[RS_KEPT_TRANSLATIONS].data;
    return translations && translations->levels[level].count > 0;
}

static inline void trial_end(tree_trial *trial) {
    for (int i = 0; i < RS_METHOD_BUFFERS; i++)
        free(trial->memory[i].data);
}

#endif
