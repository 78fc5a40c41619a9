#include "tiles/sort.h"

#include <stdint.h>

#include "base/team.h"
#include "kernels/summary.h"

typedef struct {
    const double *x;
    rs_record *records;
    size_t count;
    int dim;
    int depth;      /* of the ranges being split */
    bool to_leaves; /* whether a job goes on below its range's first split */
} sorting;

enum { COPY_SHARE = 1 << 14 };

/* The index-th of the 2^depth ranges that halving `tiles` tiles gives. It may be empty. */
static rs_tile_range range_at(size_t tiles, int depth, size_t index) {
    rs_tile_range range = {0, tiles};
    while (depth-- > 0)
        range = rs_tile_range_half(range, (int)(index >> depth & 1));
    return range;
}

/* Moves those below the pivot (or up to it) to the front, and returns their number. It has no
 * branch to mispredict. */
static size_t partition(rs_record *records, size_t count, int axis, double pivot, bool inclusive) {
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        const double key = records[i].x[axis];
        const rs_record record = records[i];
        records[i] = records[front];
        records[front] = record;
        front += inclusive ? key <= pivot : key < pivot;
    }
    return front;
}

/* Of a few keys at scattered places, the one likeliest to have this rank. */
static double choose_pivot(const rs_record *records, size_t count, int axis, size_t rank) {
    enum { MOST = 31 };
    const size_t samples = count > 4096 ? MOST : count > 128 ? 7 : 1;
    double keys[MOST];
    uint64_t random = count;
    for (size_t taken = 0; taken < samples; taken++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        const double key = records[(random >> 32) * count >> 32].x[axis];
        size_t place = taken;
        for (; place > 0 && keys[place - 1] > key; place--)
            keys[place] = keys[place - 1];
        keys[place] = key;
    }
    return keys[rank * samples / count];
}

/* Quickselect: leaves the `rank` lowest records first. */
static void select_lowest(rs_record *records, size_t count, int axis, size_t rank) {
    while (count > 1 && rank > 0 && rank < count) {
        const double pivot = choose_pivot(records, count, axis, rank);
        size_t front = partition(records, count, axis, pivot, false);
        if (front == 0) { /* the pivot is the least key: set aside all that equal it */
            front = partition(records, count, axis, pivot, true);
            if (rank <= front)
                return;
        }
        if (rank < front) {
            count = front;
        } else {
            records += front;
            count -= front;
            rank -= front;
        }
    }
}

static int longest_axis(const rs_record *records, size_t count, int dim) {
    if (dim == 1)
        return 0;
    rs_box box = rs_box_empty(3);
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            rs_box_include(&box, axis, records[i].x[axis], records[i].x[axis]);
    return rs_box_longest_axis(&box);
}

static void split(const sorting *sort, rs_tile_range range) {
    if (range.end - range.begin < 2)
        return;
    const size_t begin = range.begin * RS_TILE;
    const size_t end = range.end * RS_TILE < sort->count ? range.end * RS_TILE : sort->count;
    const rs_tile_range lower = rs_tile_range_half(range, 0);
    rs_record *records = sort->records + begin;
    select_lowest(records, end - begin, longest_axis(records, end - begin, sort->dim),
                  lower.end * RS_TILE - begin);
    if (sort->to_leaves) {
        split(sort, lower);
        split(sort, rs_tile_range_half(range, 1));
    }
}

static void split_job(void *context, size_t index) {
    const sorting *sort = context;
    split(sort, range_at(rs_tiles_for(sort->count), sort->depth, index));
}

static void copy_job(void *context, size_t index) {
    const sorting *sort = context;
    for (size_t i = index * COPY_SHARE; i < (index + 1) * COPY_SHARE && i < sort->count; i++) {
        const double *x = &sort->x[i * sort->dim];
        sort->records[i] =
            (rs_record){{x[0], sort->dim > 1 ? x[1] : 0, sort->dim > 2 ? x[2] : 0}, i};
    }
}

void rs_records_fill(const double *x, size_t count, int dim, int threads, rs_record *records) {
    rs_team_run(threads, count / COPY_SHARE + 1, copy_job,
                &(sorting){x, records, count, dim, 0, false});
}

void rs_records_sort(rs_record *records, size_t count, int dim, int threads) {
    sorting sort = {NULL, records, count, dim, 0, false};
    threads = rs_team_for_pass(threads, count);
    /* A level at a time, until there are ranges enough for the threads. */
    for (; !sort.to_leaves; sort.depth++) {
        const size_t ranges = (size_t)1 << sort.depth;
        sort.to_leaves = ranges >= 2 * (size_t)threads - 1;
        rs_team_run(threads, ranges, split_job, &sort);
    }
}
