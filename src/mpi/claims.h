/* Which other ranks have particles in the families that this one knows: its own, and those that
 * touch them. It is all that a rank needs to know of the others' domains. */
#ifndef REGSUM_MPI_CLAIMS_H
#define REGSUM_MPI_CLAIMS_H

#include "methods/tree/cells.h"
#include "mpi/post.h"

typedef struct rs_claim {
    int rank;
    int32_t next;        /* on the same family, or RS_NONE */
    rs_cell_id parent;   /* the family's, which stays put while its level is sorted */
    uint8_t occupied[2]; /* the octants with its sources, and with its targets */
} rs_claim;

typedef struct {
    rs_rank_group *ranks;
    rs_claim *all;
    size_t count;
    int32_t *first; /* by family */
} rs_claims;

/* The share_level of rs_tree_peers. */
bool rs_claims_share_level(rs_claims *claims, rs_tree *tree, bool able, bool *grows);

/* The family's first claim if `claim` is NULL, else its next. NULL at the end. */
static inline const rs_claim *rs_claim_after(const rs_claims *claims, int32_t family,
                                             const rs_claim *claim) {
    const int32_t next = claim ? claim->next : family == RS_NONE ? RS_NONE : claims->first[family];
    return next == RS_NONE ? NULL : &claims->all[next];
}

/* Posts the item to each rank that has particles of that side in one of the family's octants. */
void rs_claims_post(const rs_claims *claims, int32_t family, unsigned octants, int side,
                    rs_letters *letters, uint32_t item);

/* The family at this place on a level, which this rank must know. */
int32_t rs_family_find(const rs_tree *tree, int level, const int64_t place[3]);

#endif
