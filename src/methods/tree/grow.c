#include "methods/tree/grow.h"

#include "methods/tree/channels.h"
#include "methods/tree/estimates.h"
#include "methods/tree/sort.h"

/* Gathering a neighbour's particle takes as long as its pairs with this many rows. */
enum { GATHER_ROWS = 4 };

typedef struct {
    const rs_tree *tree;
    const rs_level *level;
    bool is_last;
    double split_work;     /* the pairs that a split must save */
    double widest_allowed; /* on the next level */
    atomic_size_t splits;
    atomic_ullong near_pairs; /* of this rank's leaves */
} growth;

/* The cell's half of the pairs that it has with itself and its neighbours. */
static double near_pairs_of(const rs_tree *tree, const rs_family *family, int octant) {
    int64_t around[2] = {0, 0};
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_cell *other = rs_cell_neighbour(tree, family, octant, number);
        for (int side = 0; other && side < 2; side++)
            around[side] += other->population[side];
    }
    double pairs = 0;
    for (int side = 0; side <= tree->targets; side++) {
        const double own = (double)family->cells[octant].population[side];
        const double others = (double)around[tree->targets - side];
        /* No split spares a particle its own images. */
        if (tree->levels[family->level].collapsed_axes)
            pairs += RS_EWALD_PAIR_WORK * own * (others - tree->task->problem.self) / 2;
        else if (own > 0)
            pairs += (own + GATHER_ROWS) * others / 2;
    }
    return pairs;
}

static void count_too_wide(void *context, size_t index) {
    const growth *g = context;
    const rs_tree *tree = g->tree;
    rs_family *family = &tree->families[g->level->first + index];
    for (int octant = 0; octant < rs_tree_octants(tree); octant++) {
        rs_cell *cell = &family->cells[octant];
        for (int side = 0; side <= tree->targets; side++) {
            const rs_record *records = rs_cell_records(tree, family, octant, side);
            for (size_t i = 0; i < cell->members[side].count; i++)
                cell->own_too_wide += rs_record_width(tree, side, &records[i]) > g->widest_allowed;
        }
    }
}

/* And on each side, of one width. */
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
            if (x[0] != place[0] || x[1] != place[1] || x[2] != place[2] ||
                rs_record_width(tree, side, &records[i]) != rs_record_width(tree, side, records))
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
        const double pairs = near_pairs_of(tree, family, octant);
        const double saved = pairs * (1 - 1.0 / rs_tree_octants(tree));
        const double population =
            (double)(cell->population[RS_SOURCES] + cell->population[RS_TARGETS]);
        const double narrow = 1 - (double)cell->too_wide / population;
        cell->coincident = saved > g->split_work && all_at_one_place(tree, family, octant);
        cell->splits = saved * narrow * narrow > g->split_work && !cell->coincident && !g->is_last;
        splits += cell->splits;
        near_pairs += cell->splits || cell->coincident ? 0 : pairs;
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
    for (rs_cell *cell = family->cells; cell < family->cells + rs_tree_octants(g->tree); cell++) {
        for (int side = 0; side < 2; side++)
            cell->population[side] += cell->members[side].count;
        cell->too_wide += cell->own_too_wide;
    }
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

/* A level with no families yet. */
static rs_level level_of(const rs_tree *tree, size_t first, double half_width,
                         const double cells[3], double scale) {
    rs_level level = {.first = first, .end = first, .half_width = half_width / scale};
    for (int axis = 0; axis < 3; axis++) {
        level.cells[axis] = cells[axis] * scale;
        level.collapsed_axes += rs_axis_is_collapsed(level.cells[axis]);
        level.transition_axes += rs_axis_is_in_transition(level.cells[axis]);
    }
    level.family_work =
        tree->family_work *
        rs_level_work_factor(&tree->task->problem,
                             2 * level.half_width / tree->task->rules.length_scale, level.cells);
    return level;
}

static rs_level level_below(const rs_tree *tree, const rs_level *above) {
    return level_of(tree, above->end, above->half_width, above->cells, 2);
}

static void for_each_family(growth *g, rs_job *job) {
    const size_t count = g->level->end - g->level->first;
    rs_tree_each(g->tree, count >= 256 ? g->tree->task->threads : 1, count, job, g);
}

/* Sets the last level's neighbours, and returns the number of its cells that split. */
static size_t decide_level(rs_tree *tree, growth *g) {
    for_each_family(g, settle);
    for_each_family(g, find_neighbours);
    for_each_family(g, decide);
    tree->near_work += (double)g->near_pairs;
    if (rs_level_has_far_field(tree, tree->level_count - 1))
        tree->far_work += (double)(g->level->end - g->level->first) * g->level->family_work;
    return g->splits;
}

bool rs_tree_reserve(rs_tree *tree, size_t families) {
    rs_family *moved =
        rs_buffer_extend(&tree->task->memory[RS_KEPT_FAMILIES], families, sizeof(rs_family));
    tree->families = moved ? moved : tree->families;
    return moved;
}

static bool plant_root(rs_tree *tree, const rs_tree_layout *layout) {
    const rs_task *task = tree->task;
    tree->levels[0] = level_of(tree, 0, layout->half_width / 2, layout->cells, 1);
    tree->levels[0].end = tree->level_count = 1;
    if (!rs_tree_reserve(tree, 1))
        return false;
    rs_family *root = tree->families;
    *root = rs_family_below(tree, RS_NONE, 0);
    for (int axis = 0; axis < tree->dim; axis++) {
        const double period = task->problem.physics.box[axis] * task->rules.length_scale;
        tree->half_widths[axis] = period > 0 ? dd_divide(dd(period), dd(2 * layout->cells[axis]))
                                             : dd(layout->half_width / 2);
        root->centre.at[axis] = dd_add(dd(task->survey.box.low[axis] * task->rules.length_scale),
                                       dd_scale(tree->half_widths[axis], 2));
    }
    return rs_tree_sort_begin(tree, RS_SOURCES) &&
           (task->problem.self || rs_tree_sort_begin(tree, RS_TARGETS));
}

static bool add_level(rs_tree *tree, const rs_level *level, size_t families) {
    const rs_level *above = &tree->levels[tree->level_count - 1];
    tree->levels[tree->level_count++] = *level;
    if (!rs_tree_reserve(tree, above->end + families))
        return false;
    add_families(tree, above->first, above->end, 0, 0);
    return true;
}

bool rs_tree_grow(rs_tree *tree, rs_tree_layout layout, const rs_tree_peers *peers) {
    tree->family_work = layout.family_work;
    for (bool able = plant_root(tree, &layout);;) {
        const rs_level *level = &tree->levels[tree->level_count - 1];
        growth g = {.tree = tree,
                    .level = level,
                    .is_last = tree->level_count == layout.levels ||
                               level->half_width < RS_TREE_LEAST_LENGTH,
                    .widest_allowed = rs_level_widest_allowed(tree, tree->level_count)};
        for (int side = 0; able && side <= tree->targets; side++)
            able = rs_tree_sort_level(tree, side, tree->level_count - 1);
        if (able && g.widest_allowed < INFINITY)
            for_each_family(&g, count_too_wide);
        bool grows = level->end > level->first;
        if (peers)
            able = peers->share_level(peers->context, tree, able, &grows);
        if (!able || !grows) {
            tree->level_count -= able;
            return able;
        }
        const rs_level next = level_below(tree, level);
        g.split_work = next.family_work;
        const size_t splits = decide_level(tree, &g);
        if (g.is_last)
            return true;
        able = add_level(tree, &next, splits);
    }
}
