/* Weights that do not factor. The matrix need not be symmetric, so each tile of rows meets every
 * tile of columns and alone receives. */
#include "methods/dense/dense.h"

#include "methods/task.h"

typedef struct {
    const rs_rules *rules;
    const rs_packed *packed;
    const double *weights;
    rs_watch *watch;
    double (*panels)[RS_TILE][RS_TILE]; /* one for each thread */
} matrix_sum;

/* One tile of the matrix, scaled, with zeros on the diagonal and past the last column. */
static void copy_panel(const matrix_sum *m, size_t row, size_t column,
                       double panel[RS_TILE][RS_TILE]) {
    const size_t count = m->packed->side.count;
    const int columns = rs_tile_count(count, column);
    const double scale = m->rules->weight_scale[0];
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

static void sum_row(void *context, size_t row) {
    const matrix_sum *m = context;
    const rs_rules *rules = m->rules;
    const rs_packed *packed = m->packed;
    rs_loop *loop = rs_rules_loop(rules, rules->near.softening);
    double(*panel)[RS_TILE] = m->panels[rs_team_member()];
    rs_tile_field terms;

    for (size_t column = 0; column < packed->tile_count; column++) {
        copy_panel(m, row, column, panel);
        rs_fields_clear(&terms, 1, rules->parts);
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
    rs_watch_advance(m->watch, 1 / (double)packed->tile_count);
}

static regsum_status run(const rs_task *task) {
    rs_packed packed;
    void *panels =
        rs_buffer_reserve(&task->memory[1], task->threads, sizeof(double[RS_TILE][RS_TILE]));
    if (!panels ||
        !rs_pack(&packed, task->memory, &task->sources, &task->rules, false, task->threads))
        return REGSUM_ERROR_MEMORY;
    rs_team_run_watched(task->threads, packed.tile_count, sum_row,
                        &(matrix_sum){&task->rules, &packed, task->dense, task->watch, panels},
                        task->watch);
    if (!rs_watch_cancelled(task->watch))
        rs_unpack(&packed, &task->rules, task->threads);
    return rs_watch_status(task->watch);
}

static void count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                       rs_work *work) {
    (void)isa;
    const double count = (double)problem->sources;
    rs_work_add_pairs(work, problem, radial, (rs_pair_mix){count * count, 1, 1, 0, 1, false});
    work->of[RS_WORK_PARTICLE] = count;
    work->of[RS_WORK_TEAM] = rs_team_starts(count);
    work->jobs = (double)rs_tiles_for(problem->sources);
}

const rs_method rs_dense_method = {
    .name = "dense",
    .summary = "takes a matrix of weights a tile at a time",
    .supports = RS_DENSE,
    .needs = RS_DENSE,
    .count_work = count_work,
    .run = run,
};
