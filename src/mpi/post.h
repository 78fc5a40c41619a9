/* Sending items to any ranks, when a receiver does not know what to expect. An item is a number of
 * the sender's choosing, and is packed only as it leaves, so the buffers have a fixed size. */
#ifndef REGSUM_MPI_POST_H
#define REGSUM_MPI_POST_H

#include <stdint.h>

#include "mpi/ranks.h"

/* Items and their addresses, in the order of their posting. */
typedef struct {
    rs_rank_group *ranks;
    size_t count;
    bool failed; /* memory ran out */
} rs_letters;

typedef struct {
    uint32_t item;
    int rank;
} rs_letter;

/* Room for more letters, which the caller fills in, or NULL. The earlier ones may move. */
rs_letter *rs_letters_append(rs_letters *letters, size_t count);

/* Posts an item, unless it has just been posted to that rank. */
void rs_letters_add(rs_letters *letters, int rank, uint32_t item);

/* The letters by rank. Those of one rank keep their order. */
typedef struct {
    rs_rank_group *ranks;
    uint32_t *items;
    uint64_t *first_out, *first_in; /* by rank, and then the totals */
} rs_route;

/* Collective: false on every rank if any has failed. The route lives in `memory`. */
bool rs_route_find(rs_route *route, const rs_letters *letters, rs_buffer *memory);

static inline size_t rs_route_arrivals(const rs_route *route) {
    return route->first_in[route->ranks->size];
}

/* A stretch of the items that go to one rank, or come from it. */
typedef struct {
    int rank;
    size_t first, count; /* in the route's items, or among the arrivals */
    void *data;
} rs_parcel;

typedef struct {
    void *context;
    size_t item_bytes;
    void (*pack)(void *context, rs_parcel parcel);
    void (*unpack)(void *context, rs_parcel parcel);
} rs_courier;

/* Collective. Parcels are unpacked in an order that depends on the route alone. False on every
 * rank, with nothing unpacked, if any is not `able` or runs out of memory. */
bool rs_route_deliver(const rs_route *route, const rs_courier *courier, bool able);

/* The same backwards: it packs an answer to each arrival, and unpacks one for each item. */
bool rs_route_reply(const rs_route *route, const rs_courier *courier, bool able);

#endif
