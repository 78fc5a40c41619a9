#include "tiles/span.h"

#include <string.h>

#include "tiles/treatment.h"

static const rs_tile *tile_of(const rs_rules *rules, const rs_span *span, size_t tile) {
    return &span->tiles[tile * rules->tile_layers];
}

static const rs_tile_summary *summary_of(const rs_rules *rules, const rs_span *span, size_t tile) {
    return span->summaries ? &span->summaries[tile * rules->tile_layers] : NULL;
}

static rs_tile_field *field_of(const rs_rules *rules, const rs_span *span, size_t tile) {
    return span->field ? &span->field[tile * rules->field_layers] : NULL;
}

/* The singular 1D kernel has no Hessian. */
static void far_field_1d(const rs_rules *rules, const rs_span *to, size_t target,
                         const rs_span *from, size_t source) {
    for (int set = 0; to->field && set < rules->sets; set++)
        rs_add_far_field_1d(&summary_of(rules, from, source)[set], tile_of(rules, to, target),
                            &field_of(rules, to, target)[set], rules->far.with_potential);
}

/* It has no loop if screening leaves nothing of the pairs. */
static inline rs_treatment treatment_of(const rs_rules *rules, const rs_tile_summary *row,
                                        const rs_tile_summary *column) {
    const double gap2 = row && column ? rs_box_gap2(&row->box, &column->box) : 0;
    return gap2 >= rules->screened_gap2 ? (rs_treatment){0}
                                        : rs_treatment_at(rules, row, column, gap2);
}

static void row_against_columns(const rs_rules *rules, const rs_span *rows, size_t row,
                                const rs_span *columns, size_t first) {
    rs_tile_pair pair = {
        .rows = tile_of(rules, rows, row),
        .row_count = rs_tile_count(rows->count, row),
        .row_field = field_of(rules, rows, row),
    };
    const rs_tile_summary *own = summary_of(rules, rows, row);
    if (rules->float_loop && own)
        rs_box_centre(&own->box, pair.origin);

    const size_t tiles = rs_tiles_for(columns->count);
    for (size_t end = first + 1; first < tiles; first = end++) {
        const rs_tile_summary *leading = summary_of(rules, columns, first);
        const rs_treatment run = treatment_of(rules, own, leading);
        if (!run.loop)
            continue;
        if (rules->dim == 1 && run.kernel == &rules->far && rules->kappa == 0) {
            far_field_1d(rules, rows, row, columns, first);
            far_field_1d(rules, columns, first, rows, row);
            continue;
        }
        pair.columns = tile_of(rules, columns, first);
        for (; pair.columns != pair.rows && end < tiles && end - first < (size_t)rules->run_tiles;
             end++) {
            const rs_tile_summary *next = summary_of(rules, columns, end);
            if (!rs_treatments_join(rules, run, leading, treatment_of(rules, own, next), next))
                break;
        }
        pair.column_count =
            (int)(end - 1 - first) * RS_TILE + rs_tile_count(columns->count, end - 1);
        pair.column_field = field_of(rules, columns, first);
        run.loop(run.kernel, &pair);
    }
}

void rs_spans_interact(const rs_rules *rules, const rs_span *rows, const rs_span *columns) {
    for (size_t row = 0; row < rs_tiles_for(rows->count); row++)
        row_against_columns(rules, rows, row, columns, rows->tiles == columns->tiles ? row : 0);
}

void rs_fields_clear(rs_tile_field *field, size_t tiles, int parts) {
    for (size_t tile = 0; tile < tiles; tile++)
        memset(field[tile].part, 0, parts * sizeof field->part[0]);
}
