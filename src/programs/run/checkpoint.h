/* All that a run needs to start or to go on, and the file that holds it. docs/dynamics.md gives the
 * layout. */
#ifndef REGSUM_CLI_RUN_CHECKPOINT_H
#define REGSUM_CLI_RUN_CHECKPOINT_H

#include <stdint.h>
#include <stdio.h>

#include "io/error.h"
#include "kernels/physics.h"

/* The files that a run writes. The first RUN_LOGS grow as it goes. */
enum { RUN_TRAJECTORY, RUN_XYZ, RUN_DIAGNOSTICS, RUN_FINAL_STATE, RUN_FILES };
enum { RUN_LOGS = RUN_FINAL_STATE, RUN_NAME_SIZE = 64, RUN_MOST_FIELDS = 32, RUN_FIELD_SIZE = 128 };

/* What a particle carries through a run. Each is 0 unless the record says that particles have it.
 */
typedef struct {
    double eps;
    uint64_t id, type;
} run_identity;

/* Coordinates past the dimension are 0. */
typedef struct {
    double x[3], v[3];
    double x_lost[3], v_lost[3]; /* what rounding has dropped from them */
    double m, q;           /* of a vortex: its sheet's or filament's label, and its circulation */
    run_identity identity; /* from version 3 on */
} run_particle;

/* How far a log had come. Snapshots have their count for a size, and a checksum of 0. */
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
    /* A file is of the lowest version that holds all that is not 0, so that older releases can read
     * what they can run. From version 2 on: */
    uint64_t vortices;
    uint64_t frame_owed; /* a signal came before this step's frame was written */
    /* From version 3 on: */
    uint64_t has_widths, has_types;
    uint64_t tells_time; /* a final table has a column for it */
    uint64_t id_range;   /* an io_id_range */
    uint64_t gap_step;   /* 1 + the first step after which a gap was over eps; 0 if none has been */
    uint64_t fields;     /* how many of `external` there are */
    double screening, box[3];
    double start_time; /* `time` counts from this */

    char variant[RUN_NAME_SIZE], integrator[RUN_NAME_SIZE];
    char external[RUN_MOST_FIELDS][RUN_FIELD_SIZE];
} run_record;

static inline bool run_has_filaments(const run_record *record) {
    return record->vortices && record->dim == 3;
}

rs_physics run_physics(const run_record *record);

/* The time after so many steps. */
double run_time_at(const run_record *record, uint64_t step);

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
    uint64_t checksum, version;
} run_checkpoint_writer;

run_checkpoint_writer run_checkpoint_begin(FILE *stream, const run_record *record,
                                           char *const paths[RUN_FILES], const double *weights);
void run_checkpoint_add(run_checkpoint_writer *writer, const run_particle *particle);
void run_checkpoint_end(run_checkpoint_writer *writer);

#endif
