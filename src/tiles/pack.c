#include "tiles/pack.h"

#include <string.h>

enum { JOB_TILES = 8 };

typedef struct {
    const rs_packed *packed;
    const rs_rules *rules;
} packing;

void rs_pack_tile(const rs_side *side, rs_tile_places places, const rs_rules *rules,
                  rs_tile *tile) {
    const int dim = rules->dim, count = places.count;
    const rs_record *records = places.records;
    const size_t first = places.first;
    const double length_scale = rules->length_scale;
    const double *x = records ? records[first].x : &side->x[first * dim];
    const size_t stride = records ? sizeof *records / sizeof *x : (size_t)dim;

    for (int axis = 0; axis < dim; axis++) {
        for (int i = 0; i < count; i++)
            tile->x[axis][i] = x[i * stride + axis] * length_scale;
        for (int i = count; i < RS_TILE; i++)
            tile->x[axis][i] = tile->x[axis][count - 1];
    }
    const int weighted = side->q ? count : 0;
    for (int set = 0; set < rules->sets; set++) {
        const double weight_scale = rules->weight_scale[set];
        const size_t start = set * side->count;
        if (set > 0)
            memcpy(tile[set].x, tile->x, dim * sizeof *tile->x);
        for (int i = 0; i < weighted; i++)
            tile[set].q[i] =
                side->q[start + (records ? records[first + i].index : first + i)] * weight_scale;
        for (int i = weighted; i < RS_TILE; i++)
            tile[set].q[i] = 0;
    }
}

static void unpack_set(const rs_side *side, rs_tile_places places, const rs_rules *rules, int set,
                       const rs_tile_field *sum, const rs_tile_field *lost) {
    const int dim = rules->dim, count = places.count;
    const rs_record *records = places.records;
    const size_t first = places.first, start = set * side->count;
    double *const gradient = side->outputs.of[REGSUM_GRADIENT];
    double *const potential = side->outputs.of[REGSUM_POTENTIAL];
    for (int part = gradient ? 0 : dim; part < dim + (potential != NULL); part++) {
        double *out = part < dim ? gradient + start * dim + part : potential + start;
        const size_t stride = part < dim ? dim : 1;
        const double scale = part < dim ? rules->gradient_scale[set] : rules->potential_scale[set];
        for (int i = 0; i < count; i++) {
            const double total = sum->part[part][i] + (lost ? lost->part[part][i] : 0);
            /* Adding zero turns the -0 of an empty sum into 0. */
            out[(records ? records[first + i].index : first + i) * stride] = total * scale + 0;
        }
    }
}

void rs_unpack_tile(const rs_side *side, rs_tile_places places, const rs_rules *rules,
                    const rs_tile_field *sum, const rs_tile_field *lost) {
    for (int set = 0; set < rules->sets; set++)
        unpack_set(side, places, rules, set, &sum[set], lost ? &lost[set] : NULL);
}

static void pack_job(void *context, size_t job) {
    const rs_packed *packed = ((const packing *)context)->packed;
    const rs_rules *rules = ((const packing *)context)->rules;
    const size_t sets = packed->sets;
    for (size_t t = job * JOB_TILES; t < (job + 1) * JOB_TILES && t < packed->tile_count; t++) {
        rs_pack_tile(&packed->side, rs_places_of(packed->records, packed->side.count, t), rules,
                     &packed->tiles[t * sets]);
        for (size_t copy = t * sets; packed->summaries && copy < (t + 1) * sets; copy++)
            rs_tile_summarize(&packed->tiles[copy], rs_tile_count(packed->side.count, t),
                              rules->dim, &packed->summaries[copy]);
        if (packed->sum) {
            rs_fields_clear(&packed->sum[t * sets], sets, rules->parts);
            rs_fields_clear(&packed->lost[t * sets], sets, rules->parts);
        }
        atomic_init(&packed->turns[t], 0);
    }
}

static void unpack_job(void *context, size_t job) {
    const rs_packed *packed = ((const packing *)context)->packed;
    const rs_rules *rules = ((const packing *)context)->rules;
    for (size_t t = job * JOB_TILES; t < (job + 1) * JOB_TILES && t < packed->tile_count; t++)
        rs_unpack_tile(&packed->side, rs_places_of(packed->records, packed->side.count, t), rules,
                       &packed->sum[t * packed->sets], &packed->lost[t * packed->sets]);
}

static void for_each_tile(const rs_packed *packed, const rs_rules *rules, int threads,
                          rs_job *job) {
    rs_team_run(rs_team_for_pass(threads, packed->side.count),
                (packed->tile_count + JOB_TILES - 1) / JOB_TILES, job, &(packing){packed, rules});
}

bool rs_pack(rs_packed *packed, rs_buffer *memory, const rs_side *side, const rs_rules *rules,
             bool sorted, int threads) {
    const size_t tiles = rs_tiles_for(side->count), sets = rules->sets;
    const size_t tile_bytes = sets * sizeof(rs_tile);
    const size_t field_bytes = rs_side_receives(side) ? sets * sizeof(rs_tile_field) : 0;
    const size_t record_bytes = sorted ? RS_TILE * sizeof(rs_record) : 0;
    const size_t summary_bytes = sorted ? sets * sizeof(rs_tile_summary) : 0;
    char *cursor = rs_buffer_reserve(memory, tiles,
                                     tile_bytes + 2 * field_bytes + record_bytes + summary_bytes +
                                         sizeof(rs_turn));
    if (!cursor)
        return false;

    packed->side = *side;
    packed->tile_count = tiles;
    packed->sets = sets;
    packed->tiles = rs_carve(&cursor, tiles * tile_bytes);
    packed->sum = rs_carve(&cursor, tiles * field_bytes);
    packed->lost = rs_carve(&cursor, tiles * field_bytes);
    packed->records = rs_carve(&cursor, tiles * record_bytes);
    packed->summaries = rs_carve(&cursor, tiles * summary_bytes);
    packed->turns = rs_carve(&cursor, tiles * sizeof(rs_turn));

    if (sorted) {
        rs_records_fill(side->x, side->count, rules->dim, threads, packed->records);
        rs_records_sort(packed->records, side->count, rules->dim, threads);
    }
    for_each_tile(packed, rules, threads, pack_job);
    return true;
}

void rs_unpack(const rs_packed *packed, const rs_rules *rules, int threads) {
    if (packed->sum)
        for_each_tile(packed, rules, threads, unpack_job);
}

rs_span rs_packed_span(const rs_packed *packed, rs_tile_range range) {
    const size_t end =
        range.end * RS_TILE < packed->side.count ? range.end * RS_TILE : packed->side.count;
    return (rs_span){
        .tiles = &packed->tiles[range.begin * packed->sets],
        .summaries = packed->summaries ? &packed->summaries[range.begin * packed->sets] : NULL,
        .count = end - range.begin * RS_TILE,
    };
}
