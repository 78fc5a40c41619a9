/* A family's leaves have most of their neighbours in common, so their jobs are listed together, as
 * a bundle. Families go by colour: those of one level and colour touch nothing in common. */
#include "methods/tree/near_list.h"

#include "methods/tree/leaves.h"

/* A block is those of one colour among this many leaves, and one thread lists it. */
enum { BLOCK_LEAVES = 2048 };

/* A bundle has this many tiles of each leaf. With more tiles of columns than BUNDLE_TILES it would
 * be too long to wait for, and its jobs go one by one. */
enum { BUNDLE_ROWS = 4, BUNDLE_TILES = 4096 };

/* A leaf beside a dense core has a great many columns. One job for them all would hold up every
 * later one that touches the core, and overflow the cache. */
enum { JOB_TILES = 64 };

/* Where a block's next job and part go. With no list yet, this only counts them. */
typedef struct {
    size_t jobs, parts, tiles, most_tiles;
} block_cursor;

typedef struct {
    const rs_tree *tree;
    int sides[2];
    block_cursor *blocks;
    rs_near_job *jobs;
    rs_leaf_part *parts;
} listing;

/* The job that a tile of rows is filling. */
typedef struct {
    const listing *listing;
    block_cursor *cursor;
    rs_near_job job;
    size_t tiles;
} column_list;

static size_t colour_of(const rs_tree *tree, rs_cell_id id) {
    size_t colour = 0;
    for (int axis = 0; axis < tree->dim; axis++)
        colour |= (size_t)(rs_family_of(tree, id)->place[axis] % 2) << axis;
    return colour;
}

static void end_job(column_list *list) {
    const listing *l = list->listing;
    block_cursor *cursor = list->cursor;
    if (l->jobs) {
        list->job.columns = &l->parts[cursor->parts];
        l->jobs[cursor->jobs] = list->job;
    }
    cursor->jobs++;
    cursor->parts += list->job.column_count;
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
        list->listing->parts[list->cursor->parts + list->job.column_count] =
            (rs_leaf_part){first + from_tile, count - skipped, first, 0};
    list->job.column_count++;
    list->tiles += rs_tiles_for(count - skipped);
}

/* The particles of a cell's descendants, and if `with_own` those that it keeps. */
static void add_subtree(column_list *list, const rs_cell *cell, bool with_own) {
    const rs_tree *tree = list->listing->tree;
    if (with_own)
        add_columns(list, cell, 0);
    if (cell->members[list->job.column_side].passed)
        for (int octant = 0; octant < rs_tree_octants(tree); octant++)
            add_subtree(list, &tree->families[cell->children].cells[octant], true);
}

/* A pair of leaves on one level falls to the earlier. Any other falls to the coarser. Each image of
 * the box has jobs of its own, and the box itself goes first. */
static void add_neighbours(column_list *list, rs_cell_id id) {
    const rs_tree *tree = list->listing->tree;
    const rs_family *family = rs_family_of(tree, id);
    const int octant = (int)(id % RS_OCTANTS), own = rs_tree_neighbours(tree) / 2;
    struct {
        const rs_cell *cell;
        bool is_later;
        rs_image image;
    } others[RS_NEIGHBOURS] = {0};
    int count = 0;
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_cell *other = rs_cell_neighbour(tree, family, octant, number);
        if (!other || (number <= own && other->children == RS_NONE))
            continue;
        if (tree->is_periodic)
            others[count].image = rs_neighbour_image(tree, family, octant, number);
        others[count].is_later = number > own;
        others[count++].cell = other;
    }
    while (count > 0) {
        int left = 0;
        for (int i = 0; i < count; i++)
            if (rs_images_equal(others[i].image, list->job.image))
                add_subtree(list, others[i].cell, others[i].is_later);
            else
                others[left++] = others[i];
        count = left;
        if (count > 0 && (list->job.column_count || list->job.meets_itself))
            end_job(list);
        list->job.image = count > 0 ? others[0].image : list->job.image;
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
    const rs_leaf_part rows = {first + tile, (uint32_t)rs_tile_count(count, tile), first, 0};
    column_list list = {l, cursor,
                        .job = {rows, row_side, column_side, rs_family_of(l->tree, id)->level,
                                .meets_itself = row_side == column_side}};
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

/* Lists one bundle from the first leaves, and moves those with later tiles to `*kept`. Returns the
 * first leaf of the next family. */
static rs_cell_id *add_bundle(const listing *l, block_cursor *cursor, rs_cell_id *leaf,
                              const rs_cell_id *end, uint32_t first_tile, rs_cell_id **kept) {
    const block_cursor before = *cursor;
    for (const rs_cell_id family = *leaf / RS_OCTANTS; leaf < end && *leaf / RS_OCTANTS == family;
         leaf++) {
        bool more = false;
        for (int way = 0; way < (l->sides[0] == l->sides[1] ? 1 : 2); way++) {
            uint32_t tile = first_tile;
            while (tile < first_tile + BUNDLE_ROWS && add_jobs(l, cursor, *leaf, tile, way))
                tile++;
            more |= tile == first_tile + BUNDLE_ROWS;
        }
        if (more)
            *(*kept)++ = *leaf;
    }
    for (size_t job = before.jobs + 1; l->jobs && job < cursor->jobs; job++)
        l->jobs[job].follows = cursor->tiles - before.tiles <= BUNDLE_TILES;
    return leaf;
}

static size_t blocks_per_colour(const rs_tree *tree) {
    return (tree->leaf_count + BLOCK_LEAVES - 1) / BLOCK_LEAVES;
}

static void list_block(void *context, size_t block) {
    const listing *l = context;
    const rs_tree *tree = l->tree;
    const size_t first = block % blocks_per_colour(tree) * BLOCK_LEAVES;
    rs_cell_id leaves[BLOCK_LEAVES], *end = leaves;
    for (size_t i = first; i < tree->leaf_count && i < first + BLOCK_LEAVES; i++)
        if (colour_of(tree, tree->leaves[i]) == block / blocks_per_colour(tree))
            *end++ = tree->leaves[i];

    block_cursor cursor = l->blocks[block];
    for (uint32_t tile = 0; end > leaves; tile += BUNDLE_ROWS) {
        rs_cell_id *kept = leaves;
        for (rs_cell_id *leaf = leaves; leaf < end;)
            leaf = add_bundle(l, &cursor, leaf, end, tile, &kept);
        end = kept;
    }
    l->blocks[block] = cursor;
}

bool rs_near_jobs_list(const rs_tree *tree, int side, int other_side, rs_near_jobs *list) {
    rs_buffer *memory = tree->task->memory;
    const size_t blocks = blocks_per_colour(tree) * rs_tree_octants(tree);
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
        all = (block_cursor){all.jobs + own.jobs, all.parts + own.parts, all.tiles + own.tiles,
                             own.most_tiles > all.most_tiles ? own.most_tiles : all.most_tiles};
    }
    l.jobs = rs_buffer_reserve(&memory[RS_KEPT_LISTS], 1,
                               all.jobs * sizeof *l.jobs + all.parts * sizeof *l.parts);
    if (!l.jobs)
        return false;
    l.parts = (rs_leaf_part *)(l.jobs + all.jobs);
    rs_team_run(tree->task->threads, blocks, list_block, &l);
    *list = (rs_near_jobs){l.jobs, all.jobs, {side, other_side}, all.tiles, all.most_tiles};
    return true;
}
