/* The particles of a run, as its final state or as a frame of its trajectory. */
#ifndef REGSUM_IO_STATE_H
#define REGSUM_IO_STATE_H

#include "io/writer.h"

typedef enum { IO_BODIES, IO_BLOBS, IO_FILAMENTS } io_particle_kind;

typedef struct {
    io_particle_kind kind;
    bool has_widths;
    bool lacks_momenta; /* it continues an XYZ file that 0.1 began */
    io_contents table;
} io_state;

/* Bodies have m and q, and vortices gamma. */
typedef struct {
    double x[3], v[3], m, q, gamma, filament, eps;
    uint64_t id;
    uint32_t type;
} io_particle;

/* As io_writer_begin and io_writer_add. */
io_writer *io_state_begin(FILE *stream, const io_state *state);
void io_state_add(io_writer *writer, const io_state *state, const io_particle *particle);

#endif
