#include "methods/tree/ewald_loop.h"

#include "kernels/exact/ewald.h"

rs_ewald_kernel rs_ewald_kernel_on(const rs_tree *tree, int level) {
    rs_ewald_kernel ewald = {tree->task->rules.near, &tree->task->rules, {0}};
    for (int axis = 0; axis < tree->dim; axis++)
        if (rs_axis_is_collapsed(tree->levels[level].cells[axis]))
            ewald.periods[axis] = tree->task->problem.physics.box[axis];
    return ewald;
}

/* One of a pair. Its field is NULL if it receives nothing. */
typedef struct {
    const rs_tile *tile;
    rs_tile_field *field;
    int place;
} particle;

static double eps_between(const rs_rules *rules, particle a, particle b) {
    if (!rules->near.with_widths)
        return rules->near.series->eps;
    const double softening = a.tile[RS_WIDTH_LAYER].q[a.place] + b.tile[RS_WIDTH_LAYER].q[b.place];
    return softening > RS_LEAST_SOFTENING ? sqrt(softening) / rules->length_scale : 0;
}

static bool feels(const rs_rules *rules, particle to, particle from) {
    bool any = false;
    for (int set = 0; to.field && set < rules->sets; set++)
        any |= from.tile[set].q[from.place] != 0;
    return any;
}

/* In the loops' units. The gradient is odd in the offset, and the rest are even. */
static void add_term(const rs_rules *rules, particle to, particle from, const rs_pair_field *term,
                     double sign) {
    for (int set = 0; to.field && set < rules->sets; set++) {
        const double q = from.tile[set].q[from.place] / rules->weight_scale[set];
        for (int a = 0; a < rules->dim; a++)
            to.field[set].part[a][to.place] +=
                sign * q * term->gradient[a] / rules->gradient_scale[set];
        if (rules->near.with_potential)
            to.field[set].part[rules->dim][to.place] +=
                q * term->value / rules->potential_scale[set];
        for (int a = 0; rules->near.with_hessian && a < rules->dim; a++)
            for (int b = a; b < rules->dim; b++) {
                double *part = a == b ? to.field[RS_DIAGONAL_LAYER].part[a]
                                      : to.field[RS_OFF_DIAGONAL_LAYER].part[a + b - 1];
                part[to.place] += q * term->hessian[a][b] / rules->hessian_scale;
            }
    }
}

static void add_pair(const rs_ewald_kernel *ewald, particle row, particle column, bool is_own) {
    const rs_rules *rules = ewald->rules;
    if (!feels(rules, row, column) && !feels(rules, column, row))
        return;
    const double eps = eps_between(rules, row, column);
    double offset[3] = {0}, u = eps * eps;
    for (int a = 0; a < rules->dim; a++) {
        offset[a] = rs_nearest_offset(row.tile->x[a][row.place] / rules->length_scale,
                                      column.tile->x[a][column.place] / rules->length_scale,
                                      ewald->periods[a]);
        u += offset[a] * offset[a];
    }
    const rs_physics *physics = &rules->near.series->physics;
    const rs_pair_field term =
        rs_ewald_pair(rules->dim, physics->kernel.order, eps, physics->screening, ewald->periods,
                      offset, is_own || u == 0);
    add_term(rules, row, column, &term, 1);
    if (!is_own)
        add_term(rules, column, row, &term, -1);
}

void rs_ewald_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    const rs_ewald_kernel *ewald = (const rs_ewald_kernel *)kernel;
    const bool meets_itself = pair->rows == pair->columns;
    for (int i = 0; i < pair->row_count; i++)
        for (int j = meets_itself ? i : 0; j < pair->column_count; j++) {
            const size_t tile = j / RS_TILE;
            const particle column = {
                &pair->columns[tile * kernel->tile_layers],
                pair->column_field ? &pair->column_field[tile * kernel->field_layers] : NULL,
                j % RS_TILE};
            add_pair(ewald, (particle){pair->rows, pair->row_field, i}, column,
                     meets_itself && i == j);
        }
}
