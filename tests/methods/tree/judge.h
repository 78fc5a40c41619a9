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
    rs_survey survey;
    assert_ok(rs_survey_request(request, NULL, dim, 1, &survey));
    const rs_side targets = {request->targets, request->at, request->self ? request->q : NULL,
                             gradient, potential};
    rs_task task = {
        .series = &series,
        .sources = request->self ? targets
                                 : (rs_side){request->sources, request->x, request->q, NULL, NULL},
        .targets = targets,
        .self = request->self,
        .box = trial->root > 0 ? (rs_box){.low = {0}} : survey.box,
        .tolerance = trial->tolerance,
        .threads = 1,
        .memory = trial->memory};
    survey.extent = trial->root > 0 ? trial->root : survey.extent;
    const double far_radius = rs_series_far_radius(&series, rs_far_field_error(trial->tolerance));
    rs_rules_init(&task.rules, &series, &survey,
                  &(rs_rules_options){.isa = trial->isa,
                                      .radial = RS_RADIAL_ESTIMATE,
                                      .far_radius = far_radius,
                                      .tolerance = trial->tolerance,
                                      .with_potential = true});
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
