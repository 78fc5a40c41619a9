/* The owners of a family are the other ranks that have particles in it. A rank knows those of its
 * own families and of the ones that touch them, which make its locally essential tree. */
#ifndef REGSUM_MPI_OWNERS_H
#define REGSUM_MPI_OWNERS_H

#include "methods/tree/cells.h"
#include "mpi/exchange.h"

typedef struct rs_owner {
    int rank;
    int32_t next;        /* on the same family, or RS_NONE */
    rs_cell_id parent;   /* the family's, which stays put while its level is sorted */
    uint8_t occupied[2]; /* the octants with its sources, and with its targets */
} rs_owner;

typedef struct {
    rs_rank_group *ranks;
    rs_owner *all;
    size_t count;
    int32_t *first; /* by family */
} rs_owners;

/* The share_level of rs_tree_peers. */
bool rs_owners_share_level(rs_owners *owners, rs_tree *tree, bool able, bool *grows);

/* The family's first owner if `owner` is NULL, else its next. NULL at the end. */
static inline const rs_owner *rs_owner_after(const rs_owners *owners, int32_t family,
                                             const rs_owner *owner) {
    const int32_t next = owner ? owner->next : family == RS_NONE ? RS_NONE : owners->first[family];
    return next == RS_NONE ? NULL : &owners->all[next];
}

/* Lists the item for each rank that has particles of that side in one of the family's octants. */
void rs_send_to_owners(const rs_owners *owners, int32_t family, unsigned octants, int side,
                       rs_send_list *sends, uint32_t item);

/* The family at this place on a level, which this rank must know. */
int32_t rs_family_find(const rs_tree *tree, int level, const int64_t place[3]);

#endif
