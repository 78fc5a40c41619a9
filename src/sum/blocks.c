/* A job sums one block of sources against one block of targets into scratch, then adds that to the
 * blocks' totals. Each block takes its partners in index order, so the bits do not depend on the
 * threads. Jobs are handed out by anti-diagonals of the (source, target) grid: those on one share
 * no block, and wait only for the one before. */
#include "sum/task.h"

typedef struct {
    const rs_rules *rules;
    const rs_packed *sources, *targets; /* the same in a self sum, which takes source <= target */
    size_t block_tiles, source_blocks, target_blocks;
    atomic_size_t next_job;
} grid;

/* Large blocks cost less to commit, but there must be jobs enough to share out. */
static size_t block_tiles_for(size_t tiles, size_t most) {
    const size_t wanted = tiles >= 128 ? 8 : tiles >= 24 ? 4 : 2;
    return wanted < most ? wanted : most;
}

static rs_span block_span(const grid *g, const rs_packed *packed, size_t block,
                          rs_tile_field *scratch) {
    rs_span span = rs_packed_span(
        packed, (rs_tile_range){block * g->block_tiles, (block + 1) * g->block_tiles});
    if (packed->sum) {
        span.field = scratch;
        rs_fields_clear(scratch, rs_tiles_for(span.count), g->rules->parts);
    }
    return span;
}

static void commit(const grid *g, const rs_packed *packed, size_t block, size_t partner,
                   const rs_span *span) {
    if (!span->field)
        return;
    const size_t first = block * g->block_tiles;
    rs_turn_await(&packed->turns[first], partner);
    g->rules->add_fields(&packed->sum[first], &packed->lost[first], span->field,
                         rs_tiles_for(span->count), g->rules->parts);
    rs_turn_pass(&packed->turns[first], partner);
}

static double sum_block_pair(const grid *g, size_t source, size_t target) {
    rs_tile_field scratch[2][RS_BLOCK_TILES];
    const bool diagonal = g->sources == g->targets && source == target;
    const rs_span rows = block_span(g, g->sources, source, scratch[0]);
    const rs_span columns = diagonal ? rows : block_span(g, g->targets, target, scratch[1]);
    const double multiplies = rs_spans_interact(g->rules, &rows, &columns);
    commit(g, g->sources, source, target, &rows);
    if (!diagonal)
        commit(g, g->targets, target, source, &columns);
    return multiplies;
}

/* Each thread walks the anti-diagonals, and takes the next job that no other has. */
static double work(void *context, size_t thread) {
    (void)thread;
    grid *g = context;
    double multiplies = 0;
    size_t job = g->next_job++, jobs_before = 0;
    for (size_t diagonal = 0; diagonal + 1 < g->source_blocks + g->target_blocks; diagonal++) {
        const size_t first = diagonal < g->target_blocks ? 0 : diagonal + 1 - g->target_blocks;
        const size_t reach = g->sources == g->targets ? diagonal / 2 : diagonal;
        const size_t jobs = (reach < g->source_blocks ? reach + 1 : g->source_blocks) - first;
        for (; job < jobs_before + jobs; job = g->next_job++) {
            const size_t source = first + job - jobs_before;
            multiplies += sum_block_pair(g, source, diagonal - source);
        }
        jobs_before += jobs;
    }
    return multiplies;
}

bool rs_sum_blocks(rs_task *task) {
    rs_packed *sources = &task->packed[0], *targets = &task->packed[!task->self];
    if (!rs_pack(sources, &task->sources, &task->rules, task->sorted, task->threads) ||
        (!task->self &&
         !rs_pack(targets, &task->targets, &task->rules, task->sorted, task->threads)))
        return false;

    const size_t tiles =
        block_tiles_for((sources->tile_count + targets->tile_count) / 2, task->block_tiles);
    grid g = {&task->rules,
              sources,
              targets,
              tiles,
              (sources->tile_count + tiles - 1) / tiles,
              (targets->tile_count + tiles - 1) / tiles,
              0};
    task->multiplies = rs_team_run(task->threads, task->threads, work, &g);

    rs_unpack(sources, &task->rules, task->threads);
    if (!task->self)
        rs_unpack(targets, &task->rules, task->threads);
    return true;
}
