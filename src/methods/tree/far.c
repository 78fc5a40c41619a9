/* A target's sources fill a cube of 6 places a side, less the 3 a side that touch it. A Gaussian is
 * a product over the axes, so they are summed along x, then y, then z, and neighbouring targets
 * share the partial sums: 27 small products a cell, where one source at a time would take 189 large
 * ones.
 *
 * A partial sum keeps apart the sources that touch the target along every axis so far. Taking the
 * whole cube and subtracting its core would let a heavy particle's own term swamp the rest. */
#include "methods/tree/far.h"

#include "methods/tree/gaussians.h"

enum { WINDOW = 2 * RS_REACH, TOUCHING = 0, APART = 1 };

/* The two kinds of a partial sum, each NULL if it has no sources. */
typedef struct {
    const double *kind[2];
} partial_sum;

typedef struct {
    const rs_far_sweep *sweep;
    int dim;
    int64_t x, first_y, end_y, first_z, last_z; /* of its targets */
    double *product, *along_y, *along_x;        /* scratch */
    size_t tensor_doubles;
} job;

/* Places [first, first + count) along an axis. */
typedef struct {
    int64_t first;
    int count;
} window;

/* The children of the place's parent, and of `reach` parents on either side. */
static window family(const job *j, int axis, int64_t place, int reach) {
    return axis < j->dim ? (window){place - (place & 1) - 2 * reach, 2 + 4 * reach}
                         : (window){0, 1};
}

static size_t tensor_doubles(const rs_expansions *expansions) {
    const int terms = expansions->field_terms;
    return (size_t)terms * rs_padded(terms * rs_terms_along(expansions, 2, terms));
}

size_t rs_far_scratch(const rs_far_sweep *sweep) {
    return (3 + 2 * WINDOW * sweep->translation_count) * tensor_doubles(sweep->expansions);
}

/* The shape of a partial sum that is ready for `axis`. The last has the rows of a field. */
static rs_shape shape_before(const job *j, const rs_translation *translation, int axis) {
    const rs_expansions *e = j->sweep->expansions;
    const int moments = translation->moment_terms, field = translation->field_terms;
    if (axis == 0)
        return e->moments;
    if (axis == 1)
        return (rs_shape){{rs_terms_along(e, 1, moments), rs_terms_along(e, 2, moments), field}};
    return (rs_shape){{rs_terms_along(e, 2, moments), field, e->field.size[2]}};
}

static rs_product start_product(const job *j, const rs_translation *translation, int axis,
                                double *out) {
    const rs_expansions *e = j->sweep->expansions;
    return rs_tensor_product(rs_terms_along(e, axis, translation->field_terms),
                             rs_terms_along(e, axis, translation->moment_terms),
                             shape_before(j, translation, axis), out);
}

/* Adds the terms by which a partial sum, `offset` places back, feeds one of this kind. */
static void add_terms(const job *j, const rs_translation *translation, int axis, int64_t offset,
                      partial_sum from, int kind, rs_product *product) {
    static const double one = 1;
    const double *matrix = axis < j->dim ? translation->by_offset[RS_REACH + offset].at[0] : &one;
    if (from.kind[TOUCHING] && (llabs(offset) > 1) == (kind == APART))
        rs_product_add_term(product, matrix, from.kind[TOUCHING]);
    if (from.kind[APART] && kind == APART)
        rs_product_add_term(product, matrix, from.kind[APART]);
}

static void multiply(job *j, const rs_product *product) {
    j->sweep->expansions->rules->multiply(product);
    rs_meter_add(j->sweep->expansions->rules->near.meter,
                 product->terms * product->rows * product->depth * product->width);
}

/* Sums the window around `place` along x or y, into the two tensors at `out`. */
static partial_sum sum_along(job *j, const rs_translation *translation, int axis, int64_t place,
                             const partial_sum sources[WINDOW], double *out) {
    const window from = family(j, axis, place, 1);
    const rs_shape next = shape_before(j, translation, axis + 1);
    partial_sum sum = {{NULL, NULL}};
    /* After the last axis, what still touches belongs to the near field. */
    for (int kind = axis + 1 < j->dim ? TOUCHING : APART; kind <= APART; kind++) {
        rs_product product = start_product(j, translation, axis, j->product);
        for (int i = 0; i < from.count; i++)
            add_terms(j, translation, axis, place - from.first - i, sources[i], kind, &product);
        if (!product.terms)
            continue;
        rs_shape shape = shape_before(j, translation, axis);
        shape.size[0] = product.rows;
        product.width = next.size[0] * shape.size[2];
        multiply(j, &product);
        double *tensor = out + kind * j->tensor_doubles;
        rs_tensor_rotate(j->product, shape, axis == 0 ? translation->height : 1, tensor, next);
        sum.kind[kind] = tensor;
    }
    return sum;
}

static void add_along_z(job *j, const rs_translation *translation, int64_t offset, partial_sum sum,
                        double *field) {
    rs_product product = start_product(j, translation, 2, field);
    product.out_step = rs_shape_step(j->sweep->expansions->field);
    product.adds = true;
    add_terms(j, translation, 2, offset, sum, APART, &product);
    if (product.terms)
        multiply(j, &product);
}

static const rs_cell *cell_at(const job *j, int64_t x, int64_t y, int64_t z) {
    return rs_level_find(j->sweep->level, (const int64_t[]){x, y, z});
}

/* The fields at this y that sources at this z reach. False if there are none. */
static bool find_fields(const job *j, int64_t y, int64_t z, double *fields[WINDOW]) {
    const window along_z = family(j, 2, z, 1);
    bool any = false;
    for (int i = 0; i < along_z.count; i++) {
        const int64_t own_z = along_z.first + i;
        const rs_cell *cell =
            own_z >= j->first_z && own_z <= (j->last_z | 1) ? cell_at(j, j->x, y, own_z) : NULL;
        fields[i] = cell ? cell->field : NULL;
        any |= fields[i] != NULL;
    }
    return any;
}

static void find_moments(const job *j, int64_t y, int64_t z, partial_sum moments[WINDOW]) {
    const window along_x = family(j, 0, j->x, 1);
    for (int i = 0; i < along_x.count; i++) {
        const rs_cell *cell = cell_at(j, along_x.first + i, y, z);
        moments[i] = (partial_sum){{cell ? cell->moments : NULL, NULL}};
    }
}

/* The sums along x for the last WINDOW places of y, by translation. */
typedef struct {
    partial_sum sums[RS_MAX_GAUSSIANS + 1][WINDOW];
    int64_t end_y;
} recent_sums;

/* From the sources at one z to the targets in one family along y. The translations are the inner
 * loop, so that the cells' expansions stay in cache through them all. */
static void sweep_family(job *j, window ys, int64_t z, recent_sums *recent) {
    double *fields[2][WINDOW] = {{NULL}};
    bool wanted[2] = {false, false};
    for (int k = 0; k < ys.count; k++)
        wanted[k] = find_fields(j, ys.first + k, z, fields[k]);
    if (!wanted[0] && !wanted[1])
        return;

    const window from = family(j, 1, ys.first, 1), along_z = family(j, 2, z, 1);
    const int known = recent->end_y > from.first ? (int)(recent->end_y - from.first) : 0;
    partial_sum moments[WINDOW][WINDOW] = {0};
    for (int i = known; i < from.count; i++)
        find_moments(j, from.first + i, z, moments[i]);
    recent->end_y = from.first + from.count;

    for (int g = 0; g < j->sweep->translation_count; g++) {
        const rs_translation *translation = &j->sweep->translations[g];
        partial_sum along_x[WINDOW] = {0};
        for (int i = 0; i < from.count; i++) {
            const size_t slot = (from.first + i + WINDOW) % WINDOW;
            double *out = j->along_x + 2 * ((size_t)g * WINDOW + slot) * j->tensor_doubles;
            if (i >= known)
                recent->sums[g][slot] = sum_along(j, translation, 0, j->x, moments[i], out);
            along_x[i] = recent->sums[g][slot];
        }
        for (int k = 0; k < ys.count; k++) {
            if (!wanted[k])
                continue;
            const partial_sum sum = sum_along(j, translation, 1, ys.first + k, along_x, j->along_y);
            for (int i = 0; i < along_z.count; i++)
                if (fields[k][i])
                    add_along_z(j, translation, along_z.first + i - z, sum, fields[k][i]);
        }
    }
}

/* The job's first cell in the family of this z, or NULL. */
static const rs_cell *first_in_family(const job *j, int64_t z) {
    const window zs = family(j, 2, z, 0);
    const rs_cell *cell = NULL;
    for (int i = 0; i < zs.count; i++)
        for (int64_t y = j->first_y; !cell && y < j->end_y; y++)
            cell = cell_at(j, j->x, y, zs.first + i);
    return cell;
}

void rs_far_job(const rs_far_sweep *sweep, const rs_cell *cell, double *scratch) {
    const int dim = sweep->expansions->rules->dim, band = dim > 1 ? sweep->band : 1;
    const int64_t first_y = cell->place[1] / band * band;
    const size_t doubles = tensor_doubles(sweep->expansions);
    job j = {sweep,
             dim,
             cell->place[0],
             first_y,
             first_y + band,
             cell->place[2],
             cell->place[2],
             scratch,
             scratch + doubles,
             scratch + 3 * doubles,
             doubles};
    if (first_in_family(&j, j.first_z) != cell || (dim == 3 && first_in_family(&j, j.first_z - 2)))
        return;
    while (dim == 3 && first_in_family(&j, j.last_z + 2))
        j.last_z += 2;

    const window last = family(&j, 2, j.last_z, 1);
    for (int64_t z = family(&j, 2, j.first_z, 1).first; z < last.first + last.count; z++) {
        recent_sums recent;
        recent.end_y = j.first_y - WINDOW; /* none are known */
        for (int64_t y = j.first_y; z >= 0 && y < j.end_y; y += 2)
            sweep_family(&j, family(&j, 1, y, 0), z, &recent);
    }
}
