#include "methods/tree/channels.h"

#include "methods/tree/level_kernel.h"

_Static_assert((int)RS_MOST_WIDTH_CLASSES <= RS_MOST_CHANNELS, "each class needs a channel");

/* Channels need more Gaussians as their widths grow past the cells'. */
#define WIDEST_IN_GAPS 1024.0

static bool has_many_widths(const rs_problem *problem) {
    return problem->widths && problem->width_classes > RS_MOST_WIDTH_CLASSES;
}

/* A cubic in eps^2 errs by under (n + 1)^2 (range / 2u)^4 of the kernel. But at order 0, the
 * background of a box that is periodic on all axes has a term in eps^2 ln eps. */
static double interpolation_gap(const rs_problem *problem) {
    const regsum_kernel kernel = problem->physics.kernel;
    const int periodic = rs_periodic_axes(problem->physics.box);
    if (kernel.order == 0 && problem->potential && periodic == kernel.dim)
        return INFINITY;
    const double error = rs_far_field_error(problem->tolerance) / pow(kernel.order + 1, 2);
    const double least = pow(problem->narrowest, 2), range = pow(problem->widest, 2) - least;
    return sqrt(fmax(range / (2 * pow(error, 0.25)) - least, 0));
}

/* Its four channels cost too much for a small gain. */
static bool interpolation_pays(const rs_problem *problem) {
    return interpolation_gap(problem) < rs_problem_far_radius(problem) / 2;
}

double rs_channels_least_gap(const rs_problem *problem) {
    if (!problem->widths || problem->width_classes == 1)
        return 0;
    const double least = problem->widest / WIDEST_IN_GAPS;
    if (!has_many_widths(problem))
        return least;
    return interpolation_pays(problem) ? fmax(interpolation_gap(problem), least)
                                       : rs_problem_far_radius(problem);
}

static double gap_on(const rs_tree *tree, int level) {
    return RS_GAP * ldexp(tree->levels[0].half_width, -level);
}

static bool is_singular_for_all(const rs_tree *tree, int level) {
    return pow(gap_on(tree, level), 2) >= tree->task->rules.far_gap2;
}

static bool sums_images(const rs_tree *tree, int level) {
    bool any = false;
    for (int axis = 0; axis < tree->dim; axis++) {
        const double cells = ldexp(tree->levels[0].cells[axis], level);
        any |= cells > 0 && cells < 4;
    }
    return any;
}

static bool channels_serve(const rs_tree *tree, int level) {
    const rs_problem *problem = &tree->task->problem;
    return is_singular_for_all(tree, level) ||
           ((!has_many_widths(problem) || interpolation_pays(problem)) &&
            gap_on(tree, level) >= rs_channels_least_gap(problem) * tree->task->rules.length_scale);
}

/* The background of a box depends on the widths, however far apart the cells are. */
bool rs_level_is_regularized(const rs_tree *tree, int level) {
    const rs_problem *problem = &tree->task->problem;
    const bool has_background =
        problem->potential && rs_periodic_axes(problem->physics.box) == tree->dim;
    return is_singular_for_all(tree, level) ? has_background && sums_images(tree, level)
                                            : channels_serve(tree, level);
}

double rs_level_widest_allowed(const rs_tree *tree, int level) {
    if (channels_serve(tree, level))
        return INFINITY;
    const rs_rules *rules = &tree->task->rules;
    return sums_images(tree, level)
               ? -1
               : gap_on(tree, level) / sqrt(rules->far_radius2) / rules->length_scale;
}

/* Widths that the loops cannot tell apart share a channel. */
static void add_channel(rs_channels *channels, double eps) {
    if (channels->count == 0 ||
        rs_softening(eps) > rs_softening(channels->eps[channels->count - 1]))
        channels->eps[channels->count++] = eps;
}

rs_channels rs_channels_for(const rs_tree *tree) {
    const rs_task *task = tree->task;
    const double scale = task->rules.length_scale;
    bool is_regularized = false;
    for (int level = 0; level < tree->level_count; level++)
        is_regularized |=
            rs_level_has_far_field(tree, level) && rs_level_is_regularized(tree, level);
    if (!task->problem.widths || !is_regularized)
        return (rs_channels){1, false, {task->series->eps * scale}};

    const rs_width_survey *widths = &task->survey.widths;
    rs_channels channels = {.interpolates = has_many_widths(&task->problem)};
    const double least = pow(widths->narrowest * scale, 2), most = pow(widths->widest * scale, 2);
    for (int c = 0; c < (channels.interpolates ? RS_MOST_CHANNELS : widths->classes); c++) {
        const double chebyshev_point = (1 - cos(M_PI * (c + 0.5) / RS_MOST_CHANNELS)) / 2;
        add_channel(&channels, channels.interpolates
                                   ? sqrt(least + (most - least) * chebyshev_point)
                                   : widths->values[c] * scale);
    }
    return channels;
}

rs_channel rs_channel_at(const rs_channels *channels, int index) {
    rs_channel channel = {channels->count, index, channels->interpolates, {0}};
    for (int c = 0; c < channels->count; c++)
        channel.nodes[c] = rs_softening(channels->eps[c]) / 2;
    return channel;
}
