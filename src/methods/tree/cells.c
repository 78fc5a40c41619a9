#include "methods/tree/cells.h"

#include <math.h>

#include "kernels/compensated.h"

/* The kernel's powers of a cell's width must stay in range. */
#define LEAST_HALF_WIDTH 0x1p-200

static const int axis_order[3] = {0, 2, 1};

rs_cell *rs_level_find(const rs_level *level, const int64_t place[3]) {
    for (size_t low = 0, high = level->count; low < high;) {
        rs_cell *cell = &level->cells[(low + high) / 2];
        int64_t ahead = 0;
        for (int rank = 0; rank < 3 && !ahead; rank++)
            ahead = place[axis_order[rank]] - cell->place[axis_order[rank]];
        if (!ahead)
            return cell;
        if (ahead < 0)
            high = cell - level->cells;
        else
            low = cell - level->cells + 1;
    }
    return NULL;
}

rs_cell *rs_level_neighbour(const rs_level *level, const rs_cell *cell, int dim, int number) {
    int64_t place[3] = {0, 0, 0};
    for (int axis = dim - 1; axis >= 0; axis--, number /= 3)
        place[axis] = cell->place[axis] + number % 3 - 1;
    return rs_level_find(level, place);
}

typedef struct {
    const rs_tree *tree;
    const rs_level *level;
    double cell_cost;
    bool is_last;
    atomic_size_t children;
} growth;

/* The cell's half of the pairs that it has with itself and its neighbours. */
static double near_pairs(const growth *g, const rs_cell *cell) {
    const int dim = g->tree->task->rules.dim, sides = g->tree->sides;
    double pairs = 0;
    for (int number = 0; number < rs_neighbourhood(dim); number++) {
        const rs_cell *other = rs_level_neighbour(g->level, cell, dim, number);
        for (int side = 0; other && side < sides; side++)
            pairs +=
                (double)cell->members[side].count * (double)other->members[sides - 1 - side].count;
    }
    return pairs / 2;
}

static bool all_at_one_place(const rs_tree *tree, const rs_cell *cell) {
    const double *place = NULL;
    for (int side = 0; side < tree->sides; side++)
        for (size_t i = 0; i < cell->members[side].count; i++) {
            const double *x = tree->records[side][cell->members[side].first + i].x;
            place = place ? place : x;
            if (x[0] != place[0] || x[1] != place[1] || x[2] != place[2])
                return false;
        }
    return true;
}

/* Leaves the records in order of octant. */
static void partition(const rs_rules *rules, const rs_cell *cell, rs_record *records, size_t count,
                      int axis, uint32_t *in_octant) {
    if (axis < 0) {
        *in_octant = (uint32_t)count;
        return;
    }
    const size_t lower = rs_records_partition(
        records, count, axis, cell->centre[axis] / rules->length_scale, cell->below[axis] > 0);
    partition(rules, cell, records, lower, axis - 1, in_octant);
    partition(rules, cell, records + lower, count - lower, axis - 1, in_octant + (1 << axis));
}

static bool is_occupied(const rs_cell *cell, int octant) {
    return cell->members[0].in_octant[octant] || cell->members[1].in_octant[octant];
}

/* A cell is split if the pairs that this saves cost more than its children would. So a leaf's work
 * is bounded, however uneven the cloud. Returns the number of children. */
static int decide(const growth *g, size_t index) {
    const rs_rules *rules = &g->tree->task->rules;
    rs_cell *cell = &g->level->cells[index];
    const double saved = near_pairs(g, cell) * (1 - 1.0 / (1 << rules->dim));
    cell->leaf = true;
    if (saved <= g->cell_cost)
        return 0;
    cell->pile = all_at_one_place(g->tree, cell);
    if (cell->pile || g->is_last)
        return 0;

    for (int side = 0; side < g->tree->sides; side++) {
        rs_members *members = &cell->members[side];
        partition(rules, cell, &g->tree->records[side][members->first], members->count,
                  rules->dim - 1, members->in_octant);
    }
    int children = 0;
    for (int octant = 0; octant < RS_OCTANTS; octant++)
        children += is_occupied(cell, octant);
    cell->leaf = saved <= children * g->cell_cost;
    return cell->leaf ? 0 : children;
}

static void decide_job(void *context, size_t index) {
    growth *g = context;
    g->children += decide(g, index);
}

/* Keeps `below` under half a unit in the centre's last place. */
static void move_centre(rs_cell *cell, int axis, double distance) {
    double lost = cell->below[axis];
    rs_add_compensated(&cell->centre[axis], &lost, distance);
    cell->below[axis] = 0;
    rs_add_compensated(&cell->centre[axis], &cell->below[axis], lost);
}

static void add_child(rs_level *level, rs_cell *parent, int octant, int dim) {
    rs_cell *child = &level->cells[level->count++];
    *child = (rs_cell){.parent = parent};
    parent->children[octant] = child;
    for (int axis = 0; axis < dim; axis++) {
        const int half = rs_octant_half(octant, axis);
        child->place[axis] = 2 * parent->place[axis] + half;
        child->centre[axis] = parent->centre[axis];
        child->below[axis] = parent->below[axis];
        move_centre(child, axis, half ? level->half_width : -level->half_width);
    }
    for (int side = 0; side < 2; side++) {
        const rs_members *all = &parent->members[side];
        child->members[side] = (rs_members){.first = all->first, .count = all->in_octant[octant]};
        for (int before = 0; before < octant; before++)
            child->members[side].first += all->in_octant[before];
    }
}

/* The parents are in order, so taking each run that shares a coordinate, first its lower children
 * and then its upper, puts the children in order too. */
static void add_children(rs_level *level, rs_cell *parents, size_t count, int rank, int octant,
                         int dim) {
    if (rank == 3) {
        if (!parents->leaf && is_occupied(parents, octant))
            add_child(level, parents, octant, dim);
        return;
    }
    const int axis = axis_order[rank];
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && parents[end].place[axis] == parents[begin].place[axis])
            end++;
        for (int half = 0; half < (axis < dim ? 2 : 1); half++)
            add_children(level, parents + begin, end - begin, rank + 1, octant | half << axis, dim);
    }
}

/* Leaves of m particles cost 3^d m / 2 + cell_cost / m for each. The root is widened, by less than
 * twice, so that halving it gives an even cloud the best m. */
static double root_half_width(const rs_tree *tree, double extent, double cell_cost) {
    const int dim = tree->task->rules.dim;
    const double best = sqrt(2 * cell_cost / (rs_neighbourhood(dim) * tree->sides));
    const double particles =
        sqrt((double)tree->task->sources.count * (double)tree->task->targets.count);
    const double across = fmax(1, round(pow(particles / best, 1.0 / dim)));
    return extent / 2 * (1 + 0x1p-40) * exp2(ceil(log2(across))) / across;
}

static bool plant_root(rs_tree *tree, const rs_box *box, double cell_cost, rs_tree_memory *memory) {
    const rs_rules *rules = &tree->task->rules;
    rs_cell *root = rs_buffer_reserve(&memory->levels[0], 1, sizeof *root);
    if (!root)
        return false;
    const int longest = rs_box_longest_axis(box);
    const double extent = (box->high[longest] - box->low[longest]) * rules->length_scale;
    tree->levels[0] = (rs_level){root, 1, root_half_width(tree, extent, cell_cost)};
    *root = (rs_cell){0};
    for (int axis = 0; axis < rules->dim; axis++) {
        root->centre[axis] = box->low[axis] * rules->length_scale;
        move_centre(root, axis, tree->levels[0].half_width);
    }
    for (int side = 0; side < (tree->task->self ? 1 : 2); side++) {
        const rs_side *from = rs_tree_side(tree, side);
        root->members[side].count = from->count;
        tree->records[side] =
            rs_buffer_reserve(&memory->records[side], from->count, sizeof(rs_record));
        if (!tree->records[side])
            return false;
        rs_records_fill(from->x, from->count, rules->dim, tree->task->threads, tree->records[side]);
    }
    return true;
}

bool rs_tree_grow(rs_tree *tree, const rs_box *box, double cell_cost, rs_tree_memory *memory) {
    if (!plant_root(tree, box, cell_cost, memory))
        return false;
    for (tree->level_count = 1;; tree->level_count++) {
        rs_level *level = &tree->levels[tree->level_count - 1], *next = level + 1;
        growth g = {tree, level, cell_cost,
                    tree->level_count == RS_TREE_LEVELS || level->half_width < LEAST_HALF_WIDTH, 0};
        rs_team_run(tree->task->threads, level->count, decide_job, &g);
        const size_t children = g.children;
        if (!children)
            return true;
        rs_cell *cells =
            rs_buffer_reserve(&memory->levels[tree->level_count], children, sizeof *cells);
        if (!cells)
            return false;
        *next = (rs_level){cells, 0, level->half_width / 2};
        add_children(next, level->cells, level->count, 0, 0, tree->task->rules.dim);
    }
}
