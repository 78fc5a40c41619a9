/* From the caller's arrays to tiles, and from the tiles' field back. */
#ifndef REGSUM_TILES_PACK_H
#define REGSUM_TILES_PACK_H

#include "base/buffer.h"
#include "base/team.h"
#include "tiles/sort.h"
#include "tiles/span.h"

/* One side of a sum, as the caller holds it. Weights and outputs come one set after another. */
typedef struct {
    size_t count;
    const double *x;
    const double *q;   /* NULL if it exerts nothing */
    const double *eps; /* NULL for the kernel's own */
    rs_outputs outputs;
} rs_side;

static inline bool rs_side_receives(const rs_side *side) {
    return rs_outputs_wanted(side->outputs) != 0;
}

/* One side in tiles, with the totals of its field. */
typedef struct {
    rs_side side;
    size_t tile_count, tile_layers, field_layers;
    rs_tile *tiles;
    rs_record *records;         /* NULL in the caller's order */
    rs_tile_summary *summaries; /* likewise */
    rs_tile_field *sum, *lost;  /* NULL if the side receives nothing */
    rs_turn *turns;             /* one for each tile */
} rs_packed;

/* False if memory runs out. The totals and the turns start at zero. */
bool rs_pack(rs_packed *packed, rs_buffer *memory, const rs_side *side, const rs_rules *rules,
             bool sorted, int threads);

/* Writes the totals to the side's outputs. */
void rs_unpack(const rs_packed *packed, const rs_rules *rules, int threads);

/* The particles of these tiles. It has no field yet. */
rs_span rs_packed_span(const rs_packed *packed, rs_tile_range range);

/* One tile's particles: from `first` in the records, or with none, in the caller's arrays. */
typedef struct {
    const rs_record *records;
    size_t first;
    int count;
} rs_tile_places;

/* Tile `index` of `count` particles. */
static inline rs_tile_places rs_places_of(const rs_record *records, size_t count, size_t index) {
    return (rs_tile_places){records, index * RS_TILE, rs_tile_count(count, index)};
}

/* The same for every layer of one tile, without keeping a side whole. `lost` may be NULL. */
void rs_pack_tile(const rs_side *side, rs_tile_places places, const rs_rules *rules, rs_tile *tile);
void rs_unpack_tile(const rs_side *side, rs_tile_places places, const rs_rules *rules,
                    const rs_tile_field *sum, const rs_tile_field *lost);

#endif
