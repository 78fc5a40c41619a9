#include "methods/problem.h"

rs_problem rs_problem_of(const rs_physics *physics, double tolerance, const rs_request *request) {
    const size_t sets = rs_request_sets(request);
    rs_problem problem = {.physics = *physics,
                          .tolerance = request->dense ? 0 : tolerance,
                          .sources = request->sources,
                          .targets = request->targets,
                          .self = request->self,
                          .dense = request->dense,
                          .widths = request->eps || rs_request_target_eps(request),
                          .more_sets = (sets < RS_MOST_SETS ? (int)sets : RS_MOST_SETS) - 1,
                          .systems = request->systems};
    rs_problem_add_outputs(&problem, rs_outputs_wanted(rs_request_outputs(request)));
    if (request->reaction)
        rs_problem_add_outputs(&problem, rs_outputs_wanted(request->reaction->at_sources));
    return problem;
}

void rs_problem_add_outputs(rs_problem *problem, unsigned wanted) {
    problem->potential |= wanted >> REGSUM_POTENTIAL & 1;
    problem->hessian |= wanted >> REGSUM_HESSIAN & 1;
}

void rs_problem_add_survey(rs_problem *problem, const rs_survey *survey) {
    problem->extent = rs_box_extent(&survey->box);
    for (int axis = 0; axis < 3; axis++) {
        const double side = survey->box.high[axis] - survey->box.low[axis];
        problem->flatness[axis] = problem->extent > 0 ? 1 - side / problem->extent : 0;
    }
    problem->narrowest = survey->widths.narrowest;
    problem->clumping = survey->clumping;
    problem->width_classes = survey->widths.classes;
    problem->widest = survey->widths.widest;
}

bool rs_problem_equal(const rs_problem *a, const rs_problem *b) {
    return a->sources == b->sources && a->targets == b->targets && a->self == b->self &&
           a->dense == b->dense && a->widths == b->widths && a->more_sets == b->more_sets &&
           a->systems == b->systems && a->potential == b->potential && a->hessian == b->hessian &&
           a->extent == b->extent && a->flatness[0] == b->flatness[0] &&
           a->flatness[1] == b->flatness[1] && a->flatness[2] == b->flatness[2] &&
           a->narrowest == b->narrowest && a->clumping == b->clumping &&
           a->width_classes == b->width_classes && a->widest == b->widest &&
           a->tolerance == b->tolerance &&
           rs_physics_compare(&a->physics, &b->physics) == REGSUM_OK;
}

unsigned rs_problem_features(const rs_problem *problem) {
    return (rs_problem_is_lopsided(problem) ? RS_LOPSIDED : 0) | (problem->dense ? RS_DENSE : 0) |
           (problem->more_sets ? RS_SETS : 0) | (problem->systems ? RS_BATCH : 0) |
           (problem->physics.screening > 0 ? RS_SCREENING : 0) |
           (rs_periodic_axes(problem->physics.box) ? RS_BOX : 0) |
           (problem->widths ? RS_WIDTHS : 0) | (problem->hessian ? RS_HESSIAN : 0);
}

regsum_status rs_problem_check(const rs_problem *problem) {
    const unsigned features = rs_problem_features(problem);
    const unsigned barred = features & RS_DENSE    ? RS_SCREENING | RS_BOX | RS_WIDTHS
                            : features & RS_WIDTHS ? RS_SCREENING
                                                   : 0;
    return features & barred ? REGSUM_ERROR_COMBINATION : REGSUM_OK;
}
