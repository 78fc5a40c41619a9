#include "methods/work.h"

void rs_work_add_pairs(rs_work *work, const rs_problem *problem, rs_radial radial,
                       rs_pair_mix mix) {
    const int order = rs_problem_order(problem);
    const double weight = mix.count * (mix.in_double + (1 - mix.in_double) / 2);
    work->of[RS_WORK_PAIR] += mix.count * mix.in_double;
    work->of[RS_WORK_FLOAT_PAIR] += mix.count * (1 - mix.in_double);
    work->of[RS_WORK_REACTION] += weight * mix.mutual;
    /* Each further set weighs the pair again, for each side that receives. The tuner times no sets,
     * and fits a pair's rate more firmly than a reaction's. */
    work->of[RS_WORK_PAIR] += 0.27 * weight * (1 + mix.mutual) * problem->more_sets;
    work->of[RS_WORK_GUARD] += problem->physics.kernel.eps > 0 ? 0 : mix.count * mix.touching;
    if (order == 0)
        return;
    const double series = mix.count * (mix.double_series + mix.float_series / 2);
    const bool unrolled = mix.mutual && !problem->more_sets && rs_series_is_unrolled(radial, order);
    work->of[RS_WORK_SERIES] += series;
    work->of[RS_WORK_TERM] += series * rs_series_multiplies(radial, order);
    work->of[RS_WORK_LOOP] += unrolled ? 0 : series;
}

/* Boxes that touch reach 1.5 sides from a centre. The gap's ball is taken as a cube of its volume.
 */
double rs_share_within(const rs_problem *problem, double side, double gap) {
    const int dim = problem->physics.kernel.dim;
    const double width = rs_problem_core_width(problem);
    const double ball = dim == 1 ? 1 : dim == 2 ? 0.886 : 0.806;
    const double reach = 1.5 * side + (gap > 0 ? ball * gap / width : 0);
    const double along = reach < 1 ? reach * (2 - reach) : 1;
    return dim == 1 ? along : dim == 2 ? along * along : along * along * along;
}
