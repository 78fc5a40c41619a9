/* A sum that one call of the loop cannot take is cut into pieces that it can: a block of targets
 * against a run of sources. Their results are added with compensation, in an order that does not
 * depend on the threads. */
#include "methods/small/small.h"

#include "kernels/compensated.h"
#include "methods/task.h"

/* Enough that handing out and committing jobs costs nothing. */
enum { JOB_PAIRS = 1 << 16 };

/* A block's gradients as the caller lays them out, and then its potentials. */
typedef struct {
    double sum[4 * RS_TILE], lost[4 * RS_TILE];
} totals;

typedef struct {
    bool whole_fields;   /* the sources are so few that a job has all of them */
    size_t block, chunk; /* the targets and the sources of a job */
    size_t blocks, chunks;
    bool needs_survey;
} cutting;

typedef struct {
    const rs_small_loops *loops;
    const rs_series *series;
    const rs_request *request;
    rs_watch *watch;
    cutting cut;
    double share; /* of the whole sum, for each job */
    atomic_bool faulty;
    rs_turn turn;
    totals block_totals;
} pieces;

static size_t lesser(size_t a, size_t b) {
    return a < b ? a : b;
}

static rs_request some_targets(const pieces *p, size_t first, size_t most) {
    const size_t dim = p->series->dim;
    rs_request part = *p->request;
    part.targets = lesser(most, part.targets - first);
    part.at += first * dim;
    rs_request_set_outputs(&part, rs_outputs_from(rs_request_outputs(&part), dim, first));
    return part;
}

/* With so few sources each target's field is found whole, and goes straight to the caller. */
static void sum_whole_fields(void *context, size_t job) {
    pieces *p = context;
    const size_t end = lesser((job + 1) * p->cut.block, p->request->targets);
    for (size_t first = job * p->cut.block; first < end; first += p->loops->most) {
        const rs_request part = some_targets(p, first, p->loops->most);
        p->loops->sum(p->series, &part);
    }
    rs_watch_advance(p->watch, p->share);
}

static void add_to(totals *to, const double *terms, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        rs_add_compensated(&to->sum[i], &to->lost[i], terms[i]);
}

/* Sources [begin, end) on the block of targets from `first`. In a self sum the block's own
 * particles are a run of their own. */
static void add_sources(pieces *p, size_t first, size_t begin, size_t end, totals *to) {
    const rs_request *whole = p->request;
    const size_t dim = p->series->dim;
    double terms[4 * RS_TILE];
    rs_request part = some_targets(p, first, p->cut.block);
    part.gradient = terms;
    part.potential = whole->potential ? terms + part.targets * dim : NULL;
    for (size_t k = begin; k < end; k += part.sources) {
        const size_t stop = whole->self && k < first ? lesser(first, end) : end;
        part.self = whole->self && k == first;
        part.sources = part.self ? part.targets : lesser(p->loops->most, stop - k);
        part.x = whole->x + k * dim;
        part.q = whole->q + k;
        if (p->loops->sum(p->series, &part) == REGSUM_OK)
            add_to(to, terms, part.targets * (dim + (whole->potential != NULL)));
        else
            p->faulty = true;
    }
}

static void write_block(const pieces *p, const rs_request *block) {
    const totals *t = &p->block_totals;
    const size_t gradients = block->targets * p->series->dim;
    for (size_t i = 0; block->gradient && i < gradients; i++)
        block->gradient[i] = t->sum[i] + t->lost[i];
    for (size_t i = 0; block->potential && i < block->targets; i++)
        block->potential[i] = t->sum[gradients + i] + t->lost[gradients + i];
}

static void sum_piece(void *context, size_t job) {
    pieces *p = context;
    const size_t first = job / p->cut.chunks * p->cut.block, chunk = job % p->cut.chunks;
    const rs_request block = some_targets(p, first, p->cut.block);
    const size_t numbers = block.targets * (p->series->dim + 1);
    totals own = {0};
    if (!p->faulty)
        add_sources(p, first, chunk * p->cut.chunk,
                    lesser((chunk + 1) * p->cut.chunk, block.sources), &own);

    rs_turn_await(&p->turn, job);
    if (chunk == 0) {
        p->block_totals = own;
    } else {
        add_to(&p->block_totals, own.sum, numbers);
        add_to(&p->block_totals, own.lost, numbers);
    }
    if (chunk + 1 == p->cut.chunks && !p->faulty)
        write_block(p, &block);
    rs_turn_pass(&p->turn, job);
    rs_watch_advance(p->watch, p->share);
}

/* A piece checks its own input, which spares a pass over a long list of sources. That is enough
 * only if nothing is written before the last piece. */
static cutting cut_up(size_t most, size_t sources, size_t targets, bool self) {
    const size_t side = lesser(most, RS_TILE);
    cutting cut = {.whole_fields = !self && sources <= side};
    if (cut.whole_fields) {
        cut.block = (JOB_PAIRS / ((sources + 8) * most) + 1) * most;
        cut.chunk = sources;
    } else {
        cut.block = side; /* it divides `most`, so no block straddles two chunks */
        cut.chunk = (JOB_PAIRS / ((lesser(side, targets) + 8) * most) + 1) * most;
    }
    cut.blocks = (targets + cut.block - 1) / cut.block;
    cut.chunks = sources ? (sources + cut.chunk - 1) / cut.chunk : 0;
    cut.needs_survey = cut.whole_fields || cut.blocks > 1;
    return cut;
}

__attribute__((noinline)) static regsum_status sum_in_pieces(const rs_small_loops *loops,
                                                             const rs_series *series,
                                                             const rs_request *request, int threads,
                                                             rs_watch *watch, double share) {
    const cutting cut = cut_up(loops->most, request->sources, request->targets, request->self);
    const size_t jobs = cut.blocks * cut.chunks;
    pieces p = {.loops = loops,
                .series = series,
                .request = request,
                .watch = watch,
                .cut = cut,
                .share = share / (double)jobs};
    rs_survey survey;
    regsum_status status = REGSUM_OK;
    if (cut.needs_survey)
        status = rs_survey_request(request, &series->physics, threads, &survey);
    if (status != REGSUM_OK)
        return status;
    rs_team_run_watched(threads, jobs, cut.whole_fields ? sum_whole_fields : sum_piece, &p, watch);
    return p.faulty ? rs_survey_request(request, &series->physics, threads, &survey)
                    : rs_watch_status(watch);
}

static bool fits(const rs_small_loops *loops, const rs_request *request) {
    return request->sources <= loops->most && request->targets <= loops->most;
}

static regsum_status run_tiny(const rs_isa *isa, const rs_series *series,
                              const rs_request *request) {
    const rs_small_loops *loops = isa->small_loops[series->dim - 1];
    return fits(loops, request) ? loops->sum(series, request)
                                : sum_in_pieces(loops, series, request, 1, NULL, 1);
}

static regsum_status run_one(const rs_task *task) {
    const rs_small_loops *loops = task->isa->small_loops[task->series->dim - 1];
    const bool forth = rs_side_receives(&task->targets);
    const bool back = !task->problem.self && rs_side_receives(&task->sources);
    regsum_status status = REGSUM_OK;
    for (int way = !forth; status == REGSUM_OK && way <= back; way++) {
        const rs_request request = rs_task_request(task, way);
        const double share = 1.0 / (forth + back);
        if (fits(loops, &request)) {
            status = loops->sum(task->series, &request);
            rs_watch_advance(task->watch, share);
        } else {
            status =
                sum_in_pieces(loops, task->series, &request, task->threads, task->watch, share);
        }
    }
    return status == REGSUM_OK ? rs_watch_status(task->watch) : status;
}

/* Whole vectors of systems, where each has a lane. */
static size_t systems_a_job(const rs_problem *problem) {
    enum { MOST_LANES = 8, BATCH_JOB_PAIRS = 1 << 13 };
    const size_t count = problem->sources, least = count <= RS_LANE_BODIES ? MOST_LANES : 1;
    return (BATCH_JOB_PAIRS / (least * count * (count + 8) / 2 + 1) + 1) * least;
}

static size_t batch_jobs(const rs_problem *problem) {
    return (problem->systems + systems_a_job(problem) - 1) / systems_a_job(problem);
}

static void sum_systems(void *context, size_t job) {
    const rs_task *task = context;
    const rs_request batch = rs_task_request(task, false);
    const int dim = task->series->dim;
    const rs_small_loops *loops = task->isa->small_loops[dim - 1];
    const size_t begin = job * systems_a_job(&task->problem);
    const size_t count = lesser(systems_a_job(&task->problem), batch.systems - begin);
    const bool in_lanes = loops->batch && batch.sources <= RS_LANE_BODIES;
    for (size_t i = 0; i < (in_lanes ? 1 : count); i++) {
        const rs_request system = rs_request_of_system(&batch, dim, begin + i);
        if (in_lanes)
            loops->batch(task->series, &system, count, rs_box_largest(&task->survey.box));
        else
            run_tiny(task->isa, task->series, &system);
    }
    rs_watch_advance(task->watch, (double)count / (double)batch.systems);
}

static regsum_status run(const rs_task *task) {
    if (!task->problem.systems)
        return run_one(task);
    rs_team_run_watched(task->threads, batch_jobs(&task->problem), sum_systems, (void *)task,
                        task->watch);
    return rs_watch_status(task->watch);
}

static void count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                       rs_work *work) {
    const size_t most = isa->small_loops[0]->most;
    const double lanes = isa->lanes, few = (double)rs_problem_shorter_side(problem);
    const double many =
        ceil(fmax((double)problem->sources, (double)problem->targets) / lanes) * lanes;
    const bool whole = problem->sources <= most && problem->targets <= most,
               mutual = whole && problem->self;
    const double pairs = mutual ? many * (many + lanes) / 2 : many * (few + fmod(few, 2));
    const double systems = fmax((double)problem->systems, 1);
    rs_work_add_pairs(work, problem, radial, (rs_pair_mix){systems * pairs, 1, 1, 0, 0, mutual});
    work->of[RS_WORK_PARTICLE] = systems * rs_problem_particles(problem);
    work->of[RS_WORK_TEAM] = 1;
    work->jobs = fmax((double)batch_jobs(problem), 1);
    if (whole || problem->systems)
        return;
    /* Pieces load each run of sources once for every block of targets, and may need a survey. */
    const cutting cut = cut_up(most, problem->sources, problem->targets, problem->self);
    const double runs = ceil((double)problem->sources / (double)most);
    work->of[RS_WORK_TILE_PAIR] = cut.whole_fields ? ceil((double)problem->targets / (double)most)
                                                   : (double)cut.blocks * runs;
    work->of[RS_WORK_SORT] = cut.needs_survey ? rs_problem_particles(problem) : 0;
    work->of[RS_WORK_PARTICLE] +=
        cut.whole_fields ? 0 : (double)problem->sources * (double)(cut.blocks - 1);
    work->jobs = (double)(cut.blocks * cut.chunks);
}

const rs_method rs_small_method = {
    .name = "small",
    .summary = "works on the caller's arrays, with no tiles and no sorting",
    .supports = RS_LOPSIDED | RS_BATCH,
    .works_in_place = true,
    .count_work = count_work,
    .run = run,
    .run_tiny = run_tiny,
};
