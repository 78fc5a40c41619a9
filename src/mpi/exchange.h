/* A sparse all-to-all exchange, in which a receiver does not know what to expect. An item is a
 * number of the sender's choosing, such as a particle's index. Its data are packed only as they
 * leave, a chunk at a time, so the buffers have a fixed size. */
#ifndef REGSUM_MPI_EXCHANGE_H
#define REGSUM_MPI_EXCHANGE_H

#include <stdint.h>

#include "mpi/ranks.h"

/* The items to send, each with its destination. */
typedef struct {
    rs_rank_group *ranks;
    size_t count;
    bool failed; /* memory ran out */
} rs_send_list;

typedef struct {
    uint32_t item;
    int rank;
} rs_send;

/* Room for more sends, which the caller fills in, or NULL. The earlier ones may move. */
rs_send *rs_send_list_append(rs_send_list *sends, size_t count);

/* Lists an item, unless it was the last one listed for that rank. */
void rs_send_list_add(rs_send_list *sends, int rank, uint32_t item);

/* A send list sorted by rank, with the counts that will arrive. Those of one rank keep their order.
 */
typedef struct {
    rs_rank_group *ranks;
    uint32_t *items;
    uint64_t *first_out, *first_in; /* by rank, and then the totals */
} rs_route;

/* Collective: false on every rank if any has failed. The route lives in `memory`. */
bool rs_route_find(rs_route *route, const rs_send_list *sends, rs_buffer *memory);

static inline size_t rs_route_arrivals(const rs_route *route) {
    return route->first_in[route->ranks->size];
}

/* A stretch of the items that go to one rank, or come from it. */
typedef struct {
    int rank;
    size_t first, count; /* in the route's items, or among the arrivals */
    void *data;
} rs_chunk;

typedef struct {
    void *context;
    size_t item_bytes;
    void (*pack)(void *context, rs_chunk chunk);
    void (*unpack)(void *context, rs_chunk chunk);
} rs_packing;

/* Collective. Chunks are unpacked in an order that depends on the route alone. False on every
 * rank, with nothing unpacked, if any is not `able` or runs out of memory. */
bool rs_route_deliver(const rs_route *route, const rs_packing *packing, bool able);

/* The same backwards: it packs an answer to each arrival, and unpacks one for each item. */
bool rs_route_reply(const rs_route *route, const rs_packing *packing, bool able);

#endif
