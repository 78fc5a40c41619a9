/* The operators of every level of a tree, and the plan's cache of them. */
#ifndef REGSUM_METHODS_TREE_OPERATORS_H
#define REGSUM_METHODS_TREE_OPERATORS_H

#include "methods/tree/channels.h"
#include "methods/tree/translation.h"

/* One level's M2L. */
typedef struct {
    int count, constants; /* the constants come last, and only the potential needs them */
    const char *first;
    size_t bytes; /* of each */
} rs_translations;

static inline const rs_translation *rs_translation_at(const rs_translations *all, int index) {
    return (const rs_translation *)(all->first + index * all->bytes);
}

typedef struct {
    rs_translations levels[RS_TREE_LEVELS];
    int first_level; /* with any; the tree's number of levels if there is none */
    rs_channels channels;
    rs_truncation moments, locals; /* what any level uses */
    rs_pass_matrix m2m, l2l;
} rs_operators;

/* They are found only for levels whose kernel the plan has not seen lately. It fails with
 * REGSUM_ERROR_MEMORY, or with REGSUM_ERROR_ACCURACY if no Gaussians fit. */
regsum_status rs_operators_for(const rs_tree *tree, const rs_operators **operators);

/* Takes the cache out of the memory of a plan that is being destroyed, for a later plan. */
void rs_operators_hand_on(rs_buffer *memory);

#endif
