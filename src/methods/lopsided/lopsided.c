/* The few are the rows and the many are the columns, so every lane and thread has work. The many
 * are packed a block at a time, on the stack of the thread that needs them. */
#include "methods/lopsided/lopsided.h"

#include "methods/task.h"

/* Enough that handing out and committing jobs costs nothing. */
enum { MIN_JOB_PAIRS = 1 << 16 };

typedef struct {
    const rs_rules *rules;
    const rs_packed *few;
    const rs_side *many;
    size_t job_blocks, jobs;
    rs_watch *watch;
} stream;

/* Sums one block of the many against the few, whose field (or NULL) is added to. */
static void sum_block(const stream *s, size_t block, rs_tile_field *few_field) {
    rs_tile tiles[RS_BLOCK_TILES];
    rs_tile_field field[RS_BLOCK_TILES];
    const size_t first = block * RS_BLOCK_TILES, left = s->many->count - block * RS_BLOCK;
    const rs_span columns = {tiles, NULL, left < RS_BLOCK ? left : RS_BLOCK,
                             rs_side_receives(s->many) ? field : NULL};
    const size_t tile_count = rs_tiles_for(columns.count);
    for (size_t t = 0; t < tile_count; t++)
        rs_pack_tile(s->many, NULL, first + t, s->rules, &tiles[t]);
    if (columns.field)
        rs_fields_clear(field, tile_count, s->rules->parts);

    const rs_span rows = {s->few->tiles, NULL, s->few->side.count, few_field};
    rs_spans_interact(s->rules, &rows, &columns);
    for (size_t t = 0; columns.field && t < tile_count; t++)
        rs_unpack_tile(s->many, NULL, first + t, s->rules, &field[t], NULL);
}

static void sum_job(void *context, size_t job) {
    const stream *s = context;
    const rs_packed *few = s->few;
    const size_t tiles = few->sum ? few->tile_count : 0;
    const int parts = s->rules->parts;
    rs_tile_field terms[RS_BLOCK_TILES], sum[RS_BLOCK_TILES], lost[RS_BLOCK_TILES];
    rs_fields_clear(sum, tiles, parts);
    rs_fields_clear(lost, tiles, parts);

    for (size_t block = job * s->job_blocks;
         block < (job + 1) * s->job_blocks && block * RS_BLOCK < s->many->count &&
         !rs_watch_cancelled(s->watch);
         block++) {
        rs_fields_clear(terms, tiles, parts);
        sum_block(s, block, few->sum ? terms : NULL);
        s->rules->add_fields(sum, lost, terms, tiles, parts);
    }
    if (few->sum) {
        rs_turn_await(few->turns, job);
        s->rules->add_fields(few->sum, few->lost, sum, tiles, parts);
        s->rules->add_fields(few->sum, few->lost, lost, tiles, parts);
        rs_turn_pass(few->turns, job);
    }
    rs_watch_advance(s->watch, 1 / (double)s->jobs);
}

static regsum_status run(const rs_task *task) {
    const bool few_targets = task->targets.count < task->sources.count;
    const rs_side *few = few_targets ? &task->targets : &task->sources;
    const rs_side *many = few_targets ? &task->sources : &task->targets;
    rs_packed packed;
    if (!rs_pack(&packed, task->memory, few, &task->rules, false, 1))
        return REGSUM_ERROR_MEMORY;

    const size_t job_blocks = 1 + MIN_JOB_PAIRS / ((few->count + 8) * RS_BLOCK);
    const size_t jobs = (many->count + job_blocks * RS_BLOCK - 1) / (job_blocks * RS_BLOCK);
    rs_team_run(task->threads, jobs, sum_job,
                &(stream){&task->rules, &packed, many, job_blocks, jobs, task->watch});
    if (!rs_watch_cancelled(task->watch))
        rs_unpack(&packed, &task->rules, 1);
    return rs_watch_status(task->watch);
}

const rs_method rs_lopsided_method = {
    .name = "lopsided",
    .summary = "streams the long side past the short one, unsorted",
    .serves = rs_problem_is_lopsided,
    .run = run,
};
