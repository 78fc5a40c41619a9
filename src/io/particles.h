/* What is wanted from a particle file, and what comes out of it. */
#ifndef REGSUM_IO_PARTICLES_H
#define REGSUM_IO_PARTICLES_H

#include <stdbool.h>
#include <stddef.h>

enum { IO_MAX_ROWS = 100000000, IO_MAX_COLUMNS = 4096, IO_MAX_WEIGHTED = 65536, IO_MAX_TYPES = 32 };

/* What the particles are read for, which settles the columns that matter. */
typedef enum {
    IO_FOR_MOTION,       /* x, v, m and q */
    IO_FOR_GRAVITY,      /* x, v and m: the motion when q is not used */
    IO_FOR_SUM,          /* x and q */
    IO_FOR_POSITIONS,    /* x */
    IO_FOR_VORTEX_SUM,   /* x and gamma, which is a vector in 3D */
    IO_FOR_VORTEX_MOTION /* x and gamma, and in 3D the filament */
} io_purpose;

typedef struct {
    enum { IO_ONLY_FRAME, IO_FRAME_AT, IO_LAST_FRAME, IO_ALL_FRAMES } choice;
    size_t index;
} io_frame;

typedef struct {
    int dim;
    io_purpose purpose;
    const char *columns; /* the text of --columns, or NULL */
    io_frame frame;
    unsigned types; /* of a snapshot's particles, as bits; 0 is all */
    /* These were given for another file, and hold only where this one leaves the matter open. */
    bool borrowed_columns, borrowed_frame, borrowed_types;
} io_layout;

typedef struct {
    size_t count;
    double *x, *v;    /* count x dim; missing velocities are 0 */
    double *m, *q;    /* a missing m is 1, and a missing q is m */
    double *gamma;    /* for vortices: count, or count x 3 for a sum in 3D */
    double *filament; /* for vortex motion in 3D */
    bool has_masses, has_charges;
    char note[768]; /* what was assumed, for the user to see; or empty */
} io_particles;

void io_particles_free(io_particles *particles);

#endif
