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
#include "methods/tree/m2l.h"

#include <math.h>
#include <string.h>

enum { MOST_BAND = 16, MOST_ROWS = 16, SLOTS = 9 + 3 * MOST_BAND };

/* A thread's partial sums should take no more than about this. */
enum { SCRATCH_BYTES = 16 << 20 };

typedef struct {
    const rs_far_field *far;
    int level, translations;
    int band, rows; /* a patch's places along y and z */
    int slices;
    double share;         /* of the sum, for each family that receives */
    size_t mixed_doubles; /* see `job` */
    size_t doubles;       /* of the largest partial sum */
    const double *zeros;  /* as many, for an absent one */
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
    double *mixed;   /* with several channels, room for three families' moments and one's locals */
    double *scratch; /* for the slots */
    size_t doubles;
    struct {
        int64_t y, z;
        bool found;
        partial_sum sum;
    } slots[SLOTS];
} job;

static partial_sum sum_along(job *j, int axis, int y, int z);

/* The one channel that has a weight, or -1 if several have. */
static int only_channel(const double *weights, int channels) {
    int only = 0, count = 0;
    for (int c = 0; c < channels; c++)
        if (weights[c] != 0) {
            only = c;
            count++;
        }
    return count == 1 && weights[only] == 1 ? only : -1;
}

/* A family's moments as the translation takes them. A product has no pairs to keep apart. */
static partial_sum moments_of(const job *j, int32_t family, int place) {
    const rs_far_field *far = j->sweep->far;
    const double *moments = family == RS_NONE ? NULL : far->tree->families[family].moments;
    if (!moments)
        return (partial_sum){{NULL, NULL}};
    const rs_truncation *layout = &far->operators->moments;
    const size_t doubles = rs_expansion_doubles(far->tree, layout);
    const double *weights = j->translation->mixing.from;
    const int channels = far->operators->channels.count, only = only_channel(weights, channels);
    double *mixed = j->mixed + place * doubles;
    for (int c = 0; only < 0 && c < channels; c++)
        far->tree->task->rules.expansions->add_scaled(
            j->translation->truncations, layout, moments + c * doubles, weights[c], c > 0, mixed);
    partial_sum sum = {{NULL, NULL}};
    sum.kind[j->translation->is_product ? RS_APART : RS_TOUCHING] =
        only < 0 ? mixed : moments + only * doubles;
    return sum;
}

/* What feeds the pass along an axis, y and z places from the target. */
static void find_inputs(job *j, int axis, int y, int z, partial_sum in[3]) {
    const int middle = rs_tree_neighbours(j->sweep->far->tree) / 2 + 3 * y + 9 * z;
    for (int step = -1; step <= 1; step++)
        in[step + 1] = axis == 0   ? moments_of(j, j->target->neighbours[middle + step], step + 1)
                       : axis == 1 ? sum_along(j, 0, step, z)
                                   : sum_along(j, 1, 0, step);
}

static bool has_any(const partial_sum in[3], rs_pass_kind kind) {
    return in[0].kind[kind] || in[1].kind[kind] || in[2].kind[kind];
}

/* Whether the touching sources give anything at the operator's distances. A family's own cells are
 * at most 1 apart. */
static bool reaches(const partial_sum in[3], rs_axis_operator op) {
    return op.exists && (in[0].kind[RS_TOUCHING] || in[2].kind[RS_TOUCHING] ||
                         (in[1].kind[RS_TOUCHING] && op.nearest <= 1));
}

static bool feeds(const job *j, int axis, const partial_sum in[3], rs_pass_kind kind) {
    const rs_axis_operator *ops = j->translation->operators[axis];
    return kind == RS_TOUCHING ? reaches(in, ops[RS_TOUCHING_PAIRS])
                               : reaches(in, ops[RS_APART_PAIRS]) || has_any(in, RS_APART);
}

static void count_multiplies(const rs_tree *tree, const rs_pass *pass) {
    const double products = pass->kind == RS_TOUCHING ? 1.5 : pass->axis == 0 ? 2 : 3.5;
    double entries = 0;
    for (int a = 0; pass->to->depth[a][0]; a++)
        for (int b = 0; pass->to->depth[a][b]; b++)
            entries += pass->to->depth[a][b] * pass->from->length[a][b];
    rs_meter_add(tree->task->rules.near.meter, products * entries * rs_tree_octants(tree));
}

/* With these kinds of the partial sums as its two inputs; -1 gives zeros. Later passes add. */
static void run_pass(const job *j, rs_pass *pass, rs_pass_kind kind, const partial_sum in[3],
                     int touching, int apart) {
    const rs_rules *rules = &j->sweep->far->tree->task->rules;
    pass->kind = kind;
    for (int step = 0; step < 3; step++)
        for (int input = 0; input < 2; input++) {
            const int from = input == RS_TOUCHING ? touching : apart;
            pass->in[input][step] =
                from >= 0 && in[step].kind[from] ? in[step].kind[from] : j->sweep->zeros;
        }
    rules->expansions->pass(pass);
    pass->adds = true;
    if (rules->near.meter)
        count_multiplies(j->sweep->far->tree, pass);
}

/* One operator, on one kind of partial sum. */
static void apply(const job *j, rs_pass *pass, rs_axis_operator op, const partial_sum in[3],
                  rs_pass_kind from) {
    if (!op.exists || !has_any(in, from))
        return;
    pass->matrix = &j->translation->matrices[op.matrix];
    const bool near = op.nearest <= 1, far = op.furthest > 1;
    if (near && far && pass->axis > 0) {
        run_pass(j, pass, RS_APART, in, -1, from);
        return;
    }
    if (near)
        run_pass(j, pass, RS_TOUCHING, in, from, -1);
    if (far)
        run_pass(j, pass, RS_APART, in, from, -1);
}

/* The partial sum of one kind along an axis. With `adds`, `height` times it is added to `out`. */
static void find_sum(const job *j, int axis, rs_pass_kind kind, const partial_sum in[3],
                     double *out, double height, bool adds) {
    const rs_far_field *far = j->sweep->far;
    const rs_truncation *used = j->translation->truncations;
    rs_pass pass = {.axis = axis,
                    .out = out,
                    .from = &used[axis],
                    .to = &used[axis + 1],
                    .from_layout = axis == 0 ? &far->operators->moments : &used[axis],
                    .to_layout =
                        axis + 1 == far->tree->dim ? &far->operators->locals : &used[axis + 1],
                    .scale = height,
                    .adds = adds};
    const rs_axis_operator *ops = j->translation->operators[axis];
    if (kind == RS_TOUCHING) {
        apply(j, &pass, ops[RS_TOUCHING_PAIRS], in, RS_TOUCHING);
    } else if (ops[RS_APART_PAIRS].exists &&
               ops[RS_APART_PAIRS].matrix == ops[RS_ALL_PAIRS].matrix) {
        pass.matrix = &j->translation->matrices[ops[RS_ALL_PAIRS].matrix];
        run_pass(j, &pass, RS_APART, in, RS_TOUCHING, RS_APART); /* both below, in one */
    } else {
        apply(j, &pass, ops[RS_APART_PAIRS], in, RS_TOUCHING);
        apply(j, &pass, ops[RS_ALL_PAIRS], in, RS_APART);
    }
}

static void add_to_locals(const job *j, const partial_sum in[3], double height) {
    const rs_far_field *far = j->sweep->far;
    const rs_truncation *layout = &far->operators->locals;
    const size_t doubles = rs_expansion_doubles(far->tree, layout);
    const double *weights = j->translation->mixing.to;
    const int dim = far->tree->dim, channels = far->operators->channels.count;
    const int only = only_channel(weights, channels);
    if (only >= 0) {
        find_sum(j, dim - 1, RS_APART, in, j->target->locals + only * doubles, height, true);
        return;
    }
    double *shared = j->mixed + 3 * rs_expansion_doubles(far->tree, &far->operators->moments);
    find_sum(j, dim - 1, RS_APART, in, shared, 1, false);
    for (int c = 0; c < channels; c++)
        far->tree->task->rules.expansions->add_scaled(&j->translation->truncations[dim], layout,
                                                      shared, height * weights[c], true,
                                                      j->target->locals + c * doubles);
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
    find_inputs(j, axis, y, z, in);
    for (rs_pass_kind kind = RS_TOUCHING; kind <= RS_APART; kind++)
        if (feeds(j, axis, in, kind)) {
            double *out = j->scratch + (2 * slot + kind) * j->doubles;
            find_sum(j, axis, kind, in, out, 1, false);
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
        const size_t doubles = rs_expansion_doubles(tree, &translation->truncations[axis]);
        most = doubles > most ? doubles : most;
    }
    return most;
}

/* In the loops' units. P scales as length^(2 - d). */
static double height_of(const sweep *s, const rs_translation *translation) {
    const rs_tree *tree = s->far->tree;
    const double half_width = tree->levels[s->level].half_width;
    const double height =
        translation->height *
        (translation->times_log ? log(half_width / tree->task->rules.length_scale) : 1);
    return tree->dim == 1 ? height * half_width : tree->dim == 2 ? height : height / half_width;
}

static bool in_same_rows(const sweep *s, const rs_family *a, const rs_family *b) {
    const int axis = s->far->tree->dim == 3 ? 2 : 1, rows = axis == 2 ? s->rows : s->band;
    return a->level == b->level && a->place[0] == b->place[0] &&
           a->place[axis] / rows == b->place[axis] / rows;
}

static bool in_same_band(const rs_family *a, const rs_family *b, int band) {
    return a->locals && a->place[1] / band == b->place[1] / band;
}

/* Lists the patch that this family is the first of, if it is. */
static int list_patch(const sweep *s, rs_family *first, rs_family *patch[MOST_BAND * MOST_ROWS]) {
    const rs_tree *tree = s->far->tree;
    if (!first->locals)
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
    const rs_level *level = &tree->levels[s->level];
    const size_t families = level->end - level->first, slice = index / families;
    rs_family *patch[MOST_BAND * MOST_ROWS];
    const int count = list_patch(s, &tree->families[level->first + index % families], patch);
    const size_t used = count ? s->translations : 0;
    for (size_t g = used * slice / s->slices; g < used * (slice + 1) / s->slices; g++) {
        const rs_translation *translation =
            rs_translation_at(&s->far->operators->levels[s->level], (int)g);
        job j = {.sweep = s,
                 .translation = translation,
                 .mixed = scratch,
                 .scratch = (double *)scratch + s->mixed_doubles,
                 .doubles = partial_doubles(tree, translation)};
        const double height = height_of(s, translation);
        for (int i = 0; i < count; i++) {
            j.target = patch[i];
            partial_sum in[3];
            find_inputs(&j, tree->dim - 1, 0, 0, in);
            rs_turn_await(&patch[i]->turn, g);
            if (feeds(&j, tree->dim - 1, in, RS_APART))
                add_to_locals(&j, in, height);
            rs_turn_pass(&patch[i]->turn, g);
        }
        rs_watch_advance(tree->task->watch, s->share * count / (double)used);
    }
}

/* Enough jobs that the last ones leave no thread idle for long. Smaller patches repeat more of the
 * partial sums at their edges, so slices come first. */
static void cut_jobs(sweep *s, double families) {
    const rs_tree *tree = s->far->tree;
    const int gaussians = s->translations;
    const double wanted = 24.0 * tree->task->threads;
    for (;;) {
        const double patch = tree->dim == 1 ? 1 : tree->dim == 2 ? s->band : s->band * s->rows;
        s->slices = (int)fmin(ceil(wanted * patch / fmax(families, 1)), gaussians);
        if (s->slices < gaussians || s->rows <= 4)
            return;
        *(s->band > s->rows ? &s->band : &s->rows) /= 2;
    }
}

bool rs_m2l(const rs_far_field *far, int level) {
    const rs_tree *tree = far->tree;
    const rs_operators *operators = far->operators;
    const rs_translations *all = &operators->levels[level];
    sweep s = {
        far,       level,     all->count - (tree->task->problem.potential ? 0 : all->constants),
        MOST_BAND, MOST_ROWS, .slices = 1};
    if (s.translations == 0)
        return true;
    for (int g = 0; g < s.translations; g++) {
        const size_t doubles = partial_doubles(tree, rs_translation_at(all, g));
        s.doubles = doubles > s.doubles ? doubles : s.doubles;
    }
    while (tree->dim == 3 && s.band > 4 && 6 * sizeof(double) * s.band * s.doubles > SCRATCH_BYTES)
        s.band /= 2;
    const size_t moment_doubles = rs_expansion_doubles(tree, &operators->moments);
    if (operators->channels.count > 1)
        s.mixed_doubles = 3 * moment_doubles + rs_expansion_doubles(tree, &operators->locals);

    const rs_level *families = &tree->levels[level];
    size_t receivers = 0;
    for (size_t f = families->first; f < families->end; f++)
        receivers += tree->families[f].locals != NULL;
    s.share = far->share * families->family_work / fmax(tree->far_work + tree->near_work, 1);
    if (tree->task->threads > 1)
        cut_jobs(&s, (double)receivers);

    const size_t zero_doubles = s.doubles + moment_doubles;
    double *zeros =
        rs_buffer_reserve(&tree->task->memory[RS_KEPT_LISTS], zero_doubles, sizeof(double));
    if (!zeros)
        return false;
    s.zeros = memset(zeros, 0, zero_doubles * sizeof(double));
    const size_t slots = tree->dim == 3 ? 9 + 3 * s.band : 3;
    return rs_tree_run(tree, s.slices * (families->end - families->first), sweep_patch, &s,
                       (s.mixed_doubles + 2 * slots * s.doubles) * sizeof(double));
}
