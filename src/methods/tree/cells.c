#include "methods/tree/cells.h"

#include <math.h>
#include <omp.h>

void rs_tree_init(rs_tree *tree, const rs_task *task) {
    *tree = (rs_tree){.task = task,
                      .dim = task->rules.dim,
                      .targets = task->problem.self ? RS_SOURCES : RS_TARGETS};
    tree->is_periodic = rs_periodic_axes(task->problem.physics.box);
    tree->phase_began = task->rules.near.meter ? omp_get_wtime() : 0;
    tree->sides[RS_SOURCES].side = task->sources;
    tree->sides[tree->targets].side = task->targets;
    for (int octant = 0; octant < rs_tree_octants(tree); octant++)
        for (int number = 0; number < rs_tree_neighbours(tree); number++)
            for (int axis = 0, unit = 1; axis < tree->dim; axis++, unit *= 3) {
                /* From 1 to 4, of the six cells in three families. */
                const int place = 1 + rs_octant_half(octant, axis) + number / unit % 3;
                tree->steps[octant][number].family += place / 2 * unit;
                tree->steps[octant][number].octant += place % 2 << axis;
            }
}

void rs_tree_end_phase(rs_tree *tree, rs_phase phase) {
    rs_meter *meter = tree->task->rules.near.meter;
    if (!meter)
        return;
    const double now = omp_get_wtime();
    meter->seconds[phase] += now - tree->phase_began;
    tree->phase_began = now;
}

/* The place of a neighbour along an axis, before any wrapping. */
static int64_t place_beside(const rs_family *family, int octant, int number, int axis) {
    const int digit = number / (axis == 0 ? 1 : axis == 1 ? 3 : 9) % 3;
    return 2 * family->place[axis] + rs_octant_half(octant, axis) + digit - 1;
}

rs_image rs_neighbour_image(const rs_tree *tree, const rs_family *family, int octant, int number) {
    rs_image image = {{0}};
    for (int axis = 0; axis < tree->dim; axis++) {
        const int64_t cells = (int64_t)tree->levels[family->level].cells[axis];
        const int64_t place = place_beside(family, octant, number, axis);
        image.periods[axis] = (int8_t)(cells < 2 ? 0 : (place >= cells) - (place < 0));
    }
    return image;
}

rs_step rs_transition_step(const rs_tree *tree, const rs_family *family, int octant, int number) {
    rs_step step = {0, 0};
    for (int axis = 0, unit = 1; axis < tree->dim; axis++, unit *= 3) {
        const double cells = tree->levels[family->level].cells[axis];
        int64_t place = place_beside(family, octant, number, axis);
        if (rs_axis_is_in_transition(cells))
            place = (place + (int)cells) % (int)cells;
        const int among_six = (int)(place - 2 * (family->place[axis] - 1));
        step.family += among_six / 2 * unit;
        step.octant += among_six % 2 << axis;
    }
    return step;
}

rs_point rs_cell_centre(const rs_tree *tree, const rs_family *family, int octant) {
    rs_point centre = family->centre;
    for (int axis = 0; axis < tree->dim; axis++) {
        const rs_dd half_width = rs_level_half_width(tree, family->level, axis);
        centre.at[axis] = dd_add(
            centre.at[axis], rs_octant_half(octant, axis) ? half_width : dd_negative(half_width));
    }
    return centre;
}

rs_family rs_family_below(const rs_tree *tree, int32_t parent, int octant) {
    rs_family family = {.parent = parent, .octant = octant};
    for (int child = 0; child < RS_OCTANTS; child++)
        family.cells[child].children = RS_NONE;
    if (parent == RS_NONE)
        return family;
    const rs_family *above = &tree->families[parent];
    family.level = above->level + 1;
    family.centre = rs_cell_centre(tree, above, octant);
    for (int axis = 0; axis < tree->dim; axis++)
        family.place[axis] = 2 * above->place[axis] + rs_octant_half(octant, axis);
    return family;
}

int rs_places_compare(const int64_t a[3], const int64_t b[3]) {
    const int axis = a[0] != b[0] ? 0 : a[2] != b[2] ? 2 : 1;
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

typedef struct {
    rs_job *job;
    void *context;
    size_t count, group;
} grouped_run;

static void run_group(void *context, size_t group) {
    const grouped_run *run = context;
    for (size_t i = group * run->group; i < (group + 1) * run->group && i < run->count; i++)
        run->job(run->context, i);
}

/* In few dimensions a cell's work is less than that of passing its cache lines between cores.
 * Groups must stay small against a colour of near_list.c, or they would wait for each other. */
static void run_in_groups(const rs_tree *tree, int threads, size_t count, rs_job *job,
                          void *context, rs_watch *watch) {
    const double group_pairs = 1e5, even = (double)count / (16 * threads);
    const size_t group = 1 + (size_t)fmin(even, group_pairs / fmax(tree->family_work, 1));
    rs_team_run_watched(threads, (count + group - 1) / group, run_group,
                        &(grouped_run){job, context, count, group}, watch);
}

void rs_tree_each(const rs_tree *tree, int threads, size_t count, rs_job *job, void *context) {
    run_in_groups(tree, threads, count, job, context, NULL);
}

typedef struct {
    rs_tree_job *job;
    void *context;
    char *scratch;
    size_t scratch_bytes;
    rs_watch *watch;
} scratch_run;

static void run_with_scratch(void *context, size_t index) {
    const scratch_run *run = context;
    run->job(run->context, index, run->scratch + rs_team_member() * run->scratch_bytes);
    rs_watch_advance(run->watch, 0);
}

bool rs_tree_run(const rs_tree *tree, size_t count, rs_tree_job *job, void *context,
                 size_t scratch_bytes) {
    scratch_run run = {job, context, NULL, rs_whole_lines(scratch_bytes), tree->task->watch};
    run.scratch = rs_buffer_reserve(&tree->task->memory[RS_KEPT_SCRATCH], tree->task->threads,
                                    run.scratch_bytes);
    if (run.scratch)
        run_in_groups(tree, tree->task->threads, count, run_with_scratch, &run, run.watch);
    return run.scratch;
}
