/* Spatial order: a k-d tree over whole tiles, split at the median of the longest axis. */
#ifndef REGSUM_SUM_SORT_H
#define REGSUM_SUM_SORT_H

#include <stddef.h>

typedef struct {
    double x[3];
    size_t index; /* in the caller's arrays */
} rs_record;

/* Tiles [begin, end). The splits depend on the count alone, so the tree needs no storage. */
typedef struct {
    size_t begin, end;
} rs_tile_range;

static inline rs_tile_range rs_tile_range_half(rs_tile_range range, int upper) {
    const size_t middle = range.begin + (range.end - range.begin + 1) / 2;
    return upper ? (rs_tile_range){middle, range.end} : (rs_tile_range){range.begin, middle};
}

/* The index-th of the 2^depth ranges that halving `tiles` tiles gives. It may be empty. */
rs_tile_range rs_tile_range_at(size_t tiles, int depth, size_t index);

/* The order does not depend on the threads. */
void rs_sort_points(const double *x, size_t count, int dim, int threads, rs_record *records);

#endif
