/* The few are the rows and the many are the columns, so every lane and thread has work. The many
 * are packed a block at a time, in the scratch of the thread that needs them. */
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
    char *scratch; /* for each thread, scratch_bytes */
} stream;

/* A block of the many with its field, and the few's field from that block and from the job. */
typedef struct {
    rs_tile *tiles;
    rs_tile_field *field, *terms, *sum, *lost;
} workspace;

static size_t scratch_bytes(const rs_rules *rules) {
    return RS_BLOCK_TILES *
           (rules->tile_layers * sizeof(rs_tile) + rules->field_layers * sizeof(rs_tile_field) * 4);
}

static workspace workspace_of(const stream *s) {
    const size_t tiles = (size_t)RS_BLOCK_TILES * s->rules->field_layers;
    char *cursor = s->scratch + rs_team_member() * scratch_bytes(s->rules);
    rs_tile_field *fields = rs_carve(&cursor, 4 * tiles * sizeof *fields);
    return (workspace){(rs_tile *)cursor, fields, fields + tiles, fields + 2 * tiles,
                       fields + 3 * tiles};
}

/* Sums one block of the many against the few, whose field (or NULL) is added to. */
static void sum_block(const stream *s, const workspace *w, size_t block, rs_tile_field *few_field) {
    const size_t tile_layers = s->rules->tile_layers, field_layers = s->rules->field_layers;
    const size_t first = block * RS_BLOCK_TILES, left = s->many->count - block * RS_BLOCK;
    const rs_span columns = {w->tiles, NULL, left < RS_BLOCK ? left : RS_BLOCK,
                             rs_side_receives(s->many) ? w->field : NULL};
    const size_t tile_count = rs_tiles_for(columns.count);
    for (size_t t = 0; t < tile_count; t++)
        rs_pack_tile(s->many, rs_places_of(NULL, s->many->count, first + t), s->rules,
                     &w->tiles[t * tile_layers]);
    if (columns.field)
        rs_fields_clear(w->field, tile_count * field_layers, s->rules->parts);

    const rs_span rows = {s->few->tiles, NULL, s->few->side.count, few_field};
    rs_spans_interact(s->rules, &rows, &columns);
    for (size_t t = 0; columns.field && t < tile_count; t++)
        rs_unpack_tile(s->many, rs_places_of(NULL, s->many->count, first + t), s->rules,
                       &w->field[t * field_layers], NULL);
}

static void sum_job(void *context, size_t job) {
    const stream *s = context;
    const workspace w = workspace_of(s);
    const rs_packed *few = s->few;
    const size_t tiles = few->sum ? few->tile_count * few->field_layers : 0;
    const int parts = s->rules->parts;
    rs_fields_clear(w.sum, tiles, parts);
    rs_fields_clear(w.lost, tiles, parts);

    for (size_t block = job * s->job_blocks;
         block < (job + 1) * s->job_blocks && block * RS_BLOCK < s->many->count; block++) {
        rs_fields_clear(w.terms, tiles, parts);
        sum_block(s, &w, block, few->sum ? w.terms : NULL);
        s->rules->add_fields(w.sum, w.lost, w.terms, tiles, parts);
    }
    if (few->sum) {
        rs_turn_await(few->turns, job);
        s->rules->add_fields(few->sum, few->lost, w.sum, tiles, parts);
        s->rules->add_fields(few->sum, few->lost, w.lost, tiles, parts);
        rs_turn_pass(few->turns, job);
    }
    rs_watch_advance(s->watch, 1 / (double)s->jobs);
}

static regsum_status run(const rs_task *task) {
    const bool few_targets = task->targets.count < task->sources.count;
    const rs_side *few = few_targets ? &task->targets : &task->sources;
    const rs_side *many = few_targets ? &task->sources : &task->targets;
    const size_t job_blocks = 1 + MIN_JOB_PAIRS / ((few->count + 8) * RS_BLOCK);
    const size_t jobs = (many->count + job_blocks * RS_BLOCK - 1) / (job_blocks * RS_BLOCK);
    const int threads = jobs > 1 ? task->threads : 1;
    char *scratch = rs_buffer_reserve(&task->memory[1], threads, scratch_bytes(&task->rules));
    rs_packed packed;
    if (!scratch || !rs_pack(&packed, task->memory, few, &task->rules, false, 1))
        return REGSUM_ERROR_MEMORY;

    rs_team_run_watched(
        threads, jobs, sum_job,
        &(stream){&task->rules, &packed, many, job_blocks, jobs, task->watch, scratch},
        task->watch);
    if (!rs_watch_cancelled(task->watch))
        rs_unpack(&packed, &task->rules, 1);
    return rs_watch_status(task->watch);
}

static void count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                       rs_work *work) {
    (void)isa;
    const double few = (double)rs_problem_shorter_side(problem),
                 many = rs_problem_particles(problem) - few;
    /* Loading a column and storing its field take as long as about two rows. */
    rs_work_add_pairs(work, problem, radial,
                      (rs_pair_mix){(few + 2) * (many + 6), 1, 1, 0, 1, false});
    work->of[RS_WORK_PARTICLE] = few + many / 2;
    work->of[RS_WORK_TEAM] = 1;
    work->jobs = ceil(many / RS_BLOCK / (1 + floor(MIN_JOB_PAIRS / ((few + 8) * RS_BLOCK))));
}

const rs_method rs_lopsided_method = {
    .name = "lopsided",
    .summary = "streams the long side past the short one, unsorted",
    .supports = RS_LOPSIDED | RS_SETS | RS_SCREENING | RS_WIDTHS | RS_HESSIAN,
    .needs = RS_LOPSIDED,
    .count_work = count_work,
    .run = run,
};
