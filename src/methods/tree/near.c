/* Leaves seldom fill their tiles, so a job gathers its columns into full ones. It sums them into
 * scratch, and adds that to each leaf in its turn, so the bits do not depend on the threads. */
#include "methods/tree/near.h"

#include <string.h>

#include "kernels/compensated.h"
#include "methods/tree/contacts.h"
#include "tiles/treatment.h"

/* Particles are moved in whole grains, which a tile's weightless padding allows. */
enum { GRAIN = 4, MOST_RUN_TILES = 8 };

typedef struct {
    const rs_tree *tree;
    rs_rules rules; /* the task's, with all the slack that float can have */
    rs_near_jobs list;
} near_pass;

/* One tile of a job's columns. */
typedef struct {
    rs_treatment treatment; /* with no loop once it is gathered */
    uint32_t tile, count;   /* in whole grains */
    size_t place;           /* of its first particle in the scratch fields */
} column_tile;

/* The rows, and the run of columns that is being gathered for them. */
typedef struct {
    const rs_rules *rules;
    rs_tile_pair pair;
    rs_tile *run;
    rs_tile_field *row_terms, *row_sum, *row_lost;
    rs_tile_field *fields; /* of every run in turn; NULL if the columns receive nothing */
    size_t tiles_done;
    int gathered;
} job_state;

static void sum_pair(job_state *job, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    if (job->pair.row_field)
        rs_fields_clear(job->row_terms, rules->sets, rules->parts);
    treatment.loop(treatment.kernel, &job->pair);
    if (job->pair.row_field)
        rules->add_fields(job->row_sum, job->row_lost, job->row_terms, rules->sets, rules->parts);
}

static inline void copy_grains(const rs_rules *rules, const rs_tile *from, int first, int count,
                               rs_tile *to, int place) {
    for (int set = 0; set < rules->sets; set++)
        for (int i = 0; i < count; i += GRAIN) {
            for (int axis = 0; axis < rules->dim; axis++)
                memcpy(&to[set].x[axis][place + i], &from->x[axis][first + i],
                       sizeof(double[GRAIN]));
            memcpy(&to[set].q[place + i], &from[set].q[first + i], sizeof(double[GRAIN]));
        }
}

static void sum_run(job_state *job, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    const size_t tiles = rs_tiles_for(job->gathered), sets = rules->sets;
    rs_tile *last = &job->run[(tiles - 1) * sets];
    for (int place = (job->gathered - 1) % RS_TILE + 1; place < RS_TILE; place += GRAIN) {
        copy_grains(rules, last, 0, GRAIN, last, place);
        for (size_t set = 0; set < sets; set++)
            memset(&last[set].q[place], 0, sizeof(double[GRAIN]));
    }
    job->pair.columns = job->run;
    job->pair.column_count = job->gathered;
    job->pair.column_field = job->fields ? &job->fields[job->tiles_done * sets] : NULL;
    if (job->fields)
        rs_fields_clear(job->pair.column_field, tiles * sets, rules->parts);
    sum_pair(job, treatment);
    job->tiles_done += tiles;
    job->gathered = 0;
}

static void gather(job_state *job, const rs_tile *tile, int count, rs_treatment treatment) {
    const rs_rules *rules = job->rules;
    for (int first = 0, taken; first < count; first += taken) {
        const int place = job->gathered % RS_TILE;
        taken = count - first < RS_TILE - place ? count - first : RS_TILE - place;
        copy_grains(rules, tile, first, taken,
                    &job->run[(size_t)job->gathered / RS_TILE * rules->sets], place);
        job->gathered += taken;
        if (job->gathered == rules->run_tiles * RS_TILE)
            sum_run(job, treatment);
    }
}

/* Sums the first column, and every later one that can share its runs. */
static void sum_alike(job_state *job, const rs_tree_side *side, column_tile *first,
                      const column_tile *end) {
    const rs_rules *rules = job->rules;
    const rs_treatment treatment = first->treatment;
    for (column_tile *column = first; column < end; column++)
        if (rs_treatments_join(rules, treatment, &side->summaries[first->tile], column->treatment,
                               &side->summaries[column->tile])) {
            column->treatment.loop = NULL;
            column->place = job->tiles_done * RS_TILE + job->gathered;
            gather(job, &side->tiles[(size_t)column->tile * rules->sets], (int)column->count,
                   treatment);
        }
    if (job->gathered)
        sum_run(job, treatment);
}

static inline void add_grains(const rs_rules *rules, const rs_tile_field *restrict terms, int place,
                              int count, rs_tile_field *restrict sum, rs_tile_field *restrict lost,
                              int first) {
    for (int i = 0; i < count; i += GRAIN)
        for (int part = 0; part < rules->parts; part++) {
            const double *from = &terms->part[part][place + i];
            double *to = &sum->part[part][first + i];
            if (lost)
                for (int k = 0; k < GRAIN; k++)
                    rs_add_compensated(&to[k], &lost->part[part][first + i + k], from[k]);
            else
                for (int k = 0; k < GRAIN; k++)
                    to[k] += from[k];
        }
}

static void add_to_tile(const rs_rules *rules, const rs_tile_field *fields,
                        const column_tile *column, const rs_tree_side *side) {
    const size_t sets = rules->sets, to = column->tile * sets;
    for (int first = 0, taken, count = (int)column->count; first < count; first += taken) {
        const size_t from = (column->place + first) / RS_TILE * sets;
        const int place = (int)((column->place + first) % RS_TILE);
        taken = count - first < RS_TILE - place ? count - first : RS_TILE - place;
        for (size_t set = 0; set < sets; set++)
            add_grains(rules, &fields[from + set], place, taken, &side->sum[to + set],
                       side->lost ? &side->lost[to + set] : NULL, first);
    }
}

static column_tile tile_of(const rs_contact *contact, size_t tile) {
    return (column_tile){.tile = (uint32_t)(contact->first_tile + tile),
                         .count =
                             (rs_tile_count(contact->count, tile) + GRAIN - 1) / GRAIN * GRAIN};
}

static void commit(const rs_tree *tree, const rs_near_job *job, const job_state *state,
                   const column_tile *columns) {
    const rs_rules *rules = &tree->task->rules;
    const rs_tree_side *side = &tree->sides[job->row_side];
    if (side->sum) {
        const column_tile rows = tile_of(&job->rows, 0);
        rs_turn_await(&side->turns[job->rows.leaf], job->rows.turn);
        add_to_tile(rules, state->row_sum, &rows, side);
        if (side->lost)
            add_to_tile(rules, state->row_lost, &rows, side);
        rs_turn_pass(&side->turns[job->rows.leaf], job->rows.turn);
    }
    side = &tree->sides[job->column_side];
    for (size_t i = 0; side->sum && i < job->column_count; i++) {
        const rs_contact *contact = &job->columns[i];
        rs_turn_await(&side->turns[contact->leaf], contact->turn);
        for (size_t tile = 0; tile < rs_tiles_for(contact->count); tile++)
            add_to_tile(rules, state->fields, columns++, side);
        rs_turn_pass(&side->turns[contact->leaf], contact->turn);
    }
}

/* The run, the rows' three fields, the columns' fields, and their list. */
static size_t scratch_bytes(const near_pass *pass) {
    const size_t sets = pass->tree->task->rules.sets, tiles = pass->list.most_tiles;
    return MOST_RUN_TILES * sets * sizeof(rs_tile) + (3 + tiles) * sets * sizeof(rs_tile_field) +
           tiles * sizeof(column_tile);
}

static job_state start_job(const near_pass *pass, const rs_near_job *job, void *scratch) {
    const rs_rules *rules = &pass->rules;
    const rs_tree_side *rows = &pass->tree->sides[job->row_side];
    const size_t sets = rules->sets;
    job_state state = {.rules = rules, .run = scratch};
    state.row_terms = (rs_tile_field *)&state.run[MOST_RUN_TILES * sets];
    state.row_sum = state.row_terms + sets;
    state.row_lost = state.row_sum + sets;
    state.fields = pass->tree->sides[job->column_side].sum ? state.row_lost + sets : NULL;
    state.pair = (rs_tile_pair){.rows = &rows->tiles[job->rows.first_tile * sets],
                                .row_count = (int)job->rows.count,
                                .row_field = rows->sum ? state.row_terms : NULL};
    rs_box_centre(&rows->summaries[job->rows.first_tile].box, state.pair.origin);
    rs_fields_clear(state.row_sum, 2 * sets, rules->parts);
    return state;
}

static void run_job(void *context, size_t index, void *scratch) {
    const near_pass *pass = context;
    const rs_tree *tree = pass->tree;
    const rs_rules *rules = &pass->rules;
    const rs_near_job *job = &pass->list.jobs[index];
    job_state state = start_job(pass, job, scratch);
    const rs_tree_side *side = &tree->sides[job->column_side];
    const rs_tile_summary *rows = &tree->sides[job->row_side].summaries[job->rows.first_tile];
    column_tile *columns =
        (column_tile *)&state.row_lost[(1 + pass->list.most_tiles) * rules->sets];
    column_tile *end = columns;
    for (const rs_contact *contact = job->columns; contact < job->columns + job->column_count;
         contact++)
        for (size_t tile = 0; tile < rs_tiles_for(contact->count); tile++, end++) {
            *end = tile_of(contact, tile);
            end->treatment = rs_treatment_of(rules, rows, &side->summaries[end->tile]);
        }

    if (job->row_side == job->column_side) {
        state.pair.columns = state.pair.rows;
        state.pair.column_count = state.pair.row_count;
        state.pair.column_field = state.pair.row_field;
        sum_pair(&state, rs_treatment_of(rules, NULL, NULL));
    }
    for (column_tile *column = columns; column < end; column++)
        if (column->treatment.loop)
            sum_alike(&state, side, column, end);
    commit(tree, job, &state, columns);
    rs_watch_advance(tree->task->watch, (1 - rs_tree_far_share(tree)) *
                                            (double)(end - columns + 1) /
                                            (double)(pass->list.tiles + pass->list.count));
}

bool rs_near_field(const rs_tree *tree, int side, int other_side) {
    if (!tree->sides[side].sum && !tree->sides[other_side].sum)
        return true;
    near_pass pass = {.tree = tree, .rules = tree->task->rules};
    pass.rules.float_slack = rs_near_float_slack(tree->task->tolerance, pass.rules.near.order);
    return rs_near_jobs_list(tree, side, other_side, &pass.list) &&
           rs_tree_run(tree, pass.list.count, run_job, &pass, scratch_bytes(&pass));
}
