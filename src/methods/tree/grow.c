#include "methods/tree/grow.h"

#include "methods/tree/sort.h"

/* The kernel's powers of a cell's width must stay in range. */
#define LEAST_HALF_WIDTH 0x1p-200

/* Gathering a neighbour's particle takes as long as its pairs with this many rows. */
enum { GATHER_ROWS = 4 };

typedef struct {
    const rs_tree *tree;
    const rs_level *level;
    bool is_last;
    atomic_size_t splits;
    atomic_ullong near_pairs; /* of this rank's leaves */
} growth;

double rs_cell_near_pairs(const rs_tree *tree, const rs_family *family, int octant) {
    int64_t around[2] = {0, 0};
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_cell *other = rs_cell_neighbour(tree, family, octant, number);
        for (int side = 0; other && side < 2; side++)
            around[side] += other->population[side];
    }
    double pairs = 0;
    for (int side = 0; side <= tree->targets; side++) {
        const int64_t own = family->cells[octant].population[side];
        pairs += own ? (double)(own + GATHER_ROWS) * (double)around[tree->targets - side] / 2 : 0;
    }
    return pairs;
}

static bool all_at_one_place(const rs_tree *tree, const rs_family *family, int octant) {
    const rs_cell *cell = &family->cells[octant];
    const double *place = NULL;
    for (int side = 0; side <= tree->targets; side++) {
        if (cell->members[side].count != cell->population[side])
            return false; /* the rest are another rank's, and so elsewhere */
        const rs_record *records = rs_cell_records(tree, family, octant, side);
        for (size_t i = 0; i < cell->members[side].count; i++) {
            const double *x = records[i].x;
            place = place ? place : x;
            if (x[0] != place[0] || x[1] != place[1] || x[2] != place[2])
                return false;
        }
    }
    return true;
}

/* A cell is split if the pairs that this saves cost more than its children would. So a leaf's work
 * is bounded, however uneven the cloud. */
static void decide(void *context, size_t index) {
    growth *g = context;
    const rs_tree *tree = g->tree;
    rs_family *family = &tree->families[g->level->first + index];
    size_t splits = 0;
    double near_pairs = 0;
    for (int octant = 0; octant < rs_tree_octants(tree); octant++) {
        rs_cell *cell = &family->cells[octant];
        if (!cell->members[RS_SOURCES].count && !cell->members[RS_TARGETS].count)
            continue;
        const double pairs = rs_cell_near_pairs(tree, family, octant);
        const bool crowded = pairs * (1 - 1.0 / rs_tree_octants(tree)) > tree->family_work;
        cell->pile = crowded && all_at_one_place(tree, family, octant);
        cell->splits = crowded && !cell->pile && !g->is_last;
        splits += cell->splits;
        near_pairs += cell->splits || cell->pile ? 0 : pairs;
    }
    g->splits += splits;
    g->near_pairs += (unsigned long long)near_pairs;
}

/* The parents are in order, so taking each run that shares a coordinate, first its lower children
 * and then its upper, puts the children in order too. */
static void add_families(rs_tree *tree, size_t first, size_t end, int rank, int octant) {
    rs_family *families = tree->families;
    if (rank == 3) {
        if (families[first].cells[octant].splits)
            families[tree->levels[tree->level_count - 1].end++] =
                rs_family_below(tree, (int32_t)first, octant);
        return;
    }
    const int axis = (const int[]){0, 2, 1}[rank];
    for (size_t begin = first, next = first; begin < end; begin = next) {
        while (next < end && families[next].place[axis] == families[begin].place[axis])
            next++;
        for (int half = 0; half < (axis < tree->dim ? 2 : 1); half++)
            add_families(tree, begin, next, rank + 1, octant | half << axis);
    }
}

static void settle(void *context, size_t index) {
    const growth *g = context;
    rs_family *family = &g->tree->families[g->level->first + index];
    for (int octant = 0; octant < rs_tree_octants(g->tree); octant++)
        for (int side = 0; side < 2; side++)
            family->cells[octant].population[side] += family->cells[octant].members[side].count;
    if (family->parent != RS_NONE)
        g->tree->families[family->parent].cells[family->octant].children =
            (int32_t)(g->level->first + index);
}

static void find_neighbours(void *context, size_t index) {
    const growth *g = context;
    const rs_tree *tree = g->tree;
    rs_family *family = &tree->families[g->level->first + index];
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_cell *beside =
            family->parent == RS_NONE
                ? NULL
                : rs_cell_neighbour(tree, &tree->families[family->parent], family->octant, number);
        family->neighbours[number] = beside ? beside->children : RS_NONE;
    }
    family->neighbours[rs_tree_neighbours(tree) / 2] = (int32_t)(g->level->first + index);
}

/* Sets the last level's neighbours, and returns the number of its cells that split. */
static size_t decide_level(rs_tree *tree, bool is_last) {
    const rs_level *level = &tree->levels[tree->level_count - 1];
    const size_t count = level->end - level->first;
    growth g = {
        .tree = tree, .level = level, .is_last = is_last || level->half_width < LEAST_HALF_WIDTH};
    const int threads = count >= 256 ? tree->task->threads : 1;
    rs_tree_each(tree, threads, count, settle, &g);
    rs_tree_each(tree, threads, count, find_neighbours, &g);
    rs_tree_each(tree, threads, count, decide, &g);
    tree->near_work += (double)g.near_pairs;
    tree->far_work += tree->level_count > 1 ? (double)count * tree->family_work : 0;
    return g.splits;
}

bool rs_tree_reserve(rs_tree *tree, size_t families) {
    rs_family *moved =
        rs_buffer_extend(&tree->task->memory[RS_KEPT_FAMILIES], families, sizeof(rs_family));
    tree->families = moved ? moved : tree->families;
    return moved;
}

static bool plant_root(rs_tree *tree, double half_width) {
    tree->levels[0] = (rs_level){0, 1, half_width / 2};
    tree->level_count = 1;
    if (!rs_tree_reserve(tree, 1))
        return false;
    rs_family *root = tree->families;
    *root = rs_family_below(tree, RS_NONE, 0);
    for (int axis = 0; axis < tree->dim; axis++) {
        root->centre.at[axis] = tree->task->survey.box.low[axis] * tree->task->rules.length_scale;
        rs_point_move(&root->centre, axis, half_width);
    }
    return rs_tree_sort_begin(tree, RS_SOURCES) &&
           (tree->task->problem.self || rs_tree_sort_begin(tree, RS_TARGETS));
}

static bool add_level(rs_tree *tree, size_t families) {
    const rs_level *above = &tree->levels[tree->level_count - 1];
    tree->levels[tree->level_count++] = (rs_level){above->end, above->end, above->half_width / 2};
    if (!rs_tree_reserve(tree, above->end + families))
        return false;
    add_families(tree, above->first, above->end, 0, 0);
    return true;
}

bool rs_tree_grow(rs_tree *tree, rs_tree_layout layout, const rs_tree_peers *peers) {
    tree->family_work = layout.family_work;
    for (bool able = plant_root(tree, layout.half_width);;) {
        const rs_level *level = &tree->levels[tree->level_count - 1];
        for (int side = 0; able && side <= tree->targets; side++)
            able = rs_tree_sort_level(tree, side, tree->level_count - 1);
        bool grows = level->end > level->first;
        if (peers)
            able = peers->share_level(peers->context, tree, able, &grows);
        if (!able || !grows) {
            tree->level_count -= able;
            return able;
        }
        const bool is_last = tree->level_count == layout.levels;
        const size_t splits = decide_level(tree, is_last);
        if (is_last)
            return true;
        able = add_level(tree, splits);
    }
}
