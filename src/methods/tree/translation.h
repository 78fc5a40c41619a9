/* What takes a cell's moments to another's field, on one level: for each Gaussian, one small matrix
 * for each offset along an axis. */
#ifndef REGSUM_TREE_TRANSLATION_H
#define REGSUM_TREE_TRANSLATION_H

#include "methods/tree/expansion.h"

/* Cells whose parents touch are at most this many places apart. */
enum { RS_REACH = 3 };

typedef struct {
    double height;
    int moment_terms, field_terms; /* those that matter: few, if it is wide or faint */
    /* The Chebyshev coefficients [field][moment] of the Gaussian in one coordinate of each cell,
     * by RS_REACH + the target's place - the source's. */
    alignas(64) rs_matrix by_offset[2 * RS_REACH + 1];
} rs_translation;

/* Fills `translations`, which has room for RS_MAX_GAUSSIANS + 1, and returns their number. */
int rs_translations_init(rs_translation *translations, const rs_expansions *expansions,
                         double half_width, double tolerance, int threads);

#endif
