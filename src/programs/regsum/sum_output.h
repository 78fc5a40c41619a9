/* What `regsum sum` writes: the library's sums, as the quantities that were asked for. */
#ifndef REGSUM_PROGRAMS_REGSUM_SUM_OUTPUT_H
#define REGSUM_PROGRAMS_REGSUM_SUM_OUTPUT_H

#include "kernels/request.h"
#include "programs/cli/cli.h"

typedef struct {
    enum { SUM_GRADIENT, SUM_GRAVITY, SUM_VORTEX } kind;
    double newton; /* G, for gravity */
    io_file_format format;
    rs_physics physics;
    const io_particles *targets;
} sum_output;

/* Overwrites the sums, which for vortices have a set for each component of the strengths. */
int sum_write(FILE *stream, const sum_output *output, rs_outputs sums);

#endif
