/* A period is 2^k or 3 x 2^k cells. Each choice for one axis gives cells of a certain width, which
 * the other axes match as nearly as they can. One of the choices always makes the longest side of a
 * cell at most 2^(1/3) of its shortest. */
#include "methods/tree/periodic_layout.h"

#include "methods/tree/cells.h"
#include "methods/tree/channels.h"
#include "methods/tree/estimates.h"

/* Longer cells would need more than RS_TERMS at full accuracy. */
#define MOST_ASPECT 1.34

/* The most cells of at least this width that a period can have. */
static double cells_across(double period, double width) {
    int exponent = 0;
    const double fraction = frexp(period / width * (1 + 0x1p-40), &exponent);
    return ldexp(fraction < 0.75 ? 0.5 : 0.75, exponent);
}

static double side_of(const rs_problem *problem, int axis) {
    return problem->extent * (1 - problem->flatness[axis]);
}

/* The root is two cells wide, and holds the cloud and less than two cells of any period. */
static rs_periodic_layout root_for(const rs_problem *problem, double width) {
    const double *periods = problem->physics.box;
    double least = 0;
    for (int axis = 0; axis < problem->physics.kernel.dim; axis++)
        least = fmax(least, periods[axis] > 0 ? periods[axis] : side_of(problem, axis));
    int exponent = 0;
    frexp(least / width * (1 + 0x1p-30) / 2, &exponent);
    rs_periodic_layout layout = {.root_width = ldexp(width, exponent)};
    for (int axis = 0; axis < problem->physics.kernel.dim; axis++)
        layout.cells[axis] = periods[axis] > 0 ? cells_across(periods[axis], layout.root_width) : 0;
    return layout;
}

static double aspect_of(const rs_problem *problem, const rs_periodic_layout *layout) {
    double aspect = 1;
    for (int axis = 0; axis < 3; axis++)
        if (layout->cells[axis] > 0)
            aspect =
                fmax(aspect, problem->physics.box[axis] / layout->cells[axis] / layout->root_width);
    return aspect;
}

/* Makes the next level the leaves'. */
static void deepen(const rs_problem *problem, rs_periodic_layout *layout, double aspect) {
    const int level = (int)layout->levels++;
    const double width = ldexp(layout->root_width, -level);
    double cells[3] = {0}, families = 1, near_share = 1;
    int collapsed = 0;
    layout->leaves = 1;
    for (int axis = 0; axis < problem->physics.kernel.dim; axis++) {
        cells[axis] = ldexp(layout->cells[axis], level);
        const double across =
            fmax(cells[axis] > 0 ? cells[axis] : side_of(problem, axis) / width, 1);
        collapsed += rs_axis_is_collapsed(cells[axis]);
        families *= ceil(across / 2);
        layout->leaves *= ceil(across);
        near_share *= cells[axis] >= 2 ? 3 / across
                      : across <= 2    ? 1
                                       : (3 * across - 2) / (across * across);
    }
    if (level > 0 && collapsed < problem->physics.kernel.dim)
        layout->families += fmin(families, rs_problem_particles(problem)) * aspect * aspect *
                            rs_level_work_factor(problem, width, cells);
    layout->near_pairs = collapsed
                             ? RS_EWALD_PAIR_WORK * fmax(rs_problem_pairs(problem) * near_share,
                                                         (double)problem->targets)
                             : rs_problem_pairs(problem) * near_share;
}

static double work_of(const rs_periodic_layout *layout, double family_work) {
    return layout->levels ? layout->near_pairs + layout->families * family_work : INFINITY;
}

static void try_width(const rs_problem *problem, double width, double family_work,
                      rs_periodic_layout *best) {
    rs_periodic_layout layout = root_for(problem, width);
    const double aspect = aspect_of(problem, &layout), least_gap = rs_channels_least_gap(problem);
    while (aspect <= MOST_ASPECT && layout.levels < RS_TREE_LEVELS &&
           layout.families * family_work < work_of(best, family_work)) {
        const bool sums_images = layout.near_pairs > 2 * rs_problem_pairs(problem);
        if (sums_images && ldexp(layout.root_width, -(int)layout.levels) < least_gap)
            break;
        deepen(problem, &layout, aspect);
        if (work_of(&layout, family_work) < work_of(best, family_work))
            *best = layout;
    }
}

rs_periodic_layout rs_periodic_layout_for(const rs_problem *problem, double family_work) {
    rs_periodic_layout best = {0};
    const double *periods = problem->physics.box;
    for (int axis = 0; axis < 3; axis++)
        for (int cells = 1; periods[axis] > 0 && cells <= 3; cells += 2)
            if (axis == 0 || periods[axis] != periods[axis - 1])
                try_width(problem, periods[axis] / cells, family_work, &best);
    return best;
}
