/* Deciding which cells to split, a level at a time. */
#ifndef REGSUM_METHODS_TREE_GROW_H
#define REGSUM_METHODS_TREE_GROW_H

#include "methods/tree/cells.h"

typedef struct {
    double half_width;  /* the root's, in the loops' units. Its low corner is the box's. */
    double family_work; /* the pairs that take as long as a family's expansions */
    int levels;         /* at most; up to RS_TREE_LEVELS */
} rs_tree_layout;

/* What other ranks add to this one's tree. Each call is collective: it is told whether this rank
 * can go on, and returns whether all can. */
typedef struct {
    void *context;
    /* Adds their populations to the last level, and those of their families that are near this
     * rank's. `*grows` is whether any rank has a family on the level. */
    bool (*share_level)(void *context, rs_tree *tree, bool able, bool *grows);
    /* Adds their sources' moments. The shape is NULL if this rank cannot go on. */
    bool (*share_moments)(void *context, rs_tree *tree, const rs_shape *shape);
    /* Sets the side of the ghosts. */
    bool (*share_particles)(void *context, rs_tree *tree, bool able);
} rs_tree_peers;

/* Sets the levels and the families, and sorts the particles. False if memory runs out. */
bool rs_tree_grow(rs_tree *tree, rs_tree_layout layout, const rs_tree_peers *peers);

/* Makes room for this many families in all, and may move them. False if memory runs out. */
bool rs_tree_reserve(rs_tree *tree, size_t families);

/* The cell's half of the pairs that it has with itself and its neighbours. */
double rs_cell_near_pairs(const rs_tree *tree, const rs_family *family, int octant);

#endif
