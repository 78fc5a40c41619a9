/* `regsum run`, in parts:
 *
 *     settings.c   the options, and from them or a checkpoint the run's record
 *     start.c      the plan and the system on each rank
 *     state.c      the particles, as they are written
 *     frames.c     trajectory and diagnostics
 *     summary.c    the final state and the errors
 *     driver.c     the loop over the steps, with checkpoints and signals */
#ifndef REGSUM_CLI_RUN_RUN_H
#define REGSUM_CLI_RUN_RUN_H

#include "programs/cli/cli.h"
#include "programs/run/log.h"
#include "programs/run/ranks.h"

/* The whole command. Every rank calls it, and gets the same exit code. `ranks` may be NULL. */
int cli_run_across(int argc, char **argv, const run_ranks *ranks);

/* What every rank needs to know besides the record. */
typedef struct {
    int threads;
    bool resumed, checkpoints;
    bool logs[RUN_LOGS];
    bool final_state;
} run_agenda;

typedef struct {
    const run_ranks *ranks;
    run_checkpoint saved; /* without its particles and weights, once the system has them */
    run_agenda agenda;
    regsum_plan *plan;
    regsum_system *system;
    run_identity *identities; /* of this rank's particles */

    /* The root's alone. */
    const char *checkpoint_path;
    bool json;
    bool named[RUN_FILES]; /* on this command line, and not just by the checkpoint */
    io_file_format formats[RUN_FILES];
    run_log logs[RUN_LOGS];
    io_output final_state;
} run_job;

/* On the root: reads the options, and the files that they name. */
int run_read_settings(run_job *job, int argc, char **argv);

/* The rest are for every rank, and give each the same code. Those that sum may give RUN_STOPPED. */
int run_start(run_job *job);
int run_take_first_sums(run_job *job);
int run_measure_energy(run_job *job, rs_energy *energy);

/* run_gather, for the job's particles. */
static inline void run_visit_particles(const run_job *job, run_visitor *visit, void *context) {
    run_gather(job->ranks, job->system, job->identities, job->saved.record.count, visit, context);
}

/* Keeps the step of the first gap over eps, once the system has seen one. */
void run_record_gap(run_job *job);

/* Writes the particles as a frame of one of the first two logs, or as the final state. */
int run_write_state(const run_job *job, int file);

/* Opens the logs, and brings them to the present step. */
int run_open_logs(run_job *job);
int run_write_frames(run_job *job);

int run_summarize(run_job *job);

/* |energy - H(0)| / |H(0)|, where H is the singular Hamiltonian; NaN if that is 0, or for
 * filaments, which have none. */
double run_relative_error(const run_record *record, double energy);

#endif
