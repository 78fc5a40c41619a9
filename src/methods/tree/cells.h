/* The cells of an octree, or of its like in fewer dimensions. The children of one cell are a
 * family, and are stored together. The root's are on level 0.
 *
 * In free space cells are cubes. In a box they are nearly so, and a period is a power of two of
 * them, or three times that. level_kernel.h says what this means for each level. */
#ifndef REGSUM_METHODS_TREE_CELLS_H
#define REGSUM_METHODS_TREE_CELLS_H

#include <stdint.h>

#include "methods/task.h"
#include "methods/tree/level_kernel.h"

enum { RS_OCTANTS = 8, RS_NEIGHBOURS = 27, RS_NONE = -1 };

/* A cell's place on its level must fit an int64_t. */
enum { RS_TREE_LEVELS = 62 };

/* In the loops' units, so that the kernel's powers of a cell's width stay in range. */
#define RS_TREE_LEAST_LENGTH 0x1p-200

/* In a self sum the sources are the targets too. Ghosts are other ranks' sources. */
enum { RS_SOURCES, RS_TARGETS, RS_GHOSTS, RS_SIDES };

/* A cell's particles on one side. */
typedef struct {
    uint32_t first, count; /* in that side's records */
    uint32_t passed;       /* the last of those, which went on to its children */
    uint32_t first_tile;   /* of the rest */
} rs_members;

typedef struct {
    int64_t population[2]; /* its sources and targets, on all ranks */
    int64_t too_wide;      /* how many of those are too wide for the next level: see channels.h */
    rs_members members[RS_SIDES];
    uint32_t own_too_wide; /* this rank's part of too_wide */
    int32_t children;      /* their family, or RS_NONE */
    bool splits;
    bool coincident; /* a leaf of many particles at one place, which stand as one */
} rs_cell;

/* Particles that are too wide for a cell's children stay in it, and for them it is a leaf. */
static inline bool rs_cell_is_leaf(const rs_cell *cell) {
    return cell->children == RS_NONE || cell->too_wide > 0;
}

/* This rank's particles that stay in the cell. */
static inline uint32_t rs_cell_keeps(const rs_cell *cell, int side) {
    return cell->members[side].count - cell->members[side].passed;
}

/* A deep cell would feel the rounding of its centre to a double. */
typedef struct {
    rs_dd at[3];
} rs_point;

typedef struct {
    int64_t place[3]; /* the parent's, in its own widths; 0 on the axes past the dimension */
    rs_point centre;
    int level, octant; /* the octant is the parent's */
    int32_t parent;    /* the parent's family */
    int32_t neighbours[RS_NEIGHBOURS];
    double *moments, *locals; /* of one channel after another; NULL if it has none */
    rs_turn turn;             /* at adding to the locals */
    rs_cell cells[RS_OCTANTS];
} rs_family;

/* Families [first, end), in order of place[0], then place[2], then place[1]. */
typedef struct {
    size_t first, end;
    size_t first_leaf, end_leaf; /* in the tree's list */
    double half_width;           /* their cells' least, in the loops' units, as centres are */
    double cells[3];             /* across the period of each axis; 0 for a free one */
    int collapsed_axes, transition_axes;
    double family_work; /* the pairs that take as long as one family's expansions */
} rs_level;

/* One side's particles. */
typedef struct {
    rs_side side;
    rs_record *records[2]; /* a leaf's are in those of its level's parity */
    rs_tile *tiles;        /* these and the rest are laid out by leaves.h */
    rs_tile_summary *summaries;
    rs_tile_field *sum, *lost; /* NULL if it receives nothing; `lost` also at a loose tolerance */
    rs_turn *turns;            /* at adding to a leaf, by its first tile */
    size_t tile_count;
} rs_tree_side;

/* What the plan keeps between sums. */
enum {
    RS_KEPT_RECORDS,
    RS_KEPT_TILES = RS_KEPT_RECORDS + RS_SIDES,
    RS_KEPT_FAMILIES = RS_KEPT_TILES + RS_SIDES,
    RS_KEPT_LEAVES,
    RS_KEPT_LISTS,
    RS_KEPT_BLOCKS,
    RS_KEPT_SCHEDULE,
    RS_KEPT_TRANSLATIONS,
    RS_KEPT_OPERATORS,
    RS_KEPT_EXPANSIONS,
    RS_KEPT_SCRATCH,
    RS_KEPT_END
};
_Static_assert((int)RS_KEPT_END <= RS_METHOD_BUFFERS, "the plan keeps too few buffers");

/* A cell is known by its family times RS_OCTANTS, plus its octant. */
typedef uint32_t rs_cell_id;

/* Where a cell's neighbour is: in which of its family's neighbours, and in which octant. */
typedef struct {
    uint8_t family, octant;
} rs_step;

typedef struct {
    const rs_task *task;
    int dim;
    int targets; /* the side that holds them */
    rs_tree_side sides[RS_SIDES];
    bool is_periodic;
    rs_dd half_widths[3]; /* of the cells on level 0 */
    rs_family *families;
    int level_count;
    rs_level levels[RS_TREE_LEVELS];
    rs_cell_id *leaves; /* those with particles */
    size_t leaf_count;
    double family_work;                       /* on a plain level */
    double near_work, far_work;               /* in pairs, for its progress */
    double phase_began;                       /* for the meter */
    rs_step steps[RS_OCTANTS][RS_NEIGHBOURS]; /* on a level with no transition */
} rs_tree;

/* Bit a of an octant is set in the upper half of axis a. */
static inline int rs_octant_half(int octant, int axis) {
    return octant >> axis & 1;
}

static inline int rs_tree_octants(const rs_tree *tree) {
    return 1 << tree->dim;
}

/* The places at and around a cell, numbered in base 3 with x last. Its own is the middle one. */
static inline int rs_tree_neighbours(const rs_tree *tree) {
    return tree->dim == 1 ? 3 : tree->dim == 2 ? 9 : 27;
}

static inline size_t rs_tree_family_count(const rs_tree *tree) {
    return tree->levels[tree->level_count - 1].end;
}

static inline rs_family *rs_family_of(const rs_tree *tree, rs_cell_id cell) {
    return &tree->families[cell / RS_OCTANTS];
}

static inline rs_cell *rs_cell_of(const rs_tree *tree, rs_cell_id cell) {
    return &rs_family_of(tree, cell)->cells[cell % RS_OCTANTS];
}

/* Bit k is set if octant k has particles of this rank's on that side. */
static inline unsigned rs_family_occupied(const rs_family *family, int side) {
    unsigned octants = 0;
    for (int octant = 0; octant < RS_OCTANTS; octant++)
        octants |= (unsigned)(family->cells[octant].members[side].count > 0) << octant;
    return octants;
}

/* All pairs on level 0 touch, and so do those on a level where every axis is collapsed. */
static inline bool rs_level_has_far_field(const rs_tree *tree, int level) {
    return level > 0 && tree->levels[level].collapsed_axes < tree->dim;
}

/* Along an axis of transition, neighbours wrap round the period cell by cell. On deeper levels
 * whole families do, and so need no care. */
rs_step rs_transition_step(const rs_tree *tree, const rs_family *family, int octant, int number);

static inline rs_step rs_cell_step(const rs_tree *tree, const rs_family *family, int octant,
                                   int number) {
    return tree->levels[family->level].transition_axes
               ? rs_transition_step(tree, family, octant, number)
               : tree->steps[octant][number];
}

/* NULL if there is no such cell on the level. */
static inline rs_cell *rs_cell_neighbour(const rs_tree *tree, const rs_family *family, int octant,
                                         int number) {
    const rs_step step = rs_cell_step(tree, family, octant, number);
    const int32_t holder = family->neighbours[step.family];
    return holder == RS_NONE ? NULL : &tree->families[holder].cells[step.octant];
}

/* The periods, -1, 0 or 1 along each axis, that bring a neighbour beside a cell. */
typedef struct {
    int8_t periods[3];
} rs_image;

rs_image rs_neighbour_image(const rs_tree *tree, const rs_family *family, int octant, int number);

static inline bool rs_images_equal(rs_image a, rs_image b) {
    return a.periods[0] == b.periods[0] && a.periods[1] == b.periods[1] &&
           a.periods[2] == b.periods[2];
}

static inline rs_dd rs_level_half_width(const rs_tree *tree, int level, int axis) {
    const double scale = tree->levels[level].half_width / tree->levels[0].half_width;
    return (rs_dd){tree->half_widths[axis].high * scale, tree->half_widths[axis].low * scale};
}

static inline double rs_tree_far_share(const rs_tree *tree) {
    return tree->far_work > 0 ? tree->far_work / (tree->far_work + tree->near_work) : 0;
}

/* Sets what does not depend on the particles. */
void rs_tree_init(rs_tree *tree, const rs_task *task);

/* Tells the task's meter, if it has one, that the time since the last call went to this phase. */
void rs_tree_end_phase(rs_tree *tree, rs_phase phase);

rs_point rs_cell_centre(const rs_tree *tree, const rs_family *family, int octant);

/* The children of that cell, with no particles yet. */
rs_family rs_family_below(const rs_tree *tree, int32_t parent, int octant);

/* Negative if a family at place `a` comes before one at `b` on a level, and 0 if they are equal. */
int rs_places_compare(const int64_t a[3], const int64_t b[3]);

/* rs_team_run, for jobs that each take a cell or a family. */
void rs_tree_each(const rs_tree *tree, int threads, size_t count, rs_job *job, void *context);

typedef void rs_tree_job(void *context, size_t index, void *scratch);

/* The same under the task's watch, with this much scratch for each thread. False if memory runs
 * out. */
bool rs_tree_run(const rs_tree *tree, size_t count, rs_tree_job *job, void *context,
                 size_t scratch_bytes);

#endif
