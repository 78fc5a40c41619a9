/* A counting sort by octant. A large family is cut into slices, so that every thread has work. */
#include "methods/tree/sort.h"

#include <math.h>
#include <string.h>

#include "methods/tree/channels.h"

enum { LEAST_SLICE = 4096, MOST_SLICES = 256 };

typedef struct {
    uint32_t family;
    uint32_t rank, siblings; /* among the family's slices */
    uint32_t first, count;
    uint32_t in_octant[RS_OCTANTS];
} slice;

typedef struct {
    const rs_tree *tree;
    int side;
    const rs_record *from;
    rs_record *to;
    slice *slices;
} sorting;

bool rs_tree_sort_begin(rs_tree *tree, int side) {
    rs_tree_side *own = &tree->sides[side];
    const size_t count = own->side.count;
    own->records[0] = rs_buffer_reserve(&tree->task->memory[RS_KEPT_RECORDS + side], 2 * count,
                                        sizeof(rs_record));
    if (!own->records[0])
        return false;
    own->records[1] = own->records[0] + count;
    rs_records_fill(own->side.x, count, tree->dim, tree->task->threads, own->records[1]);
    const double *periods = tree->task->problem.physics.box;
    for (size_t i = 0; tree->is_periodic && i < count; i++)
        for (int axis = 0; axis < tree->dim; axis++)
            own->records[1][i].x[axis] = rs_wrap(own->records[1][i].x[axis], periods[axis]);
    return true;
}

/* In the caller's units, and moved to the next double if it lies above. */
static void find_pivots(const rs_tree *tree, const rs_family *family, double pivots[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const double at = family->centre.at[axis].high / tree->task->rules.length_scale;
        pivots[axis] = axis >= tree->dim                 ? INFINITY
                       : family->centre.at[axis].low > 0 ? nextafter(at, INFINITY)
                                                         : at;
    }
}

static inline int octant_of(const rs_record *record, const double pivots[3]) {
    return (record->x[0] >= pivots[0]) | (record->x[1] >= pivots[1]) << 1 |
           (record->x[2] >= pivots[2]) << 2;
}

static void count_slice(void *context, size_t index) {
    const sorting *sort = context;
    slice *own = &sort->slices[index];
    double pivots[3];
    find_pivots(sort->tree, &sort->tree->families[own->family], pivots);
    uint32_t counts[RS_OCTANTS] = {0};
    for (size_t i = own->first; i < (size_t)own->first + own->count; i++)
        counts[octant_of(&sort->from[i], pivots)]++;
    memcpy(own->in_octant, counts, sizeof counts);
}

static void move_slice(void *context, size_t index) {
    const sorting *sort = context;
    const slice *own = &sort->slices[index], *siblings = own - own->rank;
    rs_family *family = &sort->tree->families[own->family];
    uint32_t next[RS_OCTANTS] = {0}, end = siblings->first;
    for (int octant = 0; octant < RS_OCTANTS; octant++) {
        const uint32_t first = end;
        for (uint32_t rank = 0; rank < own->siblings; rank++) {
            next[octant] = rank == own->rank ? end : next[octant];
            end += siblings[rank].in_octant[octant];
        }
        if (own->rank == 0)
            family->cells[octant].members[sort->side] =
                (rs_members){.first = first, .count = end - first};
    }
    double pivots[3];
    find_pivots(sort->tree, family, pivots);
    const rs_record *from = &sort->from[own->first], *last = from + own->count;
    for (rs_record *to = sort->to; from < last; from++)
        to[next[octant_of(from, pivots)]++] = *from;
}

/* Moves those that are too wide for the level to the front, and returns their number. */
static uint32_t set_wide_apart(const rs_tree *tree, int side, int level, rs_record *records,
                               uint32_t count) {
    const double allowed = rs_level_widest_allowed(tree, level);
    uint32_t wide = 0;
    for (uint32_t i = 0; i < count; i++) {
        const rs_record record = records[i];
        if (rs_record_width(tree, side, &record) > allowed) {
            records[i] = records[wide];
            records[wide++] = record;
        }
    }
    return wide;
}

/* The particles that a family's parent passes on to it. */
static rs_members take_from_parent(const rs_tree *tree, const rs_family *family, int side) {
    if (family->parent == RS_NONE)
        return (rs_members){.count = (uint32_t)tree->sides[side].side.count};
    rs_family *above = &tree->families[family->parent];
    rs_cell *parent = &above->cells[family->octant];
    rs_members *members = &parent->members[side];
    rs_record *records = rs_cell_records(tree, above, family->octant, side);
    const uint32_t kept =
        parent->too_wide ? set_wide_apart(tree, side, family->level, records, members->count) : 0;
    members->passed = members->count - kept;
    return (rs_members){.first = members->first + kept, .count = members->passed};
}

bool rs_tree_sort_level(const rs_tree *tree, int side, int level) {
    const rs_tree_side *own = &tree->sides[side];
    const rs_level *families = &tree->levels[level];
    const size_t length = own->side.count / MOST_SLICES + LEAST_SLICE;
    sorting sort = {tree, side, own->records[(level + 1) % 2], own->records[level % 2],
                    rs_buffer_reserve(&tree->task->memory[RS_KEPT_LISTS],
                                      families->end - families->first + MOST_SLICES,
                                      sizeof(slice))};
    if (!sort.slices)
        return false;
    size_t slices = 0, particles = 0;
    for (size_t f = families->first; f < families->end; f++) {
        const rs_members all = take_from_parent(tree, &tree->families[f], side);
        const uint32_t siblings = (uint32_t)((all.count + length - 1) / length);
        for (uint32_t rank = 0; rank < siblings; rank++) {
            const size_t before = rank * length, left = all.count - before;
            sort.slices[slices++] = (slice){(uint32_t)f,
                                            rank,
                                            siblings,
                                            (uint32_t)(all.first + before),
                                            (uint32_t)(left < length ? left : length),
                                            {0}};
        }
        particles += all.count;
    }
    const int threads = rs_team_for_pass(tree->task->threads, particles);
    rs_tree_each(tree, threads, slices, count_slice, &sort);
    rs_tree_each(tree, threads, slices, move_slice, &sort);
    return true;
}
