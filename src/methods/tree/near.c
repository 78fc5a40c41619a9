/* Leaves seldom fill their tiles, so a job gathers its columns into full ones. It sums them into
 * scratch, and adds that to each leaf in its turn, so the bits do not depend on the threads. */
#include "methods/tree/near.h"

#include "methods/tree/accuracy.h"
#include "methods/tree/ewald_loop.h"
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
    rs_selection selection;
} column_tile;

/* The rows, and the columns that have been gathered for them. */
typedef struct {
    const rs_rules *rules;
    rs_tile_pair pair;
    const rs_tile_summary *rows; /* as seen from where the columns are stored */
    /* Across a face of the box, both sides are measured from that face, which is exact near it. The
     * columns move by this, and the rows by its negative. */
    double shift[3];
    rs_treatment ewald;                            /* for every pair, if it has a loop */
    rs_tile_field *row_terms, *row_sum, *row_lost; /* the last is NULL at a loose tolerance */
    rs_tile *tiles;
    rs_tile_field *fields; /* NULL if the columns receive nothing */
    column_tile *columns;
    uint32_t gathered;
} job_state;

static void sum_pair(job_state *job, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    if (job->row_lost)
        rs_fields_clear(job->row_terms, rules->field_layers, rules->parts);
    treatment.loop(treatment.kernel, &job->pair);
    if (job->row_lost)
        rules->add_fields(job->row_sum, job->row_lost, job->row_terms, rules->field_layers,
                          rules->parts);
}

/* Fills the last tile with weightless copies of its first particle. */
static void pad(const job_state *job) {
    const rs_rules *rules = job->rules;
    rs_tile *last = &job->tiles[(size_t)job->gathered / RS_TILE * rules->tile_layers];
    for (int layer = 0; job->gathered % RS_TILE && layer < rules->tile_layers; layer++) {
        for (int axis = 0; axis < rules->dim; axis++) {
            const double x = last->x[axis][0];
            for (size_t i = job->gathered % RS_TILE; i < RS_TILE; i++)
                last[layer].x[axis][i] = x;
        }
        for (size_t i = job->gathered % RS_TILE; i < RS_TILE; i++)
            last[layer].q[i] = 0;
    }
}

static void shift_tiles(rs_tile *tiles, size_t count, const double shift[3], double sign) {
    for (int axis = 0; axis < 3; axis++)
        for (size_t tile = 0; shift[axis] != 0 && tile < count; tile++)
            for (int i = 0; i < RS_TILE; i++)
                tiles[tile].x[axis][i] += sign * shift[axis];
}

/* Those gathered from `begin` on, a run at a time. The next begin a tile of their own. */
static void sum_gathered(job_state *job, uint32_t begin, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    const uint32_t longest = rules->run_tiles * RS_TILE;
    pad(job);
    for (; begin < job->gathered; begin += longest) {
        const uint32_t count = job->gathered - begin < longest ? job->gathered - begin : longest;
        const size_t first = begin / RS_TILE, tiles = rs_tiles_for(count);
        rs_tile *columns = &job->tiles[first * rules->tile_layers];
        shift_tiles(columns, tiles * rules->tile_layers, job->shift, 1);
        job->pair.columns = columns;
        job->pair.column_count = (int)count;
        job->pair.column_field = job->fields ? &job->fields[first * rules->field_layers] : NULL;
        if (job->fields)
            rs_fields_clear(job->pair.column_field, tiles * rules->field_layers, rules->parts);
        sum_pair(job, treatment);
    }
    job->gathered = (uint32_t)rs_tiles_for(job->gathered) * RS_TILE;
}

static const rs_tile_summary *summary_of(const rs_rules *rules, const rs_tree_side *side,
                                         size_t tile) {
    return &side->summaries[tile * rules->tile_layers];
}

static void gather(job_state *job, const rs_tree_side *side, column_tile *column) {
    const int layers = job->rules->tile_layers;
    column->treatment.loop = NULL;
    column->selection.place = job->gathered;
    job->gathered += column->selection.count;
    for (int layer = 0; layer < layers; layer++)
        job->rules->expansions->gather(&side->tiles[(size_t)column->tile * layers + layer],
                                       column->selection, layers, &job->tiles[layer]);
}

/* Sums the first column, and every later one that can share its runs. Whole tiles go first, so that
 * no group of RS_GATHER_WIDTH straddles two tiles of the run. */
static void sum_alike(job_state *job, const rs_tree_side *side, column_tile *first,
                      const column_tile *end) {
    const rs_rules *rules = job->rules;
    const rs_treatment treatment = first->treatment;
    const uint32_t begin = job->gathered;
    for (int whole = 1; whole >= 0; whole--)
        for (column_tile *column = first; column < end; column++)
            if ((column->selection.chosen == 0) == whole &&
                rs_treatments_join(rules, treatment, summary_of(rules, side, first->tile),
                                   column->treatment, summary_of(rules, side, column->tile)))
                gather(job, side, column);
    sum_gathered(job, begin, treatment);
}

static void add_to_tile(const rs_rules *rules, const rs_tile_field *fields,
                        const column_tile *column, const rs_tree_side *side) {
    const int layers = rules->field_layers;
    for (int layer = 0; layer < layers; layer++) {
        const size_t to = (size_t)column->tile * layers + layer;
        rules->expansions->scatter(&fields[layer], column->selection, layers, rules->parts,
                                   &side->sum[to], side->lost ? &side->lost[to] : NULL);
    }
}

static column_tile tile_of(const rs_leaf_part *part, size_t tile) {
    const int groups = (rs_tile_count(part->count, tile) + RS_GATHER_WIDTH - 1) / RS_GATHER_WIDTH;
    return (column_tile){.tile = (uint32_t)(part->first_tile + tile),
                         .selection.count = groups * RS_GATHER_WIDTH};
}

static column_tile some_of(const column_tile *whole, uint64_t particles, rs_treatment treatment) {
    return (column_tile){treatment, whole->tile, {particles, 0, __builtin_popcountll(particles)}};
}

/* Whether a cheaper treatment repays moving a tile's particles one by one. Each count is of vector
 * operations: for a move, and for a pair in float, in double, and in its series. */
static bool repays_moving(const job_state *job, rs_treatment dearer, rs_treatment cheaper) {
    enum { MOVE = 24, IN_FLOAT = 16, IN_DOUBLE = 22, SERIES = 3 };
    double operations[2];
    for (int i = 0; i < 2; i++) {
        const rs_treatment treatment = i ? cheaper : dearer;
        const int series = treatment.kernel->order ? SERIES + treatment.kernel->order : 0;
        operations[i] = treatment.loop == job->rules->float_loop ? (IN_FLOAT + series) / 2.0
                                                                 : IN_DOUBLE + series;
    }
    return (operations[0] - operations[1]) * job->pair.row_count >= MOVE * job->rules->run_tiles;
}

/* Most particles of a tile lie much further from the rows than its box does. Those past a threshold
 * become a column of their own, or are left out if screening has killed their terms. Returns the
 * end of the list. */
static column_tile *list_tile(const job_state *job, const rs_tree_side *side,
                              const rs_leaf_part *part, size_t tile, column_tile *end) {
    const rs_rules *rules = job->rules;
    column_tile whole = tile_of(part, tile);
    const rs_tile *particles = &side->tiles[(size_t)whole.tile * rules->tile_layers];
    const rs_tile_summary *rows = job->rows, *own = summary_of(rules, side, whole.tile);
    const double gap2 = rs_box_gap2(&rows->box, &own->box);
    const double reach2 = 2 * (gap2 + rs_box_diagonal2(&own->box)); /* no particle is further */
    if (job->ewald.loop) {
        whole.treatment = job->ewald;
        *end = whole;
        return end + 1;
    }
    if (gap2 >= rules->screened_gap2)
        return end;
    whole.treatment = rs_treatment_at(rules, rows, own, gap2);

    const uint64_t all = (1ULL << rs_tile_count(part->count, tile)) - 1;
    uint64_t left = all;
    if (rules->screened_gap2 <= reach2)
        left &= ~rules->expansions->find_beyond(particles, &rows->box, rules->screened_gap2);
    double thresholds[RS_THRESHOLDS];
    rs_treatment_thresholds(rules, rows, own, thresholds);
    for (int i = 0; left && i < RS_THRESHOLDS; i++) {
        if (thresholds[i] <= gap2 || thresholds[i] > reach2)
            continue;
        const rs_treatment cheaper = rs_treatment_at(rules, rows, own, thresholds[i]);
        if (!repays_moving(job, whole.treatment, cheaper))
            continue;
        const uint64_t beyond =
            left & rules->expansions->find_beyond(particles, &rows->box, thresholds[i]);
        if (beyond)
            *end++ = some_of(&whole, beyond, cheaper);
        left &= ~beyond;
    }
    if (left)
        *end++ = left == all ? whole : some_of(&whole, left, whole.treatment);
    return end;
}

static void commit(const rs_tree *tree, const rs_near_job *job, const job_state *state,
                   const column_tile *end) {
    const rs_rules *rules = state->rules;
    const rs_tree_side *side = &tree->sides[job->row_side];
    if (side->sum) {
        const column_tile rows = tile_of(&job->rows, 0);
        rs_turn_await(&side->turns[job->rows.leaf], job->rows.turn);
        add_to_tile(rules, state->row_sum, &rows, side);
        if (state->row_lost)
            add_to_tile(rules, state->row_lost, &rows, side);
        rs_turn_pass(&side->turns[job->rows.leaf], job->rows.turn);
    }
    side = &tree->sides[job->column_side];
    const column_tile *column = state->columns;
    for (size_t i = 0; side->sum && i < job->column_count; i++) {
        const rs_leaf_part *part = &job->columns[i];
        rs_turn_await(&side->turns[part->leaf], part->turn);
        for (; column < end && column->tile - part->first_tile < rs_tiles_for(part->count);
             column++)
            add_to_tile(rules, state->fields, column, side);
        rs_turn_pass(&side->turns[part->leaf], part->turn);
    }
}

/* A tile of columns may be several in the list, and each may begin a run. */
static size_t most_columns(const near_pass *pass) {
    return pass->list.most_tiles * (1 + RS_THRESHOLDS);
}

/* A copy of the rows, for a job whose columns are in another image of the box. */
typedef struct {
    rs_tile tiles[RS_MOST_SETS];
    rs_tile_summary summaries[RS_MOST_SETS];
} moved_rows;

/* That, the rows' three fields, and for each column a tile, a field and its place in the list. */
static size_t scratch_bytes(const near_pass *pass) {
    const size_t field = pass->rules.field_layers * sizeof(rs_tile_field);
    return sizeof(moved_rows) + 3 * field +
           most_columns(pass) *
               (pass->rules.tile_layers * sizeof(rs_tile) + field + sizeof(column_tile));
}

static job_state start_job(const near_pass *pass, const rs_near_job *job, rs_tile_field *scratch) {
    const rs_rules *rules = &pass->rules;
    const rs_tree_side *rows = &pass->tree->sides[job->row_side];
    const size_t layers = rules->field_layers;
    rs_tile_field *fields = scratch + 3 * layers;
    job_state state = {.rules = rules,
                       .rows = summary_of(rules, rows, job->rows.first_tile),
                       .row_sum = scratch,
                       .row_lost = rows->lost ? scratch + layers : NULL,
                       .row_terms = rows->lost ? scratch + 2 * layers : scratch,
                       .fields = pass->tree->sides[job->column_side].sum ? fields : NULL,
                       .tiles = (rs_tile *)(fields + most_columns(pass) * layers)};
    state.columns = (column_tile *)(state.tiles + most_columns(pass) * rules->tile_layers);
    state.pair =
        (rs_tile_pair){.rows = &rows->tiles[(size_t)job->rows.first_tile * rules->tile_layers],
                       .row_count = (int)job->rows.count,
                       .row_field = rows->sum ? state.row_terms : NULL};
    rs_box_centre(&state.rows->box, state.pair.origin);
    rs_fields_clear(state.row_sum, rows->lost ? 2 * layers : layers, rules->parts);
    return state;
}

/* The rows' box moves by a whole period, and grows by what rounding may take from a gap. */
static void move_rows(job_state *state, const double periods[3], rs_image image, moved_rows *copy) {
    const rs_rules *rules = state->rules;
    memcpy(copy->tiles, state->pair.rows, rules->tile_layers * sizeof(rs_tile));
    memcpy(copy->summaries, state->rows, rules->tile_layers * sizeof(rs_tile_summary));
    rs_box *box = &copy->summaries->box;
    for (int axis = 0; axis < rules->dim; axis++) {
        const double period = image.periods[axis] * periods[axis] * rules->length_scale;
        state->shift[axis] = period / 2;
        state->pair.origin[axis] -= period / 2;
        box->low[axis] -= period + 0x1p-51 * fabs(period);
        box->high[axis] -= period - 0x1p-51 * fabs(period);
    }
    shift_tiles(copy->tiles, rules->tile_layers, state->shift, -1);
    state->pair.rows = copy->tiles;
    state->rows = copy->summaries;
}

static void run_job(const near_pass *pass, const rs_near_job *job, moved_rows *scratch) {
    const rs_tree *tree = pass->tree;
    const rs_rules *rules = &pass->rules;
    job_state state = start_job(pass, job, (rs_tile_field *)(scratch + 1));
    if (!rs_images_equal(job->image, (rs_image){{0}}))
        move_rows(&state, tree->task->problem.physics.box, job->image, scratch);
    rs_ewald_kernel ewald;
    if (tree->levels[job->level].collapsed_axes) {
        ewald = rs_ewald_kernel_on(tree, job->level);
        state.ewald = (rs_treatment){rs_ewald_loop, &ewald.kernel};
    }

    const rs_tree_side *side = &tree->sides[job->column_side];
    column_tile *end = state.columns;
    size_t tiles = 0;
    for (const rs_leaf_part *part = job->columns; part < job->columns + job->column_count; part++)
        for (size_t tile = 0; tile < rs_tiles_for(part->count); tile++, tiles++)
            end = list_tile(&state, side, part, tile, end);

    if (job->meets_itself) {
        state.pair.columns = state.pair.rows;
        state.pair.column_count = state.pair.row_count;
        state.pair.column_field = state.pair.row_field;
        sum_pair(&state, state.ewald.loop ? state.ewald : rs_treatment_of(rules, NULL, NULL));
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
    const rs_problem *problem = &tree->task->problem;
    pass.rules.float_slack =
        rs_near_float_slack(problem->tolerance, pass.rules.near.order, problem->hessian);
    return rs_near_jobs_list(tree, side, other_side, &pass.list) &&
           rs_near_jobs_schedule(tree, &pass.list, &pass.schedule) &&
           rs_tree_run(tree, pass.schedule.count, run_bundle, &pass, scratch_bytes(&pass));
}
