/* A job sums one block of sources against one block of targets into scratch, then adds that to the
 * blocks' totals. Each block takes its partners in index order, so the bits do not depend on the
 * threads. Jobs are handed out by anti-diagonals of the (source, target) grid: those on one share
 * no block, and wait only for the one before. */
#include "methods/direct/direct.h"

#include "machine/limits.h"
#include "methods/task.h"

/* A thread's jobs only rise, so it walks the anti-diagonals once. */
typedef struct {
    alignas(RS_CACHE_LINE) size_t diagonal;
    size_t jobs_before;
} walk;

typedef struct {
    const rs_rules *rules;
    const rs_packed *sources, *targets; /* the same in a self sum, which takes source <= target */
    size_t block_tiles, source_blocks, target_blocks;
    rs_watch *watch;
    rs_tile_field *scratch; /* for each thread, two blocks */
    walk *walks;            /* one for each thread */
    size_t jobs;
} grid;

/* Large blocks cost less to commit, but there must be jobs enough to share out. A block's tiles and
 * their field should stay in the first-level cache beside the loop's own. */
static size_t block_tiles_for(size_t tiles) {
    const size_t cached = rs_l1_cache_bytes() * 3 / 4 / (sizeof(rs_tile) + sizeof(rs_tile_field));
    if (tiles >= 128 && cached >= RS_BLOCK_TILES)
        return RS_BLOCK_TILES;
    return tiles >= 24 && cached >= 4 ? 4 : 2;
}

static rs_span block_span(const grid *g, const rs_packed *packed, size_t block,
                          rs_tile_field *scratch) {
    rs_span span = rs_packed_span(
        packed, (rs_tile_range){block * g->block_tiles, (block + 1) * g->block_tiles});
    if (packed->sum) {
        span.field = scratch;
        rs_fields_clear(scratch, rs_tiles_for(span.count) * packed->field_layers, g->rules->parts);
    }
    return span;
}

static void commit(const grid *g, const rs_packed *packed, size_t block, size_t partner,
                   const rs_span *span) {
    if (!span->field)
        return;
    const size_t first = block * g->block_tiles;
    rs_turn_await(&packed->turns[first], partner);
    g->rules->add_fields(&packed->sum[first * packed->field_layers],
                         &packed->lost[first * packed->field_layers], span->field,
                         rs_tiles_for(span->count) * packed->field_layers, g->rules->parts);
    rs_turn_pass(&packed->turns[first], partner);
}

static void sum_block_pair(const grid *g, size_t thread, size_t source, size_t target) {
    const size_t fields = g->block_tiles * g->rules->field_layers;
    rs_tile_field *scratch = &g->scratch[2 * thread * fields];
    const bool diagonal = g->sources == g->targets && source == target;
    const rs_span rows = block_span(g, g->sources, source, scratch);
    const rs_span columns = diagonal ? rows : block_span(g, g->targets, target, scratch + fields);
    rs_spans_interact(g->rules, &rows, &columns);
    commit(g, g->sources, source, target, &rows);
    if (!diagonal)
        commit(g, g->targets, target, source, &columns);
}

static void run_job(void *context, size_t job) {
    const grid *g = context;
    const size_t thread = rs_team_member();
    for (walk *w = &g->walks[thread];; w->diagonal++) {
        const size_t first =
            w->diagonal < g->target_blocks ? 0 : w->diagonal + 1 - g->target_blocks;
        const size_t reach = g->sources == g->targets ? w->diagonal / 2 : w->diagonal;
        const size_t end = reach < g->source_blocks ? reach + 1 : g->source_blocks;
        const size_t source = first + job - w->jobs_before;
        if (source < end) {
            sum_block_pair(g, thread, source, w->diagonal - source);
            break;
        }
        w->jobs_before += end - first;
    }
    rs_watch_advance(g->watch, 1 / (double)g->jobs);
}

static regsum_status sum_blocks(const rs_task *task, bool sorted) {
    const rs_rules *rules = &task->rules;
    const int sides = task->problem.self ? 1 : 2;
    rs_packed packed[2];
    for (int side = 0; side < sides; side++)
        if (!rs_pack(&packed[side], &task->memory[side], side ? &task->targets : &task->sources,
                     rules, sorted, task->threads))
            return REGSUM_ERROR_MEMORY;

    const rs_packed *sources = &packed[0], *targets = &packed[sides - 1];
    const size_t tiles = block_tiles_for((sources->tile_count + targets->tile_count) / 2);
    rs_tile_field *scratch = rs_buffer_reserve(
        &task->memory[2], 2 * tiles * rules->field_layers * task->threads, sizeof *scratch);
    walk *walks = rs_buffer_reserve(&task->memory[3], task->threads, sizeof *walks);
    if (!scratch || !walks)
        return REGSUM_ERROR_MEMORY;
    grid g = {.rules = rules,
              .sources = sources,
              .targets = targets,
              .block_tiles = tiles,
              .source_blocks = (sources->tile_count + tiles - 1) / tiles,
              .target_blocks = (targets->tile_count + tiles - 1) / tiles,
              .watch = task->watch,
              .scratch = scratch,
              .walks = memset(walks, 0, task->threads * sizeof *walks)};
    g.jobs = task->problem.self ? g.source_blocks * (g.source_blocks + 1) / 2
                                : g.source_blocks * g.target_blocks;
    rs_team_run_watched(task->threads, g.jobs, run_job, &g, task->watch);
    if (rs_watch_cancelled(task->watch))
        return REGSUM_ERROR_CANCELLED;
    for (int side = 0; side < sides; side++)
        rs_unpack(&packed[side], rules, task->threads);
    return REGSUM_OK;
}

static regsum_status run_unsorted(const rs_task *task) {
    return sum_blocks(task, false);
}

static regsum_status run_sorted(const rs_task *task) {
    return sum_blocks(task, true);
}

static void count_blocks(const rs_problem *problem, rs_work *work) {
    const double particles = rs_problem_particles(problem);
    const size_t tiles = rs_tiles_for((problem->sources + problem->targets) / 2);
    const double blocks = ceil((double)rs_tiles_for(rs_problem_shorter_side(problem)) /
                               (double)block_tiles_for(tiles));
    work->of[RS_WORK_PARTICLE] = particles;
    work->serial_passes = rs_team_for_pass(2, problem->sources) == 1;
    work->of[RS_WORK_TEAM] = rs_team_starts(particles) + (work->serial_passes ? 0 : 2);
    work->jobs = problem->self ? (blocks + 1) / 2 : blocks;
}

/* On the diagonal a group of columns meets itself both ways, and the last group is padded. */
static double padded_pairs(const rs_problem *problem, const rs_isa *isa) {
    return rs_problem_pairs(problem) +
           (double)problem->sources * (problem->self ? 3 : 1.5) * isa->lanes;
}

static void count_unsorted(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                           rs_work *work) {
    count_blocks(problem, work);
    rs_work_add_pairs(work, problem, radial,
                      (rs_pair_mix){padded_pairs(problem, isa), 1, 1, 0, 1, problem->self});
}

static void count_sorted(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                         bool floats, rs_work *work) {
    count_blocks(problem, work);
    const int dim = problem->physics.kernel.dim;
    const double pairs = padded_pairs(problem, isa),
                 tiles = fmax(rs_problem_size(problem) / RS_TILE, 1);
    const double side = pow(tiles, -1.0 / dim), radius = rs_problem_far_radius(problem);
    work->of[RS_WORK_SORT] = rs_problem_particles(problem) * log2(tiles);
    work->of[RS_WORK_TILE_PAIR] = pairs / (RS_TILE * RS_TILE);

    /* In 1D the far field takes no pairs. Float needs a gap: see rs_least_float_gap2. */
    const double near = rs_share_within(problem, side, radius), summed = dim == 1 ? near : 1;
    const double gap = fmin(radius, rs_problem_float_gap(problem));
    const double in_double = floats ? rs_share_within(problem, side, gap) : summed;
    const double double_series = fmin(in_double, near);
    rs_work_add_pairs(work, problem, radial,
                      (rs_pair_mix){pairs * summed, in_double / summed, double_series / summed,
                                    (near - double_series) / summed,
                                    rs_share_within(problem, side, 0) / summed, problem->self});
}

static void count_tiles(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                        rs_work *work) {
    count_sorted(problem, isa, radial, false, work);
}

static void count_mixed(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                        rs_work *work) {
    count_sorted(problem, isa, radial, problem->tolerance >= rs_float_tolerance(problem->hessian),
                 work);
}

enum { SUPPORTED = RS_SETS | RS_SCREENING | RS_WIDTHS | RS_HESSIAN };

const rs_method rs_pairs_method = {
    .name = "pairs",
    .summary = "takes each pair once, in the caller's order",
    .supports = SUPPORTED,
    .is_fallback = true,
    .count_work = count_unsorted,
    .run = run_unsorted,
};

const rs_method rs_tiles_method = {
    .name = "tiles",
    .summary = "sorts the particles, and gives far tiles the singular kernel",
    .supports = SUPPORTED,
    .sorts = true,
    .count_work = count_tiles,
    .run = run_sorted,
};

const rs_method rs_mixed_method = {
    .name = "mixed",
    .summary = "sorts the particles, and sums well-separated tiles in float",
    .supports = SUPPORTED,
    .tolerance = RS_TOLERANCE_NEEDED,
    .least_useful_tolerance = RS_FLOAT_TOLERANCE,
    .sorts = true,
    .count_work = count_mixed,
    .run = run_sorted,
};
