#include "tiles/span.h"

#include <string.h>

/* How a pair of tiles is summed. No loop stands for the 1D far field. */
typedef struct {
    rs_loop *loop;
    const rs_tile_kernel *kernel;
} treatment;

/* Float positions are relative to the row tile's centre, so their rounding is small against the
 * pair's distance only if the gap is at least a quarter of that tile's diagonal. A series magnifies
 * the error in z, so it must have z <= 1/16. The floor keeps ln u and u^(-3/2) moderate. */
static bool float_is_enough(const rs_tile_summary *row, const rs_tile_summary *column, double gap2,
                            const rs_tile_kernel *kernel) {
    return row->fits_float && column->fits_float && gap2 >= 0x1p-40 &&
           16 * gap2 >= rs_box_diagonal2(&row->box) &&
           (kernel->order == 0 || gap2 >= 15 * kernel->softening);
}

static inline treatment treatment_of(const rs_rules *rules, const rs_span *rows, size_t row,
                                     const rs_span *columns, size_t column) {
    const bool sorted = rows->summaries && columns->summaries;
    row *= rules->sets;
    column *= rules->sets;
    const double gap2 =
        sorted ? rs_box_gap2(&rows->summaries[row].box, &columns->summaries[column].box) : 0;
    const rs_tile_kernel *kernel = gap2 >= rules->far_gap2 ? &rules->far : &rules->near;
    if (rules->dim == 1 && kernel == &rules->far)
        return (treatment){NULL, kernel};
    if (rules->float_loop && sorted &&
        float_is_enough(&rows->summaries[row], &columns->summaries[column], gap2, kernel))
        return (treatment){rules->float_loop, kernel};
    return (treatment){rs_rules_loop(rules, gap2 + kernel->softening), kernel};
}

/* A row's float sum runs along the columns, so their tiles must be of like weight. */
static bool joins_run(const rs_rules *rules, const rs_span *columns, size_t first, size_t next,
                      treatment run, treatment candidate) {
    if (candidate.loop != run.loop || candidate.kernel != run.kernel)
        return false;
    if (run.loop != rules->float_loop)
        return true;
    const double a = columns->summaries[first].heaviest, b = columns->summaries[next].heaviest;
    return a <= 256 * b && b <= 256 * a;
}

static void far_field_1d(const rs_rules *rules, const rs_span *to, size_t target,
                         const rs_span *from, size_t source) {
    const size_t sets = rules->sets;
    for (size_t set = 0; to->field && set < sets; set++)
        rs_add_far_field_1d(&from->summaries[source * sets + set], &to->tiles[target * sets],
                            &to->field[target * sets + set], rules->far.with_potential);
}

static void row_against_columns(const rs_rules *rules, const rs_span *rows, size_t row,
                                const rs_span *columns, size_t first) {
    const size_t sets = rules->sets;
    rs_tile_pair pair = {
        .rows = &rows->tiles[row * sets],
        .row_count = rs_tile_count(rows->count, row),
        .row_field = rows->field ? &rows->field[row * sets] : NULL,
    };
    for (int axis = 0; rules->float_loop && rows->summaries && axis < rules->dim; axis++) {
        const rs_box *box = &rows->summaries[row].box;
        pair.origin[axis] = (box->low[axis] + box->high[axis]) / 2;
    }

    const size_t tiles = rs_tiles_for(columns->count);
    for (size_t end = first + 1; first < tiles; first = end++) {
        const treatment run = treatment_of(rules, rows, row, columns, first);
        if (!run.loop) {
            far_field_1d(rules, rows, row, columns, first);
            far_field_1d(rules, columns, first, rows, row);
            continue;
        }
        pair.columns = &columns->tiles[first * sets];
        while (pair.columns != pair.rows && end < tiles && end - first < (size_t)rules->run_tiles &&
               joins_run(rules, columns, first, end, run,
                         treatment_of(rules, rows, row, columns, end)))
            end++;
        pair.column_count =
            (int)(end - 1 - first) * RS_TILE + rs_tile_count(columns->count, end - 1);
        pair.column_field = columns->field ? &columns->field[first * sets] : NULL;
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
