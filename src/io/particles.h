/* What is wanted from a particle file, and what comes out of it. */
#ifndef REGSUM_IO_PARTICLES_H
#define REGSUM_IO_PARTICLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { IO_MAX_ROWS = 100000000, IO_MAX_COLUMNS = 4096, IO_MAX_WEIGHTED = 65536, IO_MAX_TYPES = 32 };

/* What the particles are read for, which settles the columns that matter. */
typedef enum {
    IO_FOR_MOTION,       /* x, v, m and q */
    IO_FOR_GRAVITY,      /* x, v and m: the motion when q is not used */
    IO_FOR_SUM,          /* x and q */
    IO_FOR_GRAVITY_SUM,  /* x and m */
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
    enum { IO_NO_WIDTHS, IO_WIDTHS, IO_ANY_WIDTHS } widths; /* "any": if the file has them */
    bool uses_types;  /* so a column of them is not one that is left out */
    bool box_is_open; /* no box was given, so the user is told if the file has one */
    bool eps_is_open; /* no width was given, so the user is told if the file has some */
    /* These were given for another file, and hold only where this one leaves the matter open. */
    bool borrowed_columns, borrowed_frame, borrowed_types;
} io_layout;

typedef struct {
    bool known;
    bool broken; /* the file's words for it make no sense */
    bool varies; /* between the frames that were joined */
    /* Of each edge. It is tilted unless it lies along its own axis. */
    double length[3];
    bool periodic[3], tilted[3];
} io_box;

/* A period of 0 is a free axis. */
io_box io_box_of_periods(const double periods[3]);

/* Periodic along all three. */
io_box io_box_of_edges(double edges[3][3]);

/* What a file says of a frame as a whole. */
typedef struct {
    io_box box;
    bool has_time;
    double time;
    double redshift;
    bool wrapped; /* image flags say that some particles were moved back into the box */
} io_setting;

/* The narrowest type that holds every id. Checkpoints store these numbers. */
typedef enum {
    IO_NO_IDS = 0,
    IO_SMALL_IDS = 1,   /* from 0 to 2^31 - 1 */
    IO_SIGNED_IDS = 2,  /* int64_t, of which some are negative */
    IO_UNSIGNED_IDS = 3 /* uint64_t */
} io_id_range;

typedef struct {
    size_t count;
    double *x, *v;    /* count x dim; missing velocities are 0 */
    double *m, *q;    /* a missing m is 1, and a missing q is m */
    double *gamma;    /* for vortices: count, or count x 3 for a sum in 3D */
    double *filament; /* for vortex motion in 3D */
    double *eps;      /* NULL unless the layout asks for widths */
    uint64_t *id;     /* NULL unless every particle has a whole number for one */
    uint32_t *type;   /* likewise; below 2^31 */
    io_id_range id_range;
    bool has_masses, has_charges;
    io_setting setting;
    char note[1536]; /* what was assumed, for the user to see; or empty */
} io_particles;

void io_particles_free(io_particles *particles);

#endif
