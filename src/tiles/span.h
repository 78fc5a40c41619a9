/* Consecutive tiles, and the sum between two such spans. */
#ifndef REGSUM_TILES_SPAN_H
#define REGSUM_TILES_SPAN_H

#include "kernels/summary.h"
#include "tiles/rules.h"

typedef struct {
    const rs_tile *tiles;
    const rs_tile_summary *summaries; /* NULL if the particles are in no spatial order */
    size_t count;                     /* particles */
    rs_tile_field *field;             /* added to; NULL if the span receives nothing */
} rs_span;

/* Adds each span's field to the other, choosing for each pair of tiles the cheapest loop that keeps
 * the bound. A span may meet itself. */
void rs_spans_interact(const rs_rules *rules, const rs_span *rows, const rs_span *columns);

static inline int rs_tile_count(size_t particles, size_t tile) {
    const size_t left = particles - tile * RS_TILE;
    return left < RS_TILE ? (int)left : RS_TILE;
}

void rs_fields_clear(rs_tile_field *field, size_t tiles, int parts);

#endif
