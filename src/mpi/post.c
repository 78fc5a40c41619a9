/* At step s a rank sends to the one s places on, and receives from the one as far back. So none is
 * flooded, and ranks with nothing for each other exchange nothing. */
#include "mpi/post.h"

/* A parcel stays in cache between its packing and its sending. */
enum { PARCEL_BYTES = 1 << 18 };

static rs_letter *letters_of(const rs_letters *letters) {
    return letters->ranks->memory[RS_HELD_LETTERS].data;
}

rs_letter *rs_letters_append(rs_letters *letters, size_t count) {
    letters->failed =
        letters->failed || !rs_buffer_extend(&letters->ranks->memory[RS_HELD_LETTERS],
                                             letters->count + count, sizeof(rs_letter));
    if (letters->failed)
        return NULL;
    letters->count += count;
    return &letters_of(letters)[letters->count - count];
}

void rs_letters_add(rs_letters *letters, int rank, uint32_t item) {
    const rs_letter *posted = letters_of(letters);
    /* It may be left from earlier letters, and then points at no such one. */
    size_t *last = &letters->ranks->last_letters[rank];
    if (*last < letters->count && posted[*last].rank == rank && posted[*last].item == item)
        return;
    *last = letters->count;
    rs_letter *letter = rs_letters_append(letters, 1);
    if (letter)
        *letter = (rs_letter){item, rank};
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

bool rs_route_find(rs_route *route, const rs_letters *letters, rs_buffer *memory) {
    rs_rank_group *ranks = letters->ranks;
    const size_t size = (size_t)ranks->size, table_bytes = (size + 1) * sizeof(uint64_t);
    char *cursor =
        rs_buffer_reserve(memory, 1, 3 * table_bytes + letters->count * sizeof(uint32_t));
    if (!rs_ranks_all(ranks, cursor && !letters->failed))
        return false;
    route->ranks = ranks;
    route->first_out = memset(rs_carve(&cursor, table_bytes), 0, table_bytes);
    route->first_in = rs_carve(&cursor, table_bytes);
    uint64_t *next = rs_carve(&cursor, table_bytes);
    route->items = (uint32_t *)cursor;

    const rs_letter *posted = letters_of(letters);
    for (size_t i = 0; i < letters->count; i++)
        route->first_out[posted[i].rank]++;
    MPI_Alltoall(route->first_out, 1, MPI_UINT64_T, route->first_in, 1, MPI_UINT64_T,
                 ranks->communicator);
    counts_to_firsts(route->first_out, size);
    counts_to_firsts(route->first_in, size);
    memcpy(next, route->first_out, table_bytes);
    for (size_t i = 0; i < letters->count; i++)
        route->items[next[posted[i].rank]++] = posted[i].item;
    return true;
}

/* Moves on to the rank's next parcel, which is empty after the last. */
static void next_parcel(rs_parcel *parcel, const uint64_t *firsts, size_t most) {
    parcel->first += parcel->count;
    const size_t left = firsts[parcel->rank + 1] - parcel->first;
    parcel->count = left < most ? left : most;
}

static void swap_parcels(rs_rank_group *ranks, rs_parcel out, rs_parcel in, size_t item_bytes) {
    const int to = out.count ? out.rank : MPI_PROC_NULL, from = in.count ? in.rank : MPI_PROC_NULL;
    MPI_Sendrecv(out.data, (int)(out.count * item_bytes), MPI_BYTE, to, RS_TAG_POST, in.data,
                 (int)(in.count * item_bytes), MPI_BYTE, from, RS_TAG_POST, ranks->communicator,
                 MPI_STATUS_IGNORE);
    rs_ranks_count_message(ranks, to, out.count * item_bytes);
}

static bool exchange(rs_rank_group *ranks, const uint64_t *first_out, const uint64_t *first_in,
                     const rs_courier *courier, bool able) {
    const size_t most = PARCEL_BYTES / courier->item_bytes + 1;
    const size_t room = rs_whole_lines(most * courier->item_bytes);
    char *buffers = rs_buffer_reserve(&ranks->memory[RS_HELD_POST], 2, room);
    if (!rs_ranks_all(ranks, able && buffers))
        return false;
    for (int step = 0; step < ranks->size; step++) {
        const int to = rs_rank_at(ranks, step), from = rs_rank_at(ranks, -step);
        rs_parcel out = {to, first_out[to], 0, buffers};
        rs_parcel in = {from, first_in[from], 0, step ? buffers + room : buffers};
        do {
            next_parcel(&out, first_out, most);
            next_parcel(&in, first_in, most);
            courier->pack(courier->context, out);
            if (step && (out.count || in.count))
                swap_parcels(ranks, out, in, courier->item_bytes);
            courier->unpack(courier->context, in);
        } while (out.count == most || in.count == most);
    }
    return true;
}

bool rs_route_deliver(const rs_route *route, const rs_courier *courier, bool able) {
    return exchange(route->ranks, route->first_out, route->first_in, courier, able);
}

bool rs_route_reply(const rs_route *route, const rs_courier *courier, bool able) {
    return exchange(route->ranks, route->first_in, route->first_out, courier, able);
}
