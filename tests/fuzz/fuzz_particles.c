/* Particle files and weight matrices, in the format of the seeds: each is read in several ways. */
#include "particles.h"

static void read_weights(const void *data, size_t size, size_t count) {
    FILE *stream = fmemopen((void *)data, size, "r");
    io_error error = {""};
    double *weights = io_weights_parse(stream, "input", count, &error);
    fclose(stream);
    require(weights ? all_finite(weights, count * count) : strstr(error.message, "input") != NULL,
            "weights are finite, or a refusal names the file");
    free(weights);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    static const char *const columns[] = {"x", "x,y", "_,m,x,y,z"};
    io_layout layout = layout_numbered(size + data[size - 1]);
    read_particles(data, size, (io_layout){.dim = 3, .frame = layout.frame});
    read_particles(data, size, layout);
    layout.columns = columns[layout.dim - 1];
    layout.borrowed_columns = size % 2;
    read_particles(data, size, layout);
    read_weights(data, size, (size_t)layout.dim);
    return 0;
}
