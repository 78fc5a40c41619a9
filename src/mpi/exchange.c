/* At step s a rank sends to the one s places on, and receives from the one as far back. So none is
 * flooded, and ranks with nothing for each other exchange nothing. */
#include "mpi/exchange.h"

/* A chunk stays in cache between its packing and its sending. */
enum { CHUNK_BYTES = 1 << 18 };

static rs_send *entries_of(const rs_send_list *sends) {
    return sends->ranks->memory[RS_HELD_SEND_LIST].data;
}

rs_send *rs_send_list_append(rs_send_list *sends, size_t count) {
    sends->failed = sends->failed || !rs_buffer_extend(&sends->ranks->memory[RS_HELD_SEND_LIST],
                                                       sends->count + count, sizeof(rs_send));
    if (sends->failed)
        return NULL;
    sends->count += count;
    return &entries_of(sends)[sends->count - count];
}

void rs_send_list_add(rs_send_list *sends, int rank, uint32_t item) {
    const rs_send *listed = entries_of(sends);
    /* The hint may be stale, from an earlier list, so the entry that it points at is checked. */
    size_t *last = &sends->ranks->last_sends[rank];
    if (*last < sends->count && listed[*last].rank == rank && listed[*last].item == item)
        return;
    *last = sends->count;
    rs_send *send = rs_send_list_append(sends, 1);
    if (send)
        *send = (rs_send){item, rank};
}

static void counts_to_firsts(uint64_t *counts, size_t ranks) {
    uint64_t total = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        const uint64_t count = counts[rank];
        counts[rank] = total;
        total += count;
    }
    counts[ranks] = total;
}

bool rs_route_find(rs_route *route, const rs_send_list *sends, rs_buffer *memory) {
    rs_rank_group *ranks = sends->ranks;
    const size_t size = (size_t)ranks->size, table_bytes = (size + 1) * sizeof(uint64_t);
    char *cursor = rs_buffer_reserve(memory, 1, 3 * table_bytes + sends->count * sizeof(uint32_t));
    if (!rs_ranks_all(ranks, cursor && !sends->failed))
        return false;
    route->ranks = ranks;
    route->first_out = memset(rs_carve(&cursor, table_bytes), 0, table_bytes);
    route->first_in = rs_carve(&cursor, table_bytes);
    uint64_t *next = rs_carve(&cursor, table_bytes);
    route->items = (uint32_t *)cursor;

    const rs_send *listed = entries_of(sends);
    for (size_t i = 0; i < sends->count; i++)
        route->first_out[listed[i].rank]++;
    MPI_Alltoall(route->first_out, 1, MPI_UINT64_T, route->first_in, 1, MPI_UINT64_T,
                 ranks->communicator);
    counts_to_firsts(route->first_out, size);
    counts_to_firsts(route->first_in, size);
    memcpy(next, route->first_out, table_bytes);
    for (size_t i = 0; i < sends->count; i++)
        route->items[next[listed[i].rank]++] = listed[i].item;
    return true;
}

/* Moves on to the rank's next chunk, which is empty after the last. */
static void next_chunk(rs_chunk *chunk, const uint64_t *firsts, size_t most) {
    chunk->first += chunk->count;
    const size_t left = firsts[chunk->rank + 1] - chunk->first;
    chunk->count = left < most ? left : most;
}

static void swap_chunks(rs_rank_group *ranks, rs_chunk out, rs_chunk in, size_t item_bytes) {
    const int to = out.count ? out.rank : MPI_PROC_NULL, from = in.count ? in.rank : MPI_PROC_NULL;
    MPI_Sendrecv(out.data, (int)(out.count * item_bytes), MPI_BYTE, to, RS_TAG_EXCHANGE, in.data,
                 (int)(in.count * item_bytes), MPI_BYTE, from, RS_TAG_EXCHANGE, ranks->communicator,
                 MPI_STATUS_IGNORE);
    rs_ranks_count_message(ranks, to, out.count * item_bytes);
}

static bool exchange(rs_rank_group *ranks, const uint64_t *first_out, const uint64_t *first_in,
                     const rs_packing *packing, bool able) {
    const size_t most = CHUNK_BYTES / packing->item_bytes + 1;
    const size_t room = rs_whole_lines(most * packing->item_bytes);
    char *buffers = rs_buffer_reserve(&ranks->memory[RS_HELD_CHUNKS], 2, room);
    if (!rs_ranks_all(ranks, able && buffers))
        return false;
    for (int step = 0; step < ranks->size; step++) {
        const int to = rs_rank_at(ranks, step), from = rs_rank_at(ranks, -step);
        rs_chunk out = {to, first_out[to], 0, buffers};
        rs_chunk in = {from, first_in[from], 0, step ? buffers + room : buffers};
        do {
            next_chunk(&out, first_out, most);
            next_chunk(&in, first_in, most);
            packing->pack(packing->context, out);
            if (step && (out.count || in.count))
                swap_chunks(ranks, out, in, packing->item_bytes);
            packing->unpack(packing->context, in);
        } while (out.count == most || in.count == most);
    }
    return true;
}

bool rs_route_deliver(const rs_route *route, const rs_packing *packing, bool able) {
    return exchange(route->ranks, route->first_out, route->first_in, packing, able);
}

bool rs_route_reply(const rs_route *route, const rs_packing *packing, bool able) {
    return exchange(route->ranks, route->first_in, route->first_out, packing, able);
}
