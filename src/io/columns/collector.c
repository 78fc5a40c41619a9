#include "io/columns/collector.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/columns/doubts.h"
#include "io/columns/frames.h"
#include "io/columns/setting.h"
#include "io/text/printing.h"
#include "kernels/series.h"

enum { POSITIONS, VELOCITIES, MASSES, CHARGES, STRENGTHS, FILAMENTS, WIDTHS };

static const char frame_remedy[] =
    "choose one with --frame K (from 0; -1 is the last), or join them with --frame all";

io_collector *io_collector_create(const char *name, io_layout layout, io_particles *particles,
                                  io_error *error) {
    io_collector *collector = calloc(1, sizeof *collector);
    if (!collector) {
        io_fail_memory(error, name);
        return NULL;
    }
    collector->name = name;
    collector->error = error;
    collector->layout = layout;
    collector->particles = particles;
    collector->columns.layout = &collector->layout;
    collector->columns.selection = &collector->selection;
    double **const values[IO_ARRAYS] = {&particles->x,  &particles->v,     &particles->m,
                                        &particles->q,  &particles->gamma, &particles->filament,
                                        &particles->eps};
    for (size_t i = 0; i < IO_ARRAYS; i++)
        collector->arrays[i].values = values[i];
    if (io_selection_parse(&collector->selection, layout.columns, error))
        return collector;
    free(collector);
    return NULL;
}

void io_collector_destroy(io_collector *collector) {
    if (collector)
        io_tags_free(&collector->tags);
    free(collector);
}

void io_collector_note(io_collector *collector, const char *text) {
    char *note = collector->particles->note;
    if (*text && !strstr(note, text))
        io_append(note, sizeof collector->particles->note, "%.200s%s %s",
                  *note ? "" : collector->name, *note ? ";" : ":", text);
}

/* ---- From columns to arrays ----------------------------------------------------------------- */

/* Stores `field` from what stands for `source`. */
static void add_slot(io_collector *collector, io_field field, io_field source, size_t array,
                     size_t width) {
    const io_columns *columns = &collector->columns;
    const size_t offset = field <= IO_GAMMA_Z ? field % 3 : 0;
    const bool stored = offset < width;
    if (!stored && !io_columns_have(columns, source))
        return;
    collector->arrays[array].width = width;
    collector->slots[collector->slot_count++] = (io_slot){
        .field = source,
        .column = columns->column[source],
        .constant = columns->constant[source] ? collector->selection.bindings[source].value
                                              : source == IO_M,
        .limit = !stored                            ? 0
                 : field <= IO_Z || field == IO_EPS ? RS_MAX_LENGTH
                                                    : RS_MAX_WEIGHT,
        .array = stored ? &collector->arrays[array] : NULL,
        .offset = offset,
    };
}

static void lay_out_slots(io_collector *collector) {
    const io_columns *columns = &collector->columns;
    const io_layout *layout = &collector->layout;
    const size_t dim = (size_t)layout->dim;
    const io_field motion = io_columns_have_vector(columns, IO_VX) ? IO_VX : IO_PX;
    const bool moves = io_field_matters(layout, IO_VX) || io_columns_have_vector(columns, motion) ||
                       collector->arrays[VELOCITIES].width > 0;
    collector->slot_count = 0;
    for (io_field axis = 0; axis < 3; axis++) {
        add_slot(collector, IO_X + axis, IO_X + axis, POSITIONS, dim);
        if (moves)
            add_slot(collector, IO_VX + axis, motion + axis, VELOCITIES, dim);
        if (io_field_matters(layout, IO_GAMMA_X))
            add_slot(collector, IO_GAMMA_X + axis, IO_GAMMA_X + axis, STRENGTHS, 3);
    }
    add_slot(collector, IO_M, IO_M, MASSES, 1);
    add_slot(collector, IO_Q, io_columns_have(columns, IO_Q) ? IO_Q : IO_M, CHARGES, 1);
    if (io_field_matters(layout, IO_GAMMA))
        add_slot(collector, IO_GAMMA, IO_GAMMA, STRENGTHS, 1);
    if (io_field_matters(layout, IO_FILAMENT))
        add_slot(collector, IO_FILAMENT, IO_FILAMENT, FILAMENTS, 1);
    if (io_field_matters(layout, IO_EPS) &&
        (io_columns_have(columns, IO_EPS) || collector->arrays[WIDTHS].width > 0))
        add_slot(collector, IO_EPS, IO_EPS, WIDTHS, 1);
    collector->capacity = 0; /* so that an array that is new here is allocated */
}

bool io_collector_use(io_collector *collector, const io_names *names, size_t line) {
    io_columns *columns = &collector->columns;
    io_columns_assign(columns, names);
    io_error cause;
    if (!io_columns_check(columns, &cause))
        return io_fail_at(collector->error, collector->name, line, "%s", cause.message);
    io_columns_explain(columns, cause.message, sizeof cause.message);
    io_collector_note(collector, cause.message);
    collector->particles->has_masses = io_columns_have(columns, IO_M);
    collector->particles->has_charges = io_columns_have(columns, IO_Q);
    lay_out_slots(collector);
    io_tags_assign(&collector->tags, columns);
    for (size_t i = 0; i < names->count && collector->layout.eps_is_open; i++)
        if (io_name_meaning(names->cells[i]).field == IO_EPS)
            io_collector_note(collector, "the file's widths are not used (--eps file takes them)");
    return true;
}

bool io_collector_use_own_names(io_collector *collector, size_t line) {
    const io_names *own = &collector->names, *list = &collector->selection.list;
    if (list->count == 0 || collector->layout.borrowed_columns)
        return io_collector_use(collector, own, line);
    if (list->count == own->count)
        return io_collector_use(collector, list, line);
    return io_fail_at(collector->error, collector->name, line,
                      "there are %zu columns, but --columns names %zu", own->count, list->count);
}

static bool make_room(io_collector *collector, size_t count) {
    if (count <= collector->capacity)
        return true;
    collector->capacity = count + count / 2;
    for (const io_array *array = collector->arrays; array < collector->arrays + IO_ARRAYS;
         array++) {
        const size_t size = collector->capacity * array->width * sizeof(double);
        if (size == 0)
            continue;
        double *grown = *array->values ? realloc(*array->values, size) : calloc(1, size);
        if (!grown)
            return io_fail_memory(collector->error, collector->name);
        *array->values = grown;
    }
    return true;
}

static bool refuse_value(const io_collector *collector, const io_slot *slot, double value,
                         size_t row, size_t line) {
    const char *name = io_field_name(slot->field);
    char place[40] = "";
    if (line == 0)
        snprintf(place, sizeof place, "particle %zu: ", collector->particles->count + row + 1);
    if (!isfinite(value))
        return io_fail_at(collector->error, collector->name, line, "%s%s is not a finite number",
                          place, name);
    if (slot->field == IO_EPS && value < 0)
        return io_fail_at(collector->error, collector->name, line,
                          "%seps is %g, but a width must not be negative", place, value);
    if (slot->array)
        return io_fail_at(collector->error, collector->name, line,
                          "%s%s is %g, beyond the limit of %g", place, name, value, slot->limit);
    return io_fail_at(collector->error, collector->name, line,
                      "%s%s is %s, but must be 0 under --dim %d (or drop it with --columns %s=0)",
                      place, name, io_format(value).text, collector->layout.dim, name);
}

static bool fill_slot(const io_collector *collector, const io_slot *slot, const double *values,
                      size_t rows, size_t line) {
    const size_t step = slot->column != IO_ABSENT, width = slot->array ? slot->array->width : 0;
    const double *from = step ? values + (size_t)slot->column * rows : &slot->constant;
    const double most = slot->limit, least = slot->field == IO_EPS ? 0 : -most;
    double nowhere;
    double *to = width ? *slot->array->values + collector->particles->count * width + slot->offset
                       : &nowhere;
    for (size_t row = 0; row < rows; row++, from += step, to += width) {
        if (!(*from >= least && *from <= most))
            return refuse_value(collector, slot, *from, row, line);
        *to = *from;
    }
    return true;
}

static bool divide_momenta(const io_collector *collector, size_t rows, size_t line) {
    const io_particles *particles = collector->particles;
    const size_t dim = (size_t)collector->layout.dim;
    for (size_t j = particles->count; j < particles->count + rows; j++)
        for (double *v = particles->v + j * dim; v < particles->v + (j + 1) * dim; v++) {
            *v /= particles->m[j];
            if (!(fabs(*v) <= RS_MAX_WEIGHT))
                return io_fail_at(
                    collector->error, collector->name, line,
                    "particle %zu has a mass of %g, so its momentum gives no velocity", j + 1,
                    particles->m[j]);
        }
    return true;
}

/* The first frame is kept until another is wanted, since it may prove to be the only one. */
static bool keeps_frame(const io_collector *collector) {
    const io_frame wanted = collector->layout.frame;
    return wanted.choice != IO_FRAME_AT || collector->frame == 0 ||
           collector->frame == wanted.index;
}

bool io_collect(io_collector *collector, const double *values, const io_tag *tags, size_t rows,
                size_t line) {
    io_particles *particles = collector->particles;
    if (!keeps_frame(collector))
        return true;
    if (particles->count + rows > IO_MAX_ROWS)
        return io_fail_at(collector->error, collector->name, line, "more rows than the limit of %d",
                          IO_MAX_ROWS);
    if (!make_room(collector, particles->count + rows))
        return false;
    for (size_t i = 0; i < collector->slot_count; i++)
        if (!fill_slot(collector, &collector->slots[i], values, rows, line))
            return false;
    if (io_columns_have_vector(&collector->columns, IO_PX) &&
        !io_columns_have_vector(&collector->columns, IO_VX) &&
        !divide_momenta(collector, rows, line))
        return false;
    if (!io_tags_store(&collector->tags, particles->count, rows, tags))
        return io_fail_memory(collector->error, collector->name);
    particles->count += rows;
    return true;
}

/* ---- Frames --------------------------------------------------------------------------------- */

void io_collector_describe_frame(io_collector *collector, const io_setting *setting) {
    if (collector->frame > 0 && collector->layout.frame.choice == IO_ALL_FRAMES)
        io_setting_join(&collector->particles->setting, setting);
    else if (keeps_frame(collector))
        collector->particles->setting = *setting;
}

bool io_collector_next_frame(io_collector *collector, size_t line) {
    const io_frame wanted = collector->layout.frame;
    if (wanted.choice == IO_ONLY_FRAME)
        return io_fail_at(collector->error, collector->name, line, "there are several frames: %s",
                          frame_remedy);
    collector->frame++;
    if (wanted.choice != IO_ALL_FRAMES && keeps_frame(collector))
        collector->particles->count = 0;
    return true;
}

bool io_collector_is_done(const io_collector *collector) {
    const io_frame wanted = collector->layout.frame;
    return wanted.choice == IO_FRAME_AT && collector->frame > wanted.index;
}

static bool check_frame_exists(const io_collector *collector, size_t frames) {
    const io_frame wanted = collector->layout.frame;
    return wanted.choice != IO_FRAME_AT || wanted.index < frames ||
           (frames == 1 && collector->layout.borrowed_frame) ||
           io_fail_at(collector->error, collector->name, 0,
                      "there is no --frame %zu: the file has %zu frame%s, counted from 0",
                      wanted.index, frames, frames == 1 ? "" : "s");
}

static void keep_frame(io_collector *collector, const io_frames *frames, size_t frame) {
    size_t kept = 0;
    for (size_t j = 0; j < collector->particles->count; j++) {
        if (frames->of_row[j] != frame)
            continue;
        for (const io_array *array = collector->arrays; array < collector->arrays + IO_ARRAYS;
             array++)
            for (size_t part = 0; part < array->width; part++)
                (*array->values)[kept * array->width + part] =
                    (*array->values)[j * array->width + part];
        io_tags_move_row(&collector->tags, j, kept++);
    }
    collector->particles->count = kept;
}

static bool choose_among(io_collector *collector, const io_frames *frames) {
    const io_frame wanted = collector->layout.frame;
    const bool asked = wanted.choice != IO_ONLY_FRAME && !collector->layout.borrowed_frame;
    if (frames->verdict == IO_PERHAPS_FRAMES) {
        char note[512];
        snprintf(note, sizeof note, "by the column '%s' there may be %zu frames, and %s",
                 frames->column.text, frames->count,
                 asked ? "one is taken (--frame all joins them)"
                       : "they are joined (--frame K takes one; --frame all keeps this)");
        io_collector_note(collector, note);
    }
    if (frames->verdict == IO_ONE_CLOUD || (frames->verdict == IO_PERHAPS_FRAMES && !asked))
        return check_frame_exists(collector, 1);
    if (wanted.choice == IO_ONLY_FRAME)
        return io_fail_at(collector->error, collector->name, 0,
                          "by its column '%s' there are %zu frames: %s", frames->column.text,
                          frames->count, frame_remedy);
    if (!check_frame_exists(collector, frames->count))
        return false;
    keep_frame(collector, frames,
               wanted.choice == IO_LAST_FRAME ? frames->count - 1 : wanted.index);
    return true;
}

static bool choose_frame(io_collector *collector) {
    const size_t rows = collector->particles->count;
    if (collector->frame > 0 || rows == 0 || collector->layout.frame.choice == IO_ALL_FRAMES)
        return check_frame_exists(collector, collector->frame + 1);
    io_frames frames;
    const bool good = io_frames_find(&collector->tags, rows, &frames)
                          ? choose_among(collector, &frames)
                          : io_fail_memory(collector->error, collector->name);
    free(frames.of_row);
    return good;
}

bool io_collector_finish(io_collector *collector) {
    io_particles *particles = collector->particles;
    if (!choose_frame(collector))
        return false;
    if (particles->count == 0)
        return io_fail(collector->error, "%s is empty: it has no particles%s", collector->name,
                       collector->frame > 0 ? " in that frame" : "");
    if (!particles->v)
        particles->v = calloc(particles->count, (size_t)collector->layout.dim * sizeof(double));
    if (!particles->v || !io_tags_hand_over(&collector->tags, particles))
        return io_fail_memory(collector->error, collector->name);
    const io_tags *tags = &collector->tags;
    const bool some_ids =
        tags->column[IO_ROLE_ID] != IO_ABSENT || tags->kinds[IO_ROLE_ID] & IO_TAG_WHOLE;
    if (io_is_for_motion(&collector->layout) && some_ids && !particles->id &&
        !strstr(particles->note, IO_NO_IDS_KEPT))
        io_collector_note(collector, IO_NO_IDS_KEPT
                          ", since not every particle has a whole number of 64 bits for one");
    char note[512];
    io_setting_explain(&particles->setting, &collector->layout, note, sizeof note);
    io_collector_note(collector, note);
    return true;
}
