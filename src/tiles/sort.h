/* Spatial order: a k-d tree over whole tiles, split at the median of the longest axis. */
#ifndef REGSUM_TILES_SORT_H
#define REGSUM_TILES_SORT_H

#include <stdbool.h>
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

/* In the caller's order. Axes past the dimension are zero. */
void rs_records_fill(const double *x, size_t count, int dim, int threads, rs_record *records);

/* The order does not depend on the threads. */
void rs_records_sort(rs_record *records, size_t count, int dim, int threads);

#endif
