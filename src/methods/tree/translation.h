/* One Gaussian's multipole-to-local (M2L) operator: a small matrix for each distance along each
 * axis, and the terms that matter. */
#ifndef REGSUM_METHODS_TREE_TRANSLATION_H
#define REGSUM_METHODS_TREE_TRANSLATION_H

#include "methods/tree/matrices.h"

typedef struct {
    bool exists;
    int matrix;            /* among the translation's own */
    int nearest, furthest; /* the distances that it uses */
} rs_axis_operator;

typedef struct {
    double height;
    bool times_log; /* see rs_gaussian */
    rs_mixing mixing;
    /* It takes the pairs that are apart along some axis; or if this is set, the product of each
     * axis' operator for all pairs. */
    bool is_product;
    rs_axis_operator operators[3][RS_PAIR_KINDS];
    rs_truncation truncations[4]; /* the moments', and those after each axis */
    alignas(64) rs_pass_matrix matrices[];
} rs_translation;

/* The terms along an axis that can matter. */
int rs_translation_terms(const rs_level_kernel *kernel);

/* The most that one of the level's translations takes. */
size_t rs_translation_bytes(const rs_level_kernel *kernel);

/* One for each Gaussian. But in 1D a sum of Gaussians needs only one matrix, so there is one for
 * each pair of channels. The constants' come last. */
int rs_translation_count(const rs_level_kernel *kernel, const rs_gaussians *fit);

void rs_translation_find(rs_translation *translation, const rs_level_kernel *kernel,
                         const rs_gaussians *fit, const rs_chebyshev *chebyshev, int index);

#endif
