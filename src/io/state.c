#include "io/state.h"

/* Where each quantity starts in a row. */
enum { X = 0, V = 3, M = 6, Q, MOMENTUM, GAMMA = MOMENTUM + 3, FILAMENT, EPS, ROW_WIDTH };

io_writer *io_state_begin(FILE *stream, const io_state *state) {
    const bool is_frame = state->table.is_frame, bodies = state->kind == IO_BODIES;
    const bool in_columns = state->table.format & (IO_TEXT_FORMATS | IO_NPY);
    const bool planar = state->kind == IO_BLOBS && in_columns && !is_frame;
    const bool velocities = bodies || is_frame, masses = bodies && !(in_columns && is_frame);
    const io_quantity quantities[] = {
        {X, planar ? 2 : 3, "x,y,z", "pos", "Coordinates"},
        {V, velocities ? 3 : 0, "vx,vy,vz", "velo", "Velocities"},
        {M, masses, "m", "masses", "Masses"},
        {Q, masses, "q", "initial_charges", "Charges"},
        /* ASE takes its velocities from the momenta. */
        {MOMENTUM, bodies && !state->lacks_momenta ? 3 : 0, NULL, "momenta", NULL},
        {GAMMA, !bodies, "gamma", "gamma", "Circulation"},
        {FILAMENT, state->kind == IO_FILAMENTS, "filament", "filament", "Filament"},
        {EPS, state->has_widths, "eps", "eps", "Softenings"},
    };
    return io_writer_begin(stream, &state->table, quantities,
                           sizeof quantities / sizeof *quantities);
}

void io_state_add(io_writer *writer, const io_state *state, const io_particle *particle) {
    double row[ROW_WIDTH] = {[M] = particle->m,
                             [Q] = particle->q,
                             [GAMMA] = particle->gamma,
                             [FILAMENT] = particle->filament,
                             [EPS] = particle->eps};
    for (int axis = 0; axis < 3; axis++) {
        row[X + axis] = particle->x[axis];
        row[V + axis] = particle->v[axis];
        row[MOMENTUM + axis] = state->kind == IO_BODIES ? particle->m * particle->v[axis] : 0;
    }
    io_writer_add(writer, row, particle->id, particle->type);
}
