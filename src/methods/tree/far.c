/* A target's sources fill a cube of 6 places a side, less the 3 a side that touch it. A Gaussian is
 * a product over the axes, so they are summed along x, then y, then z, and neighbouring targets
 * share the partial sums: 12 small products a cell, where one source at a time would take 189 large
 * ones.
 *
 * A partial sum keeps apart the sources that touch the target along every axis so far. Taking the
 * whole cube and subtracting its core would let a heavy particle's own term swamp the rest.
 *
 * A job takes a patch of families with one x through a slice of the Gaussians. Each family adds
 * them in order, so the bits depend on neither the patches nor the slices. */
#include "methods/tree/far.h"

#include <math.h>
#include <string.h>

enum { MOST_BAND = 16, MOST_ROWS = 16, SLOTS = 9 + 3 * MOST_BAND };

/* A thread's partial sums should take no more than about this. */
enum { SCRATCH_BYTES = 16 << 20 };

typedef struct {
    const rs_far_field *far;
    int band, rows; /* a patch's places along y and z */
    int slices;
    double share;        /* of the sum, for each family that receives */
    size_t doubles;      /* of the largest partial sum */
    const double *zeros; /* as many, for an absent one */
} sweep;

/* By rs_pass_kind, each NULL if it has no sources. */
typedef struct {
    const double *kind[2];
} partial_sum;

/* The partial sums that later targets can still use: along x for 3 x 3 places, and along y for
 * three rows of the band. */
typedef struct {
    const sweep *sweep;
    const rs_translation *translation;
    const rs_family *target;
    double *scratch;
    size_t doubles;
    struct {
        int64_t y, z;
        bool found;
        partial_sum sum;
    } slots[SLOTS];
} job;

static partial_sum sum_along(job *j, int axis, int y, int z);

/* What feeds the pass along an axis, y and z places from the target. False if nothing does. */
static bool find_inputs(job *j, int axis, int y, int z, partial_sum in[3]) {
    const rs_tree *tree = j->sweep->far->tree;
    const int middle = rs_tree_neighbours(tree) / 2 + 3 * y + 9 * z;
    bool any = false;
    for (int step = -1; step <= 1; step++) {
        const int32_t source = axis == 0 ? j->target->neighbours[middle + step] : RS_NONE;
        in[step + 1] =
            axis == 0   ? (partial_sum){{source == RS_NONE ? NULL : tree->families[source].moments}}
            : axis == 1 ? sum_along(j, 0, step, z)
                        : sum_along(j, 1, 0, step);
        any |= in[step + 1].kind[RS_TOUCHING] || in[step + 1].kind[RS_APART];
    }
    return any;
}

static bool feeds(const partial_sum in[3], rs_pass_kind kind) {
    const bool beside = in[0].kind[RS_TOUCHING] || in[2].kind[RS_TOUCHING];
    if (kind == RS_TOUCHING)
        return beside || in[1].kind[RS_TOUCHING];
    return beside || in[0].kind[RS_APART] || in[1].kind[RS_APART] || in[2].kind[RS_APART];
}

static void count_multiplies(const rs_tree *tree, const rs_pass *pass) {
    const double products = pass->kind == RS_TOUCHING ? 1.5 : pass->axis == 0 ? 2 : 3.5;
    double entries = 0;
    for (int a = 0; pass->to->depth[a][0]; a++)
        for (int b = 0; pass->to->depth[a][b]; b++)
            entries += pass->to->depth[a][b] * pass->from->length[a][b];
    rs_meter_add(tree->task->rules.near.meter, products * entries * rs_tree_octants(tree));
}

/* Along the last axis it adds `height` times the result to a field. */
static void run_pass(const job *j, int axis, rs_pass_kind kind, const partial_sum in[3],
                     double *out, double height) {
    const rs_far_field *far = j->sweep->far;
    const rs_shape *shapes = j->translation->shapes;
    const bool is_last = axis + 1 == far->tree->dim;
    rs_pass pass = {.kind = kind,
                    .axis = axis,
                    .matrix = &j->translation->matrix,
                    .out = out,
                    .from = &shapes[axis],
                    .to = &shapes[axis + 1],
                    .from_layout = axis == 0 ? &far->translations->moments : &shapes[axis],
                    .to_layout = is_last ? &far->translations->field : &shapes[axis + 1],
                    .scale = height,
                    .adds = is_last};
    for (int step = 0; step < 3; step++)
        for (int from = 0; from < 2; from++)
            pass.in[from][step] = in[step].kind[from] ? in[step].kind[from] : j->sweep->zeros;
    far->tree->task->rules.expansions->pass(&pass);
    if (far->tree->task->rules.near.meter)
        count_multiplies(far->tree, &pass);
}

/* The sum along every axis up to this one, y and z places from the target. */
static partial_sum sum_along(job *j, int axis, int y, int z) {
    /* Places begin at -1, and remainders must not. */
    const int64_t own_y = j->target->place[1] + y + 3, own_z = j->target->place[2] + z + 3;
    const int band = j->sweep->band;
    const int64_t slot =
        axis == 0 ? own_z % 3 * 3 + own_y % 3 : 9 + own_z % 3 * band + own_y % band;
    if (j->slots[slot].found && j->slots[slot].y == own_y && j->slots[slot].z == own_z)
        return j->slots[slot].sum;

    partial_sum in[3], sum = {{NULL, NULL}};
    const bool any = find_inputs(j, axis, y, z, in);
    for (rs_pass_kind kind = RS_TOUCHING; any && kind <= RS_APART; kind++)
        if (feeds(in, kind)) {
            double *out = j->scratch + (2 * slot + kind) * j->doubles;
            run_pass(j, axis, kind, in, out, 1);
            sum.kind[kind] = out;
        }
    j->slots[slot].y = own_y;
    j->slots[slot].z = own_z;
    j->slots[slot].found = true;
    return j->slots[slot].sum = sum;
}

static size_t partial_doubles(const rs_tree *tree, const rs_translation *translation) {
    size_t most = 0;
    for (int axis = 1; axis < tree->dim; axis++) {
        const size_t doubles = rs_expansion_doubles(tree, &translation->shapes[axis]);
        most = doubles > most ? doubles : most;
    }
    return most;
}

/* In the loops' units. P scales as length^(2 - d), which in 2D adds to its constant. */
static double height_of(const rs_far_field *far, int level, int g) {
    const rs_level_translations *all = &far->translations->levels[level];
    const double half_width = far->tree->levels[level].half_width, height = all->at[g].height;
    if (far->tree->dim == 2)
        return g + 1 < all->count ? height
                                  : height + log(half_width / far->tree->task->rules.length_scale);
    return far->tree->dim == 1 ? height * half_width : height / half_width;
}

static bool in_same_rows(const sweep *s, const rs_family *a, const rs_family *b) {
    const int axis = s->far->tree->dim == 3 ? 2 : 1, rows = axis == 2 ? s->rows : s->band;
    return a->level == b->level && a->place[0] == b->place[0] &&
           a->place[axis] / rows == b->place[axis] / rows;
}

static bool in_same_band(const rs_family *a, const rs_family *b, int band) {
    return a->field && a->place[1] / band == b->place[1] / band;
}

/* Lists the patch that this family is the first of, if it is. */
static int list_patch(const sweep *s, rs_family *first, rs_family *patch[MOST_BAND * MOST_ROWS]) {
    const rs_tree *tree = s->far->tree;
    if (!first->field)
        return 0;
    for (const rs_family *before = first - 1; in_same_rows(s, before, first); before--)
        if (in_same_band(before, first, s->band))
            return 0;
    const rs_family *end = &tree->families[rs_tree_family_count(tree)];
    int count = 0;
    for (rs_family *next = first; next < end && in_same_rows(s, next, first); next++)
        if (in_same_band(next, first, s->band))
            patch[count++] = next;
    return count;
}

static void sweep_patch(void *context, size_t index, void *scratch) {
    const sweep *s = context;
    const rs_tree *tree = s->far->tree;
    const size_t families = rs_tree_family_count(tree), slice = index / families;
    rs_family *patch[MOST_BAND * MOST_ROWS];
    const int count = list_patch(s, &tree->families[index % families], patch);
    if (count == 0)
        return;
    const int level = patch[0]->level, last_axis = tree->dim - 1;
    const rs_level_translations *all = &s->far->translations->levels[level];
    const size_t used = all->count - (tree->dim > 1 && !tree->task->rules.near.with_potential);
    for (size_t g = used * slice / s->slices; g < used * (slice + 1) / s->slices; g++) {
        job j = {.sweep = s,
                 .translation = &all->at[g],
                 .scratch = scratch,
                 .doubles = partial_doubles(tree, &all->at[g])};
        const double height = height_of(s->far, level, (int)g);
        for (int i = 0; i < count; i++) {
            j.target = patch[i];
            partial_sum in[3];
            const bool adds = find_inputs(&j, last_axis, 0, 0, in) && feeds(in, RS_APART);
            rs_turn_await(&patch[i]->turn, g);
            if (adds)
                run_pass(&j, last_axis, RS_APART, in, patch[i]->field, height);
            rs_turn_pass(&patch[i]->turn, g);
        }
        rs_watch_advance(tree->task->watch, s->share * count / (double)used);
    }
}

/* Enough jobs that the last ones leave no thread idle for long. Smaller patches repeat more of the
 * partial sums at their edges, so slices come first. */
static void cut_jobs(sweep *s, double families, int gaussians) {
    const rs_tree *tree = s->far->tree;
    const double wanted = 24.0 * tree->task->threads;
    for (;;) {
        const double patch = tree->dim == 1 ? 1 : tree->dim == 2 ? s->band : s->band * s->rows;
        s->slices = (int)fmin(ceil(wanted * patch / fmax(families, 1)), gaussians);
        if (s->slices < gaussians || s->rows <= 4)
            return;
        *(s->band > s->rows ? &s->band : &s->rows) /= 2;
    }
}

bool rs_far_translate(const rs_far_field *far) {
    const rs_tree *tree = far->tree;
    sweep s = {.far = far, .band = MOST_BAND, .rows = MOST_ROWS, .slices = 1};
    int most_gaussians = 1;
    for (int level = 1; level < tree->level_count; level++) {
        const rs_level_translations *all = &far->translations->levels[level];
        most_gaussians = all->count > most_gaussians ? all->count : most_gaussians;
        for (int g = 0; g < all->count; g++)
            s.doubles = (size_t)fmax((double)s.doubles, (double)partial_doubles(tree, &all->at[g]));
    }
    while (tree->dim == 3 && s.band > 4 && 6 * sizeof(double) * s.band * s.doubles > SCRATCH_BYTES)
        s.band /= 2;

    const size_t families = rs_tree_family_count(tree);
    size_t receivers = 0;
    for (size_t f = 0; f < families; f++)
        receivers += tree->families[f].field != NULL;
    s.share = far->share * rs_tree_far_share(tree) / fmax((double)receivers, 1);
    if (tree->task->threads > 1)
        cut_jobs(&s, (double)receivers, most_gaussians);

    const size_t zero_doubles = s.doubles + rs_expansion_doubles(tree, &far->translations->moments);
    double *zeros =
        rs_buffer_reserve(&tree->task->memory[RS_KEPT_LISTS], zero_doubles, sizeof(double));
    if (!zeros)
        return false;
    s.zeros = memset(zeros, 0, zero_doubles * sizeof(double));
    const size_t slots = tree->dim == 3 ? 9 + 3 * s.band : 3;
    return rs_tree_run(tree, s.slices * families, sweep_patch, &s,
                       2 * slots * s.doubles * sizeof(double));
}
