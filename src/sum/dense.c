/* Weights that do not factor. The matrix need not be symmetric, so each tile of rows meets every
 * tile of columns and alone receives. */
#include "sum/task.h"

typedef struct {
    const rs_rules *rules;
    const rs_packed *packed;
    const double *weights;
} matrix_sum;

/* One tile of the matrix, scaled, with zeros on the diagonal and past the last column. */
static void copy_panel(const matrix_sum *m, size_t row, size_t column,
                       double panel[RS_TILE][RS_TILE]) {
    const size_t count = m->packed->side.count;
    const int columns = rs_tile_count(count, column);
    const double scale = m->rules->weight_scale;
    for (int i = 0; i < rs_tile_count(count, row); i++) {
        const double *weights = &m->weights[(row * RS_TILE + i) * count + column * RS_TILE];
        for (int k = 0; k < columns; k++)
            panel[i][k] = weights[k] * scale;
        for (int k = columns; k < RS_TILE; k++)
            panel[i][k] = 0;
        if (row == column)
            panel[i][i] = 0;
    }
}

static double sum_row(void *context, size_t row) {
    const matrix_sum *m = context;
    const rs_rules *rules = m->rules;
    const rs_packed *packed = m->packed;
    rs_loop *loop = rs_rules_loop(rules, rules->near.softening);
    alignas(64) double panel[RS_TILE][RS_TILE];
    rs_tile_field terms;

    double multiplies = 0;
    for (size_t column = 0; column < packed->tile_count; column++) {
        copy_panel(m, row, column, panel);
        rs_fields_clear(&terms, 1, rules->parts);
        multiplies +=
            loop(&rules->near, &(rs_tile_pair){
                                   .rows = &packed->tiles[row],
                                   .columns = &packed->tiles[column],
                                   .row_count = rs_tile_count(packed->side.count, row),
                                   .column_count = rs_tile_count(packed->side.count, column),
                                   .row_field = &terms,
                                   .dense = panel[0],
                               });
        rules->add_fields(&packed->sum[row], &packed->lost[row], &terms, 1, rules->parts);
    }
    return multiplies;
}

bool rs_sum_dense(rs_task *task, const double *weights) {
    rs_side side = task->sources;
    side.q = NULL;
    if (!rs_pack(task->packed, &side, &task->rules, false, task->threads))
        return false;
    task->multiplies = rs_team_run(task->threads, task->packed->tile_count, sum_row,
                                   &(matrix_sum){&task->rules, task->packed, weights});
    rs_unpack(task->packed, &task->rules, task->threads);
    return true;
}
