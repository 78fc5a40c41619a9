/* Particle files and weight matrices: each input is read in several ways. */
#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "io/particles.h"

static bool all_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static void read_particles(FILE *stream, io_layout layout) {
    io_particles read;
    io_error error = {""};
    rewind(stream);
    if (!io_particles_parse(stream, "input", layout, &read, &error)) {
        require(strstr(error.message, "input") && !read.x, "a refusal names the file");
        return;
    }
    const size_t coordinates = read.count * (size_t)layout.dim;
    require(read.count > 0, "there is a particle");
    require(all_finite(read.x, coordinates) && all_finite(read.v, coordinates) &&
                all_finite(read.m, read.count) && all_finite(read.q, read.count),
            "particles are finite");
    io_particles_free(&read);
}

static void read_weights(FILE *stream, size_t count) {
    io_error error = {""};
    rewind(stream);
    double *weights = io_weights_parse(stream, "input", count, &error);
    require(weights ? all_finite(weights, count * count) : strstr(error.message, "input") != NULL,
            "weights are finite, or a refusal names the file");
    free(weights);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *stream = size ? fmemopen((void *)data, size, "r") : NULL;
    if (!stream)
        return 0;
    const int dim = 1 + (int)(size % 3);
    static const char *const columns[] = {"x", "x,y", "_,m,x,y,z"};
    read_particles(stream, (io_layout){.dim = dim});
    read_particles(
        stream, (io_layout){.dim = dim, .columns = columns[dim - 1], .borrowed_columns = size % 2});
    read_weights(stream, (size_t)dim);
    fclose(stream);
    return 0;
}
