/* Deciding which cells to split, a level at a time. */
#ifndef REGSUM_METHODS_TREE_GROW_H
#define REGSUM_METHODS_TREE_GROW_H

#include "methods/tree/cells.h"

typedef struct {
    /* The root's along a free axis, in the loops' units. Its low corner is that of the survey's
     * box. */
    double half_width;
    double family_work; /* the pairs that a split must save, on a plain level */
    int levels;         /* at most; up to RS_TREE_LEVELS */
    double cells[3];    /* across each period on level 0, under 2; 0 for a free axis */
} rs_tree_layout;

/* What other ranks add to this one's tree. Each call is collective: it is told whether this rank
 * can go on, and returns whether all can. */
typedef struct {
    void *context;
    /* Adds their populations to the last level, and those of their families that are near this
     * rank's. `*grows` is whether any rank has a family on the level. */
    bool (*share_level)(void *context, rs_tree *tree, bool able, bool *grows);
    /* Adds their sources' moments in one channel, which begins `offset` doubles into a family's.
     * The truncation is NULL if this rank cannot go on. */
    bool (*share_moments)(void *context, rs_tree *tree, const rs_truncation *truncation,
                          size_t offset);
    /* Raises a number to the largest that any rank has. */
    int (*agree_on_most)(void *context, int number);
    /* Sets the side of the ghosts. */
    bool (*share_particles)(void *context, rs_tree *tree, bool able);
} rs_tree_peers;

/* Sets the levels and the families, and sorts the particles. False if memory runs out. */
bool rs_tree_grow(rs_tree *tree, rs_tree_layout layout, const rs_tree_peers *peers);

/* Makes room for this many families in all, and may move them. False if memory runs out. */
bool rs_tree_reserve(rs_tree *tree, size_t families);

#endif
