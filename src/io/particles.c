#include "io/particles.h"

#include <math.h>
#include <stdlib.h>

#include "io/columns.h"
#include "io/format.h"
#include "io/table.h"
#include "kernels/series.h"

enum { FIRST_CAPACITY = 64 };

typedef struct {
    io_table table;
    io_columns columns;
    io_layout layout;
    size_t capacity;
} particle_reader;

static bool use_header(particle_reader *reader, const io_line *header, const io_line *rival) {
    io_table *table = &reader->table;
    const char *name = table->lines.name;
    if (!header)
        return io_fail_at(table->error, name,
                          table->head.lines[io_head_skip_comments(&table->head, 0)].number,
                          "no header names the columns (x, y, z, m, ...): add one, or give "
                          "--columns, such as --columns _,m,x,y,z");
    if (rival)
        return io_fail_at(table->error, name, rival->number,
                          "both this line and line %zu could be the header: remove one, or give "
                          "--columns",
                          header->number);
    table->width_source = "the header names";
    table->indexed = reader->columns.indexed;
    return io_columns_check_header(&reader->columns, reader->layout.dim, name, header->number,
                                   table->error);
}

static bool find_rows(particle_reader *reader) {
    io_table *table = &reader->table;
    const io_layout layout = reader->layout;
    const io_line *rival = NULL;
    const io_line *header = io_columns_find_header(&reader->columns, &table->head, &rival);
    if (!layout.columns || (layout.borrowed_columns && header)) {
        if (!use_header(reader, header, rival))
            return false;
    } else {
        /* The names in the file give way, but their line still marks where the rows begin. */
        const size_t header_width = reader->columns.width;
        if (!io_columns_from_list(&reader->columns, layout.columns, layout.dim, table->error))
            return false;
        if (header && (header->comment || header_width != reader->columns.width ||
                       io_line_fit(header->text, io_columns_shape(&reader->columns)).is_row))
            header = NULL;
        table->width_source = "--columns names";
    }
    table->shape = io_columns_shape(&reader->columns);
    return io_table_find_rows(table, header);
}

static bool resize(double **array, size_t count) {
    double *resized = realloc(*array, count * sizeof *resized);
    if (resized)
        *array = resized;
    return resized != NULL;
}

static bool make_room(particle_reader *reader, io_particles *particles) {
    if (particles->count < reader->capacity)
        return true;
    reader->capacity += reader->capacity / 2 + FIRST_CAPACITY;
    const size_t coordinates = reader->capacity * (size_t)reader->layout.dim;
    return (resize(&particles->x, coordinates) && resize(&particles->v, coordinates) &&
            resize(&particles->m, reader->capacity) && resize(&particles->q, reader->capacity) &&
            resize(&particles->gamma, 3 * reader->capacity) &&
            resize(&particles->filament, reader->capacity)) ||
           io_fail_at(reader->table.error, reader->table.lines.name, reader->table.line,
                      "out of memory");
}

static bool check_field(const particle_reader *reader, io_field field, double value) {
    const io_table *table = &reader->table;
    const int dim = reader->layout.dim;
    if (field < IO_M && (int)field % 3 >= dim && value != 0)
        return io_fail_at(table->error, table->lines.name, table->line,
                          "%s is %s, but must be 0 under --dim %d (or skip it with --columns)",
                          io_field_name(field), io_format(value).text, dim);
    const double limit = field <= IO_Z ? RS_MAX_LENGTH : RS_MAX_WEIGHT;
    if (fabs(value) > limit)
        return io_fail_at(table->error, table->lines.name, table->line,
                          "%s is %g, beyond the limit of %g", io_field_name(field), value, limit);
    return true;
}

static bool append_row(particle_reader *reader, io_particles *particles) {
    const int *column = reader->columns.column;
    double row[IO_FIELDS] = {[IO_M] = 1};
    for (int field = 0; field < IO_FIELDS; field++) {
        if (column[field] == IO_ABSENT)
            continue;
        row[field] = reader->table.values[column[field]];
        if (!check_field(reader, (io_field)field, row[field]))
            return false;
    }
    if (!make_room(reader, particles))
        return false;
    const size_t j = particles->count++;
    const size_t dim = (size_t)reader->layout.dim;
    for (size_t axis = 0; axis < dim; axis++) {
        particles->x[j * dim + axis] = row[IO_X + axis];
        particles->v[j * dim + axis] = row[IO_VX + axis];
    }
    const bool vector = reader->layout.purpose == IO_FOR_VORTEX_SUM && dim == 3;
    const size_t parts = vector ? 3 : 1;
    for (size_t part = 0; part < parts; part++)
        particles->gamma[j * parts + part] = row[vector ? IO_GAMMA_X + part : IO_GAMMA];
    particles->filament[j] = row[IO_FILAMENT];
    const int needed = vector                                      ? IO_GAMMA_Z
                       : dim == 3 && column[IO_GAMMA] != IO_ABSENT ? IO_FILAMENT
                                                                   : IO_GAMMA;
    if (reader->layout.purpose >= IO_FOR_VORTEX_SUM && column[needed] == IO_ABSENT)
        return io_fail(reader->table.error, "%s has no column %s, which --vortex needs",
                       reader->table.lines.name, io_field_name((io_field)needed));
    particles->has_masses = column[IO_M] != IO_ABSENT;
    particles->has_charges = column[IO_Q] != IO_ABSENT;
    particles->m[j] = row[IO_M];
    particles->q[j] = row[column[IO_Q] == IO_ABSENT ? IO_M : IO_Q];
    return true;
}

bool io_particles_parse(FILE *stream, const char *name, io_layout layout, io_particles *particles,
                        io_error *error) {
    *particles = (io_particles){0};
    particle_reader reader = {.layout = layout};
    bool good = io_table_open(&reader.table, stream, name, error) && find_rows(&reader);
    for (bool found = true; good && found;)
        good =
            io_table_next_row(&reader.table, &found) && (!found || append_row(&reader, particles));
    io_table_free(&reader.table);
    if (!good)
        io_particles_free(particles);
    return good;
}

bool io_particles_read(const char *path, io_layout layout, io_particles *particles,
                       io_error *error) {
    *particles = (io_particles){0};
    const char *name = NULL;
    FILE *stream = io_input_open(path, &name, error);
    if (!stream)
        return false;
    const bool good = io_particles_parse(stream, name, layout, particles, error);
    io_input_close(stream);
    return good;
}

void io_particles_free(io_particles *particles) {
    free(particles->x);
    free(particles->v);
    free(particles->m);
    free(particles->q);
    free(particles->gamma);
    free(particles->filament);
    *particles = (io_particles){0};
}
