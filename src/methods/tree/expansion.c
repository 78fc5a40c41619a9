#include "methods/tree/expansion.h"

#include <math.h>

/* One axis' polynomials and their derivatives, at a tile's particles. */
typedef struct {
    alignas(64) double value[RS_MAX_TERMS][RS_TILE];
    double slope[RS_MAX_TERMS][RS_TILE];
} basis;

/* The parent's coordinate is (x + side) / 2, and 2 x T_j = T_j+1 + T_|j-1|. */
static void init_halving(int terms, double side, rs_matrix *to_parent, rs_matrix *to_child) {
    *to_parent = (rs_matrix){{{1}, {side / 2, 0.5}}};
    for (int k = 2; k < terms; k++)
        for (int j = 0; j < k; j++) {
            const double last = to_parent->at[k - 1][j];
            to_parent->at[k][j] += side * last - to_parent->at[k - 2][j];
            to_parent->at[k][j + 1] += last / 2;
            to_parent->at[k][abs(j - 1)] += last / 2;
        }
    for (int k = 0; k < RS_MAX_TERMS; k++)
        for (int j = 0; j < RS_MAX_TERMS; j++)
            to_child->at[j][k] = to_parent->at[k][j];
}

/* With p moments an axis, and two more terms of the field since it is differentiated, the worst
 * pair (in facing corners, a cell apart) errs by 6.5 / 4^p. That gets 0.6 of the tolerance. */
void rs_expansions_init(rs_expansions *expansions, const rs_rules *rules, double tolerance) {
    const int terms = (int)fmax(4, ceil(log(6.5 / (0.6 * tolerance)) / log(4)));
    expansions->rules = rules;
    expansions->moment_terms = terms;
    expansions->field_terms = terms + 2;
    for (int axis = 0; axis < 3; axis++) {
        expansions->moments.size[axis] = rs_terms_along(expansions, axis, terms);
        expansions->field.size[(axis + 1) % 3] = rs_terms_along(expansions, axis, terms + 2);
    }
    for (int half = 0; half < 2; half++)
        init_halving(terms + 2, half ? 1 : -1, &expansions->to_parent[half],
                     &expansions->to_child[half]);
}

static size_t plane_doubles(const rs_expansions *expansions) {
    return rs_padded(expansions->field_terms * expansions->field_terms);
}

size_t rs_expansions_scratch(const rs_expansions *expansions) {
    return 3 * sizeof(basis) / sizeof(double) + RS_TILE * plane_doubles(expansions);
}

/* Applies a half's matrix along each axis, `first_axis` being the tensor's first index. */
static void add_halved(const rs_expansions *expansions, const rs_matrix halves[2],
                       const rs_cell *child, rs_shape shape, int first_axis, const double *in,
                       double *out, double *scratch) {
    double *applied = scratch, *rotated = scratch + RS_MAX_TERMS * plane_doubles(expansions);
    for (int turn = 0; turn < 3; turn++) {
        const int terms = shape.size[0];
        rs_product product = rs_tensor_product(terms, terms, shape, applied);
        rs_product_add_term(&product, halves[child->place[(first_axis + turn) % 3] % 2].at[0], in);
        expansions->rules->multiply(&product);
        rs_tensor_rotate(applied, shape, 1, rotated, rs_shape_rotated(shape));
        shape = rs_shape_rotated(shape);
        in = rotated;
    }
    for (size_t i = 0; i < rs_shape_doubles(shape); i++)
        out[i] += rotated[i];
}

void rs_moments_add_child(const rs_expansions *expansions, const rs_cell *child, double *scratch) {
    add_halved(expansions, expansions->to_parent, child, expansions->moments, 0, child->moments,
               child->parent->moments, scratch);
}

void rs_field_add_parent(const rs_expansions *expansions, const rs_cell *cell, double *scratch) {
    add_halved(expansions, expansions->to_child, cell, expansions->field, 2, cell->parent->field,
               cell->field, scratch);
}

/* T_k+1 = 2 x T_k - T_k-1 */
static void evaluate(const rs_cell *cell, double half_width, const rs_tile *tile, int axis,
                     int terms, bool with_slopes, basis *b) {
    for (int i = 0; i < RS_TILE; i++) {
        b->value[0][i] = 1;
        b->slope[0][i] = 0;
    }
    const double scale = 1 / half_width, centre = cell->centre[axis], below = cell->below[axis];
    for (int i = 0; terms > 1 && i < RS_TILE; i++) {
        b->value[1][i] = (tile->x[axis][i] - centre - below) * scale;
        b->slope[1][i] = scale;
    }
    for (int k = 2; k < terms; k++)
        for (int i = 0; i < RS_TILE; i++)
            b->value[k][i] = 2 * b->value[1][i] * b->value[k - 1][i] - b->value[k - 2][i];
    for (int k = 2; with_slopes && k < terms; k++)
        for (int i = 0; i < RS_TILE; i++)
            b->slope[k][i] =
                2 * (scale * b->value[k - 1][i] + b->value[1][i] * b->slope[k - 1][i]) -
                b->slope[k - 2][i];
}

/* A row for each particle: q T_b(y) T_c(z). */
static void fill_planes(const basis bases[3], const double *q, int count, rs_shape shape,
                        double *restrict planes) {
    const int step = rs_shape_step(shape);
    for (int i = 0; i < count; i++, planes += step) {
        double along_z[RS_MAX_TERMS];
        for (int c = 0; c < shape.size[2]; c++)
            along_z[c] = q[i] * bases[2].value[c][i];
        for (int b = 0; b < shape.size[1]; b++)
            for (int c = 0; c < shape.size[2]; c++)
                planes[b * shape.size[2] + c] = bases[1].value[b][i] * along_z[c];
        for (int rest = shape.size[1] * shape.size[2]; rest < step; rest++)
            planes[rest] = 0;
    }
}

void rs_moments_add_span(const rs_expansions *expansions, const rs_cell *cell, double half_width,
                         const rs_span *span, double *scratch) {
    const rs_shape shape = expansions->moments;
    basis *bases = (basis *)scratch;
    double *planes = (double *)&bases[3];
    for (size_t t = 0; t < rs_tiles_for(span->count); t++) {
        const int count = rs_tile_count(span->count, t);
        for (int axis = 0; axis < 3; axis++)
            evaluate(cell, half_width, &span->tiles[t], axis, shape.size[axis], false,
                     &bases[axis]);
        fill_planes(bases, span->tiles[t].q, count, shape, planes);
        rs_product product = rs_tensor_product(shape.size[0], count, shape, cell->moments);
        product.left_step = RS_TILE;
        product.adds = true;
        rs_product_add_term(&product, bases[0].value[0], planes);
        expansions->rules->multiply(&product);
    }
}

/* Adds the field's terms in T_c(z). `along_y` has them summed over b, and then their slopes. */
static void add_layer(const rs_rules *rules, const basis bases[3], int c, int terms, int count,
                      const basis *along_y, rs_tile_field *field) {
    const rs_series *series = rules->near.series;
    const double to_potential = series->gradient_factor / series->potential_factor;
    enum { STRIP = 8 };
    for (int first = 0; first < count; first += STRIP) {
        double value[STRIP] = {0}, by_x[STRIP] = {0}, by_y[STRIP] = {0};
        for (int a = 0; a < terms; a++)
            for (int i = 0; i < STRIP; i++) {
                value[i] += bases[0].value[a][first + i] * along_y->value[a][first + i];
                by_x[i] += bases[0].slope[a][first + i] * along_y->value[a][first + i];
                by_y[i] += bases[0].value[a][first + i] * along_y->slope[a][first + i];
            }
        const double *z = &bases[2].value[c][first], *z_slope = &bases[2].slope[c][first];
        const double *const factors[4][2] = {{by_x, z}, {by_y, z}, {value, z_slope}, {value, z}};
        for (int part = 0; part < rules->parts; part++) {
            const double *const *pair = factors[part < rules->dim ? part : 3];
            const double scale = part < rules->dim ? 1 : to_potential;
            for (int i = 0; i < STRIP; i++)
                field->part[part][first + i] += scale * pair[0][i] * pair[1][i];
        }
    }
}

void rs_field_add_to_span(const rs_expansions *expansions, const rs_cell *cell, double half_width,
                          const rs_span *span, double *scratch) {
    const rs_shape shape = expansions->field;
    basis *bases = (basis *)scratch, along_y;
    for (size_t t = 0; t < rs_tiles_for(span->count); t++) {
        const int count = rs_tile_count(span->count, t);
        for (int axis = 0; axis < 3; axis++)
            evaluate(cell, half_width, &span->tiles[t], axis, shape.size[(axis + 1) % 3], true,
                     &bases[axis]);
        for (int c = 0; c < shape.size[0]; c++) {
            for (int slopes = 0; slopes < 2; slopes++) {
                rs_product product = {.rows = shape.size[1],
                                      .depth = shape.size[2],
                                      .width = rs_padded(count),
                                      .left_step = shape.size[2],
                                      .right_step = RS_TILE,
                                      .out_step = RS_TILE,
                                      .out = slopes ? along_y.slope[0] : along_y.value[0]};
                rs_product_add_term(&product, &cell->field[c * rs_shape_step(shape)],
                                    slopes ? bases[1].slope[0] : bases[1].value[0]);
                expansions->rules->multiply(&product);
            }
            add_layer(expansions->rules, bases, c, shape.size[1], count, &along_y, &span->field[t]);
        }
    }
}
