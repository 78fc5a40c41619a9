/* What the reader promises about any particle file. */
#ifndef REGSUM_TESTS_FUZZ_PARTICLES_H
#define REGSUM_TESTS_FUZZ_PARTICLES_H

#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "io/reader.h"

static inline bool all_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static inline void read_particles(const void *data, size_t size, io_layout layout) {
    FILE *stream = fmemopen((void *)data, size, "r");
    io_particles read;
    io_error error = {""};
    const bool good = io_particles_parse(stream, "input", layout, &read, &error);
    fclose(stream);
    if (!good) {
        require((strstr(error.message, "input") || strstr(error.message, "--columns")) && !read.x,
                "a refusal names the file or the option");
        return;
    }
    const size_t coordinates = read.count * (size_t)layout.dim;
    require(read.count > 0, "there is a particle");
    require(all_finite(read.x, coordinates) && all_finite(read.v, coordinates) &&
                all_finite(read.m, read.count) && all_finite(read.q, read.count),
            "particles are finite");
    const bool vector = layout.purpose == IO_FOR_VORTEX_SUM && layout.dim == 3;
    if (layout.purpose == IO_FOR_VORTEX_SUM || layout.purpose == IO_FOR_VORTEX_MOTION)
        require(all_finite(read.gamma, vector ? coordinates : read.count), "strengths are finite");
    require(read.eps || layout.widths != IO_WIDTHS, "widths that are needed are there");
    for (size_t j = 0; j < read.count; j++)
        require((!read.eps || read.eps[j] >= 0) && (!read.type || read.type[j] <= INT32_MAX) &&
                    (read.id_range != IO_SMALL_IDS || read.id[j] <= INT32_MAX),
                "widths, types and ids are in their ranges");
    require(isfinite(read.setting.time), "the time is finite");
    io_particles_free(&read);
}

/* Every dimension, purpose and choice of frame and of widths comes round as the number counts up.
 */
static inline io_layout layout_numbered(size_t number) {
    const size_t purposes = IO_FOR_VORTEX_MOTION + 1;
    io_layout layout = {.dim = 1 + (int)(number % 3),
                        .purpose = (io_purpose)(number / 3 % purposes)};
    layout.frame.choice = number / 3 / purposes % (IO_ALL_FRAMES + 1);
    layout.frame.index = 1;
    layout.widths = number / 5 % 4 % (IO_ANY_WIDTHS + 1);
    layout.box_is_open = layout.eps_is_open = true;
    return layout;
}

#endif
