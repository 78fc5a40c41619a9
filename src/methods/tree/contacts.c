/* Leaves are taken a block at a time, so that their neighbours stay in cache. In a block they go by
 * colour: those of one colour touch nothing in common, so jobs that run together seldom wait. */
#include "methods/tree/contacts.h"

#include "methods/tree/leaves.h"

enum { BLOCK_LEAVES = 2048, COLOURS = 18 };

/* A leaf beside a dense core has a great many columns. One job for them all would hold up every
 * later one that touches the core, and overflow the cache. */
enum { JOB_TILES = 64 };

/* Where a block's next job and contact go. With no list yet, this only counts them. */
typedef struct {
    size_t jobs, contacts, tiles, most_tiles;
} block_cursor;

typedef struct {
    const rs_tree *tree;
    int sides[2];
    block_cursor *blocks;
    rs_near_job *jobs;
    rs_contact *contacts;
} listing;

/* The job that a tile of rows is filling. */
typedef struct {
    const listing *listing;
    block_cursor *cursor;
    rs_near_job job;
    size_t tiles;
} column_list;

/* A leaf meets the later half of its neighbours, which lie within 3 x 3 x 2 places. */
static int colour_of(const rs_tree *tree, rs_cell_id id) {
    const rs_family *family = rs_family_of(tree, id);
    int colour = 0;
    for (int axis = 0; axis < tree->dim; axis++) {
        const uint64_t place = 2 * family->place[axis] + rs_octant_half(id % RS_OCTANTS, axis);
        colour =
            axis + 1 < tree->dim ? 3 * colour + (int)(place % 3) : 2 * colour + (int)(place % 2);
    }
    return colour;
}

static void end_job(column_list *list) {
    const listing *l = list->listing;
    block_cursor *cursor = list->cursor;
    if (l->jobs) {
        list->job.columns = &l->contacts[cursor->contacts];
        l->jobs[cursor->jobs] = list->job;
    }
    cursor->jobs++;
    cursor->contacts += list->job.column_count;
    cursor->tiles += list->tiles;
    cursor->most_tiles = list->tiles > cursor->most_tiles ? list->tiles : cursor->most_tiles;
    list->job.meets_itself = false;
    list->tiles = list->job.column_count = 0;
}

static void add_columns(column_list *list, const rs_cell *leaf, uint32_t from_tile) {
    const uint32_t count = rs_leaf_count(leaf, list->job.column_side),
                   skipped = from_tile * RS_TILE;
    const uint32_t first = leaf->members[list->job.column_side].first_tile;
    if (count <= skipped)
        return;
    if (list->tiles >= JOB_TILES)
        end_job(list);
    if (list->listing->jobs)
        list->listing->contacts[list->cursor->contacts + list->job.column_count] =
            (rs_contact){first + from_tile, count - skipped, first, 0};
    list->job.column_count++;
    list->tiles += rs_tiles_for(count - skipped);
}

static void add_descendants(column_list *list, const rs_cell *cell) {
    const rs_tree *tree = list->listing->tree;
    if (cell->children == RS_NONE)
        add_columns(list, cell, 0);
    else if (cell->members[list->job.column_side].count)
        for (int octant = 0; octant < rs_tree_octants(tree); octant++)
            add_descendants(list, &tree->families[cell->children].cells[octant]);
}

/* A pair of leaves on one level falls to the earlier. Any other falls to the coarser. */
static void add_neighbours(column_list *list, rs_cell_id id) {
    const rs_tree *tree = list->listing->tree;
    const int own = rs_tree_neighbours(tree) / 2;
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_cell *other =
            rs_cell_neighbour(tree, rs_family_of(tree, id), id % RS_OCTANTS, number);
        if (other && (number > own || other->children != RS_NONE))
            add_descendants(list, other);
    }
}

/* Returns whether the leaf has a later tile. */
static bool add_jobs(const listing *l, block_cursor *cursor, rs_cell_id id, uint32_t tile,
                     int way) {
    const rs_cell *leaf = rs_cell_of(l->tree, id);
    const uint8_t row_side = l->sides[way], column_side = l->sides[!way];
    const uint32_t count = rs_leaf_count(leaf, row_side),
                   first = leaf->members[row_side].first_tile;
    if (count <= tile * RS_TILE)
        return false;
    const rs_contact rows = {first + tile, (uint32_t)rs_tile_count(count, tile), first, 0};
    column_list list = {
        l, cursor, {rows, row_side, column_side, row_side == column_side, 0, NULL}, 0};
    const size_t first_job = cursor->jobs;
    if (way == 0)
        add_columns(&list, leaf, row_side == column_side ? tile + 1 : 0);
    add_neighbours(&list, id);
    end_job(&list);
    if (l->jobs) { /* the last is the shortest, and would wait for the others' turns */
        const rs_near_job last = l->jobs[cursor->jobs - 1];
        l->jobs[cursor->jobs - 1] = l->jobs[first_job];
        l->jobs[first_job] = last;
    }
    return count > (tile + 1) * RS_TILE;
}

static void list_block(void *context, size_t block) {
    const listing *l = context;
    const rs_cell_id *leaves = &l->tree->leaves[block * BLOCK_LEAVES];
    const size_t left = l->tree->leaf_count - block * BLOCK_LEAVES;
    size_t count = left < BLOCK_LEAVES ? left : BLOCK_LEAVES, next[COLOURS + 1] = {0};
    uint8_t colours[BLOCK_LEAVES];
    rs_cell_id by_colour[BLOCK_LEAVES];
    for (size_t i = 0; i < count; i++) {
        colours[i] = (uint8_t)colour_of(l->tree, leaves[i]);
        next[colours[i] + 1]++;
    }
    for (int colour = 1; colour < COLOURS; colour++)
        next[colour] += next[colour - 1];
    for (size_t i = 0; i < count; i++)
        by_colour[next[colours[i]]++] = leaves[i];

    /* Every leaf's first tile, then the second of those that have one, and so on. */
    block_cursor cursor = l->blocks[block];
    for (uint32_t tile = 0; count > 0; tile++) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            bool more = add_jobs(l, &cursor, by_colour[i], tile, 0);
            if (l->sides[0] != l->sides[1])
                more |= add_jobs(l, &cursor, by_colour[i], tile, 1);
            if (more)
                by_colour[kept++] = by_colour[i];
        }
        count = kept;
    }
    l->blocks[block] = cursor;
}

static void take_turn(const rs_tree_side *side, rs_contact *contact) {
    rs_turn *turn = &side->turns[contact->leaf];
    contact->turn = (uint32_t)atomic_load_explicit(turn, memory_order_relaxed);
    atomic_store_explicit(turn, contact->turn + 1, memory_order_relaxed);
}

static void reset_turns(const listing *l) {
    for (int way = 0; way < 2; way++)
        for (size_t tile = 0; tile < l->tree->sides[l->sides[way]].tile_count; tile++)
            atomic_init(&l->tree->sides[l->sides[way]].turns[tile], 0);
}

static void number_turns(const listing *l, size_t jobs) {
    reset_turns(l);
    for (rs_near_job *job = l->jobs; job < l->jobs + jobs; job++) {
        take_turn(&l->tree->sides[job->row_side], &job->rows);
        for (size_t i = 0; i < job->column_count; i++)
            take_turn(&l->tree->sides[job->column_side], &job->columns[i]);
    }
    reset_turns(l);
}

bool rs_near_jobs_list(const rs_tree *tree, int side, int other_side, rs_near_jobs *list) {
    rs_buffer *memory = tree->task->memory;
    const size_t blocks = (tree->leaf_count + BLOCK_LEAVES - 1) / BLOCK_LEAVES;
    listing l = {.tree = tree, .sides = {side, other_side}};
    l.blocks = rs_buffer_reserve(&memory[RS_KEPT_BLOCKS], blocks, sizeof *l.blocks);
    if (!l.blocks)
        return false;
    for (size_t block = 0; block < blocks; block++)
        l.blocks[block] = (block_cursor){0};
    rs_team_run(tree->task->threads, blocks, list_block, &l);

    block_cursor all = {0};
    for (size_t block = 0; block < blocks; block++) {
        const block_cursor own = l.blocks[block];
        l.blocks[block] = all;
        all =
            (block_cursor){all.jobs + own.jobs, all.contacts + own.contacts, all.tiles + own.tiles,
                           own.most_tiles > all.most_tiles ? own.most_tiles : all.most_tiles};
    }
    l.jobs = rs_buffer_reserve(&memory[RS_KEPT_LISTS], 1,
                               all.jobs * sizeof *l.jobs + all.contacts * sizeof *l.contacts);
    if (!l.jobs)
        return false;
    l.contacts = (rs_contact *)(l.jobs + all.jobs);
    rs_team_run(tree->task->threads, blocks, list_block, &l);
    number_turns(&l, all.jobs);
    *list = (rs_near_jobs){l.jobs, all.jobs, all.tiles, all.most_tiles};
    return true;
}
