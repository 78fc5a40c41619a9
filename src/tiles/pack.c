#include "tiles/pack.h"

#include <string.h>

enum { JOB_TILES = 8 };

typedef struct {
    const rs_packed *packed;
    const rs_rules *rules;
} packing;

/* Where particle i of a tile is in the caller's arrays. */
static size_t index_of(rs_tile_places places, int i) {
    return places.records ? places.records[places.first + i].index : places.first + i;
}

static void pack_widths(const rs_side *side, rs_tile_places places, const rs_rules *rules,
                        rs_tile *layer) {
    for (int i = 0; i < RS_TILE; i++) {
        const size_t index = index_of(places, i < places.count ? i : places.count - 1);
        const double eps = side->eps ? side->eps[index] : rules->near.series->eps;
        layer->q[i] = rs_softening(eps * rules->length_scale) / 2;
    }
}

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
    for (int layer = 1; layer < rules->tile_layers; layer++)
        memcpy(tile[layer].x, tile->x, dim * sizeof *tile->x);
    const int weighted = side->q ? count : 0;
    for (int set = 0; set < rules->sets; set++) {
        const double weight_scale = rules->weight_scale[set];
        for (int i = 0; i < weighted; i++)
            tile[set].q[i] = side->q[set * side->count + index_of(places, i)] * weight_scale;
        for (int i = weighted; i < RS_TILE; i++)
            tile[set].q[i] = 0;
    }
    if (rules->near.with_widths)
        pack_widths(side, places, rules, &tile[RS_WIDTH_LAYER]);
}

static double total_of(const rs_tile_field *sum, const rs_tile_field *lost, int layer, int part,
                       int i) {
    return sum[layer].part[part][i] + (lost ? lost[layer].part[part][i] : 0);
}

static void unpack_set(const rs_side *side, rs_tile_places places, const rs_rules *rules, int set,
                       const rs_tile_field *sum, const rs_tile_field *lost) {
    const int dim = rules->dim;
    const size_t start = set * side->count;
    double *const gradient = side->outputs.of[REGSUM_GRADIENT];
    double *const potential = side->outputs.of[REGSUM_POTENTIAL];
    for (int part = gradient ? 0 : dim; part < dim + (potential != NULL); part++) {
        double *out = part < dim ? gradient + start * dim + part : potential + start;
        const size_t stride = part < dim ? dim : 1;
        const double scale = part < dim ? rules->gradient_scale[set] : rules->potential_scale[set];
        for (int i = 0; i < places.count; i++) /* adding zero turns the -0 of an empty sum into 0 */
            out[index_of(places, i) * stride] = total_of(sum, lost, set, part, i) * scale + 0;
    }
}

static void unpack_hessian(double *hessian, rs_tile_places places, const rs_rules *rules,
                           const rs_tile_field *sum, const rs_tile_field *lost) {
    const int dim = rules->dim;
    for (int i = 0; i < places.count; i++) {
        double *out = &hessian[index_of(places, i) * dim * dim];
        const double shared = total_of(sum, lost, RS_DIAGONAL_LAYER, dim, i);
        for (int a = 0; a < dim; a++)
            for (int b = a; b < dim; b++) {
                const double total = a == b
                                         ? total_of(sum, lost, RS_DIAGONAL_LAYER, a, i) + shared
                                         : total_of(sum, lost, RS_OFF_DIAGONAL_LAYER, a + b - 1, i);
                out[a * dim + b] = out[b * dim + a] = total * rules->hessian_scale + 0;
            }
    }
}

void rs_unpack_tile(const rs_side *side, rs_tile_places places, const rs_rules *rules,
                    const rs_tile_field *sum, const rs_tile_field *lost) {
    for (int set = 0; set < rules->sets; set++)
        unpack_set(side, places, rules, set, sum, lost);
    if (side->outputs.of[REGSUM_HESSIAN])
        unpack_hessian(side->outputs.of[REGSUM_HESSIAN], places, rules, sum, lost);
}

static void pack_job(void *context, size_t job) {
    const rs_packed *packed = ((const packing *)context)->packed;
    const rs_rules *rules = ((const packing *)context)->rules;
    const size_t layers = packed->tile_layers, fields = packed->field_layers;
    for (size_t t = job * JOB_TILES; t < (job + 1) * JOB_TILES && t < packed->tile_count; t++) {
        rs_pack_tile(&packed->side, rs_places_of(packed->records, packed->side.count, t), rules,
                     &packed->tiles[t * layers]);
        for (size_t layer = t * layers; packed->summaries && layer < (t + 1) * layers; layer++)
            rs_tile_summarize(&packed->tiles[layer], rs_tile_count(packed->side.count, t),
                              rules->dim, &packed->summaries[layer]);
        if (packed->sum) {
            rs_fields_clear(&packed->sum[t * fields], fields, rules->parts);
            rs_fields_clear(&packed->lost[t * fields], fields, rules->parts);
        }
        atomic_init(&packed->turns[t], 0);
    }
}

static void unpack_job(void *context, size_t job) {
    const rs_packed *packed = ((const packing *)context)->packed;
    const rs_rules *rules = ((const packing *)context)->rules;
    for (size_t t = job * JOB_TILES; t < (job + 1) * JOB_TILES && t < packed->tile_count; t++)
        rs_unpack_tile(&packed->side, rs_places_of(packed->records, packed->side.count, t), rules,
                       &packed->sum[t * packed->field_layers],
                       &packed->lost[t * packed->field_layers]);
}

static void for_each_tile(const rs_packed *packed, const rs_rules *rules, int threads,
                          rs_job *job) {
    rs_team_run(rs_team_for_pass(threads, packed->side.count),
                (packed->tile_count + JOB_TILES - 1) / JOB_TILES, job, &(packing){packed, rules});
}

bool rs_pack(rs_packed *packed, rs_buffer *memory, const rs_side *side, const rs_rules *rules,
             bool sorted, int threads) {
    const size_t tiles = rs_tiles_for(side->count), layers = rules->tile_layers;
    const size_t tile_bytes = layers * sizeof(rs_tile);
    const size_t field_bytes =
        rs_side_receives(side) ? rules->field_layers * sizeof(rs_tile_field) : 0;
    const size_t record_bytes = sorted ? RS_TILE * sizeof(rs_record) : 0;
    const size_t summary_bytes = sorted ? layers * sizeof(rs_tile_summary) : 0;
    char *cursor = rs_buffer_reserve(memory, tiles,
                                     tile_bytes + 2 * field_bytes + record_bytes + summary_bytes +
                                         sizeof(rs_turn));
    if (!cursor)
        return false;

    packed->side = *side;
    packed->tile_count = tiles;
    packed->tile_layers = layers;
    packed->field_layers = rules->field_layers;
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
        .tiles = &packed->tiles[range.begin * packed->tile_layers],
        .summaries =
            packed->summaries ? &packed->summaries[range.begin * packed->tile_layers] : NULL,
        .count = end - range.begin * RS_TILE,
    };
}
