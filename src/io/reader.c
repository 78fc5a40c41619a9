#include "io/reader.h"

#include "io/formats/readers.h"

static bool read_text(io_input *input, io_collector *collector) {
    io_table table;
    bool good = io_table_open(&table, input);
    if (good && io_is_lammps_dump(&table.preamble))
        good = io_read_lammps_dump(&table, collector);
    else if (good && io_is_extended_xyz(&table.preamble))
        good = io_read_xyz(&table, collector);
    else if (good)
        good = io_read_delimited(&table, collector);
    io_table_free(&table);
    return good;
}

static bool read_any_format(io_input *input, const char *path, io_collector *collector) {
    if (io_is_snapshot(input))
        return io_read_snapshot(input, path, collector);
    if (collector->layout.types && !collector->layout.borrowed_types)
        return io_fail(input->error, "--types is for HDF5 snapshots, and %s is none", input->name);
    return io_is_npy(input) ? io_read_npy(input, collector) : read_text(input, collector);
}

static bool read_stream(FILE *stream, const char *name, const char *path, io_layout layout,
                        io_particles *particles, io_error *error) {
    *particles = (io_particles){0};
    io_collector *collector = io_collector_create(name, layout, particles, error);
    if (!collector)
        return false;
    io_input input;
    const bool good = io_input_start(&input, stream, name, error) &&
                      read_any_format(&input, path, collector) && io_collector_finish(collector);
    io_input_free(&input);
    io_collector_destroy(collector);
    if (!good)
        io_particles_free(particles);
    return good;
}

bool io_particles_parse(FILE *stream, const char *name, io_layout layout, io_particles *particles,
                        io_error *error) {
    return read_stream(stream, name, NULL, layout, particles, error);
}

bool io_particles_read(const char *path, io_layout layout, io_particles *particles,
                       io_error *error) {
    *particles = (io_particles){0};
    const char *name = NULL;
    FILE *stream = io_stream_open(path, &name, error);
    if (!stream)
        return false;
    const bool good =
        read_stream(stream, name, stream == stdin ? NULL : path, layout, particles, error);
    io_stream_close(stream);
    return good;
}
