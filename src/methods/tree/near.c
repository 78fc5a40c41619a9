/* Leaves seldom fill their tiles, so a job gathers its columns into full ones. It sums them into
 * scratch, and adds that to each leaf in its turn, so the bits do not depend on the threads. */
#include "methods/tree/near.h"

#include "methods/tree/schedule.h"
#include "tiles/treatment.h"

typedef struct {
    const rs_tree *tree;
    rs_rules rules; /* the task's, with all the slack that float can have */
    rs_near_jobs list;
    rs_schedule schedule;
} near_pass;

/* One tile of a job's columns, or some of its particles. */
typedef struct {
    rs_treatment treatment; /* with no loop once it is gathered */
    uint32_t tile;
    rs_grains grains;
} column_tile;

/* The rows, and the columns that have been gathered for them. */
typedef struct {
    const rs_rules *rules;
    rs_tile_pair pair;
    rs_tile_field *row_terms, *row_sum, *row_lost; /* the last is NULL at a loose tolerance */
    rs_tile *tiles;
    rs_tile_field *fields; /* NULL if the columns receive nothing */
    column_tile *columns;
    uint32_t gathered;
} job_state;

static void sum_pair(job_state *job, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    if (job->row_lost)
        rs_fields_clear(job->row_terms, rules->sets, rules->parts);
    treatment.loop(treatment.kernel, &job->pair);
    if (job->row_lost)
        rules->add_fields(job->row_sum, job->row_lost, job->row_terms, rules->sets, rules->parts);
}

/* Fills the last tile with weightless copies of its first particle. */
static void pad(const job_state *job) {
    const rs_rules *rules = job->rules;
    rs_tile *last = &job->tiles[(size_t)job->gathered / RS_TILE * rules->sets];
    for (int set = 0; job->gathered % RS_TILE && set < rules->sets; set++) {
        for (int axis = 0; axis < rules->dim; axis++) {
            const double x = last->x[axis][0];
            for (size_t i = job->gathered % RS_TILE; i < RS_TILE; i++)
                last[set].x[axis][i] = x;
        }
        for (size_t i = job->gathered % RS_TILE; i < RS_TILE; i++)
            last[set].q[i] = 0;
    }
}

/* Those gathered from `begin` on, a run at a time. The next begin a tile of their own. */
static void sum_gathered(job_state *job, uint32_t begin, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    const uint32_t longest = rules->run_tiles * RS_TILE;
    pad(job);
    for (; begin < job->gathered; begin += longest) {
        const size_t first = (size_t)begin / RS_TILE * rules->sets;
        job->pair.columns = &job->tiles[first];
        job->pair.column_count =
            (int)(job->gathered - begin < longest ? job->gathered - begin : longest);
        job->pair.column_field = job->fields ? &job->fields[first] : NULL;
        if (job->fields)
            rs_fields_clear(job->pair.column_field,
                            rs_tiles_for(job->pair.column_count) * rules->sets, rules->parts);
        sum_pair(job, treatment);
    }
    job->gathered = (uint32_t)rs_tiles_for(job->gathered) * RS_TILE;
}

static const rs_tile_summary *summary_of(const rs_rules *rules, const rs_tree_side *side,
                                         size_t tile) {
    return &side->summaries[tile * rules->sets];
}

static void gather(job_state *job, const rs_tree_side *side, column_tile *column) {
    const rs_rules *rules = job->rules;
    column->treatment.loop = NULL;
    column->grains.place = job->gathered;
    job->gathered += column->grains.count;
    for (int set = 0; set < rules->sets; set++)
        rules->expansions->gather(&side->tiles[(size_t)column->tile * rules->sets + set],
                                  column->grains, &job->tiles[set]);
}

/* Sums the first column, and every later one that can share its runs. Whole grains go first, so
 * that none straddles two tiles. */
static void sum_alike(job_state *job, const rs_tree_side *side, column_tile *first,
                      const column_tile *end) {
    const rs_rules *rules = job->rules;
    const rs_treatment treatment = first->treatment;
    const uint32_t begin = job->gathered;
    for (int whole = 1; whole >= 0; whole--)
        for (column_tile *column = first; column < end; column++)
            if ((column->grains.chosen == 0) == whole &&
                rs_treatments_join(rules, treatment, summary_of(rules, side, first->tile),
                                   column->treatment, summary_of(rules, side, column->tile)))
                gather(job, side, column);
    sum_gathered(job, begin, treatment);
}

static void add_to_tile(const rs_rules *rules, const rs_tile_field *fields,
                        const column_tile *column, const rs_tree_side *side) {
    for (int set = 0; set < rules->sets; set++) {
        const size_t to = (size_t)column->tile * rules->sets + set;
        rules->expansions->scatter(&fields[set], column->grains, rules->parts, &side->sum[to],
                                   side->lost ? &side->lost[to] : NULL);
    }
}

static column_tile tile_of(const rs_rules *rules, const rs_contact *contact, size_t tile) {
    const int grains = (rs_tile_count(contact->count, tile) + RS_GRAIN - 1) / RS_GRAIN;
    return (column_tile){
        .tile = (uint32_t)(contact->first_tile + tile),
        .grains = {.count = (uint16_t)(grains * RS_GRAIN), .sets = (uint16_t)rules->sets}};
}

static column_tile part_of(const column_tile *whole, uint64_t particles, rs_treatment treatment) {
    return (column_tile){
        treatment,
        whole->tile,
        {particles, 0, (uint16_t)__builtin_popcountll(particles), whole->grains.sets}};
}

/* Most particles of a tile lie much further from the rows than its box does. Those past a threshold
 * become a column of their own. Returns the end of the list. */
static column_tile *list_tile(const near_pass *pass, const rs_near_job *job,
                              const rs_contact *contact, size_t tile, column_tile *end) {
    enum { LEAST_ROWS = 12 }; /* that repay moving particles one by one */
    const rs_rules *rules = &pass->rules;
    const rs_tree_side *side = &pass->tree->sides[job->column_side];
    column_tile whole = tile_of(rules, contact, tile);
    const rs_tile_summary *rows = summary_of(rules, &pass->tree->sides[job->row_side],
                                             job->rows.first_tile),
                          *own = summary_of(rules, side, whole.tile);
    const double gap2 = rs_box_gap2(&rows->box, &own->box);
    const double reach2 = 2 * (gap2 + rs_box_diagonal2(&own->box)); /* no particle is further */
    whole.treatment = rs_treatment_at(rules, rows, own, gap2);

    const uint64_t all = (1ULL << rs_tile_count(contact->count, tile)) - 1;
    uint64_t left = all;
    double thresholds[RS_THRESHOLDS];
    rs_treatment_thresholds(rules, rows, own, thresholds);
    for (int i = 0; job->rows.count >= LEAST_ROWS && left && i < RS_THRESHOLDS; i++) {
        if (thresholds[i] <= gap2 || thresholds[i] > reach2)
            continue;
        const uint64_t beyond =
            left & rules->expansions->find_beyond(&side->tiles[(size_t)whole.tile * rules->sets],
                                                  &rows->box, thresholds[i]);
        if (beyond)
            *end++ = part_of(&whole, beyond, rs_treatment_at(rules, rows, own, thresholds[i]));
        left &= ~beyond;
    }
    if (left)
        *end++ = left == all ? whole : part_of(&whole, left, whole.treatment);
    return end;
}

static void commit(const rs_tree *tree, const rs_near_job *job, const job_state *state,
                   const column_tile *end) {
    const rs_rules *rules = state->rules;
    const rs_tree_side *side = &tree->sides[job->row_side];
    if (side->sum) {
        const column_tile rows = tile_of(rules, &job->rows, 0);
        rs_turn_await(&side->turns[job->rows.leaf], job->rows.turn);
        add_to_tile(rules, state->row_sum, &rows, side);
        if (state->row_lost)
            add_to_tile(rules, state->row_lost, &rows, side);
        rs_turn_pass(&side->turns[job->rows.leaf], job->rows.turn);
    }
    side = &tree->sides[job->column_side];
    const column_tile *column = state->columns;
    for (size_t i = 0; side->sum && i < job->column_count; i++) {
        const rs_contact *contact = &job->columns[i];
        rs_turn_await(&side->turns[contact->leaf], contact->turn);
        for (; column < end && column->tile - contact->first_tile < rs_tiles_for(contact->count);
             column++)
            add_to_tile(rules, state->fields, column, side);
        rs_turn_pass(&side->turns[contact->leaf], contact->turn);
    }
}

/* A tile of columns may be several in the list, and each may begin a run. */
static size_t most_columns(const near_pass *pass) {
    return pass->list.most_tiles * (1 + RS_THRESHOLDS);
}

/* The rows' three fields, and for each column a tile, a field and its place in the list. */
static size_t scratch_bytes(const near_pass *pass) {
    const size_t sets = pass->rules.sets;
    return 3 * sets * sizeof(rs_tile_field) +
           most_columns(pass) *
               (sets * (sizeof(rs_tile) + sizeof(rs_tile_field)) + sizeof(column_tile));
}

static job_state start_job(const near_pass *pass, const rs_near_job *job, rs_tile_field *scratch) {
    const rs_rules *rules = &pass->rules;
    const rs_tree_side *rows = &pass->tree->sides[job->row_side];
    const size_t sets = rules->sets, tiles = most_columns(pass) * sets;
    rs_tile_field *fields = scratch + 3 * sets;
    job_state state = {.rules = rules,
                       .row_sum = scratch,
                       .row_lost = rows->lost ? scratch + sets : NULL,
                       .row_terms = rows->lost ? scratch + 2 * sets : scratch,
                       .fields = pass->tree->sides[job->column_side].sum ? fields : NULL,
                       .tiles = (rs_tile *)(fields + tiles)};
    state.columns = (column_tile *)(state.tiles + tiles);
    state.pair = (rs_tile_pair){.rows = &rows->tiles[job->rows.first_tile * sets],
                                .row_count = (int)job->rows.count,
                                .row_field = rows->sum ? state.row_terms : NULL};
    rs_box_centre(&summary_of(rules, rows, job->rows.first_tile)->box, state.pair.origin);
    rs_fields_clear(state.row_sum, rows->lost ? 2 * sets : sets, rules->parts);
    return state;
}

static void run_job(const near_pass *pass, const rs_near_job *job, void *scratch) {
    const rs_tree *tree = pass->tree;
    const rs_rules *rules = &pass->rules;
    job_state state = start_job(pass, job, scratch);
    const rs_tree_side *side = &tree->sides[job->column_side];
    column_tile *end = state.columns;
    size_t tiles = 0;
    for (const rs_contact *contact = job->columns; contact < job->columns + job->column_count;
         contact++)
        for (size_t tile = 0; tile < rs_tiles_for(contact->count); tile++, tiles++)
            end = list_tile(pass, job, contact, tile, end);

    if (job->meets_itself) {
        state.pair.columns = state.pair.rows;
        state.pair.column_count = state.pair.row_count;
        state.pair.column_field = state.pair.row_field;
        sum_pair(&state, rs_treatment_of(rules, NULL, NULL));
    }
    for (column_tile *column = state.columns; column < end; column++)
        if (column->treatment.loop)
            sum_alike(&state, side, column, end);
    commit(tree, job, &state, end);
    rs_watch_advance(tree->task->watch, (1 - rs_tree_far_share(tree)) * (double)(tiles + 1) /
                                            (double)(pass->list.tiles + pass->list.count));
}

static void run_bundle(void *context, size_t index, void *scratch) {
    const near_pass *pass = context;
    const rs_bundle bundle = pass->schedule.bundles[index];
    for (uint32_t i = 0; i < bundle.count; i++)
        run_job(pass, &pass->list.jobs[bundle.first + i], scratch);
}

bool rs_near_field(const rs_tree *tree, int side, int other_side) {
    if (!tree->sides[side].sum && !tree->sides[other_side].sum)
        return true;
    near_pass pass = {.tree = tree, .rules = tree->task->rules};
    pass.rules.float_slack =
        rs_near_float_slack(tree->task->problem.tolerance, pass.rules.near.order);
    return rs_near_jobs_list(tree, side, other_side, &pass.list) &&
           rs_near_jobs_schedule(tree, &pass.list, &pass.schedule) &&
           rs_tree_run(tree, pass.schedule.count, run_bundle, &pass, scratch_bytes(&pass));
}
