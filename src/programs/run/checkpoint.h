/* All that a run needs to start or to go on, and the file that holds it. docs/dynamics.md gives the
 * layout. */
#ifndef REGSUM_CLI_RUN_CHECKPOINT_H
#define REGSUM_CLI_RUN_CHECKPOINT_H

#include <stdint.h>
#include <stdio.h>

#include "io/error.h"

/* The files that a run writes. The first RUN_LOGS grow as it goes. */
enum { RUN_TRAJECTORY, RUN_XYZ, RUN_DIAGNOSTICS, RUN_FINAL_STATE, RUN_FILES };
enum { RUN_LOGS = RUN_FINAL_STATE, RUN_NAME_SIZE = 64 };

/* Coordinates past the dimension are 0. */
typedef struct {
    double x[3], v[3];
    double x_lost[3], v_lost[3]; /* what rounding has dropped from them */
    double m, q;                 /* of a vortex: its filament's label, and its circulation */
} run_particle;

/* How far a log had come. */
typedef struct {
    uint64_t size;
    uint64_t tail_checksum; /* of its last bytes, to tell it from another file of its name */
} run_mark;

/* Stored as it stands, so a change here is a new version of the file. */
typedef struct {
    uint64_t dim, order, count, has_weights;
    uint64_t step, steps;
    uint64_t log_steps, checkpoint_steps; /* intervals; a checkpoint_steps of 0 is none */
    double checkpoint_seconds;
    double eps, tolerance, coupling;
    double time, dt;
    double energy_initial, energy_singular; /* at step 0 */
    run_mark marks[RUN_LOGS];
    /* Version 2 has these two. It is written only if one is set, so 0.1 can read the rest. */
    uint64_t vortices;
    uint64_t frame_owed; /* a signal came before this step's frame was written */
    char variant[RUN_NAME_SIZE], integrator[RUN_NAME_SIZE];
} run_record;

static inline bool run_has_filaments(const run_record *record) {
    return record->vortices && record->dim == 3;
}

typedef struct {
    run_record record;
    char *paths[RUN_FILES]; /* NULL for a file that is not written */
    double *weights;        /* count x count, or NULL */
    run_particle *particles;
} run_checkpoint;

/* Messages call the data `name`. A failure leaves *checkpoint empty. */
bool run_checkpoint_parse(const void *data, size_t size, const char *name,
                          run_checkpoint *checkpoint, io_error *error);

/* "-" is standard input. */
bool run_checkpoint_read(const char *path, run_checkpoint *checkpoint, io_error *error);

void run_checkpoint_free(run_checkpoint *checkpoint);

/* 64-bit FNV-1a, continued from `checksum`. A checkpoint's last 8 bytes are that of all before
 * them, little-endian. */
#define RUN_CHECKSUM_START UINT64_C(0xcbf29ce484222325)
uint64_t run_checksum(uint64_t checksum, const void *data, size_t size);

/* To write: begin, each particle in turn, end. Write errors stay on the stream. */
typedef struct {
    FILE *stream;
    uint64_t checksum;
} run_checkpoint_writer;

run_checkpoint_writer run_checkpoint_begin(FILE *stream, const run_record *record,
                                           char *const paths[RUN_FILES], const double *weights);
void run_checkpoint_add(run_checkpoint_writer *writer, const run_particle *particle);
void run_checkpoint_end(run_checkpoint_writer *writer);

#endif
