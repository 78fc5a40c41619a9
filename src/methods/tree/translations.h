/* What takes a cell's moments to another's field, on each level: for each Gaussian, one small
 * matrix for each distance along an axis, and the terms that matter. Lengths are in half widths. */
#ifndef REGSUM_METHODS_TREE_TRANSLATIONS_H
#define REGSUM_METHODS_TREE_TRANSLATIONS_H

#include "kernels/expansion.h"
#include "methods/tree/cells.h"

typedef struct {
    rs_pass_matrix matrix;
    double height;
    rs_shape shapes[4]; /* the moments', and those after each axis */
} rs_translation;

/* Past 1D the last is the potential's constant. In 1D the Gaussians are added into one. */
typedef struct {
    double eps;
    int count;
    rs_translation *at;
} rs_level_translations;

typedef struct {
    rs_level_translations levels[RS_TREE_LEVELS]; /* from 1, since all cells of level 0 touch */
    rs_shape moments, field;                      /* what any level uses */
    rs_pass_matrix to_parent, to_child;
} rs_translations;

/* The error that the far field may have before rounding. */
double rs_far_tolerance(double tolerance);

/* The plan keeps them, and they are found again only for a level whose width has changed. NULL if
 * memory runs out. */
const rs_translations *rs_translations_for(const rs_tree *tree);

#endif
