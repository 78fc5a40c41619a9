/* The loop over the steps, with its checkpoints and signals. */
#include <inttypes.h>
#include <omp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "programs/run/paths.h"
#include "programs/run/run.h"

/* Steps go in bursts of about this long, so that small systems do not pay for the clock. */
static const double burst_seconds = 0.02;

static atomic_bool stop_requested;

static void request_stop(int signal_number) {
    (void)signal_number;
    stop_requested = true;
}

static bool keeps_logs(const run_job *job) {
    bool any = false;
    for (int log = 0; log < RUN_LOGS; log++)
        any |= job->agenda.logs[log];
    return any;
}

static void catch_signals(void) {
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

static int is_stop_requested(void *context, double fraction, const char *activity) {
    (void)context, (void)fraction, (void)activity;
    return stop_requested;
}

/* Whoever sends the signal may kill the run a second later, so it cuts short the sum under way. The
 * system then stands at its last whole step. */
static void let_signals_stop_sums(run_job *job, bool allowed) {
    job->system->stop = allowed ? &stop_requested : NULL;
    regsum_plan_set_progress(job->plan, allowed ? is_stop_requested : NULL, NULL);
}

static bool catches_signals(const run_job *job) {
    return job->agenda.checkpoints || keeps_logs(job);
}

/* The logs reach the disk before the checkpoint that speaks of them. */
static int begin_checkpoint(run_job *job, io_output *output, run_checkpoint_writer *writer) {
    int code = CLI_OK;
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++)
        code = run_log_mark(&job->logs[log], &job->saved.record.marks[log]);
    char *paths[RUN_FILES] = {0};
    for (int file = 0; file < RUN_FILES && code == CLI_OK; file++) {
        if (!job->saved.paths[file])
            continue;
        paths[file] = run_path_to_store(job->saved.paths[file], job->checkpoint_path);
        code = cli_check(paths[file] ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    }
    if (code == CLI_OK && cli_open_output(output, job->checkpoint_path) != CLI_OK)
        code = CLI_FAILED;
    if (code == CLI_OK)
        *writer =
            run_checkpoint_begin(output->stream, &job->saved.record, paths, job->system->weights);
    for (int file = 0; file < RUN_FILES; file++)
        free(paths[file]);
    return code;
}

static void add_to_checkpoint(void *writer, const run_particle *particle) {
    run_checkpoint_add(writer, particle);
}

static int save_checkpoint(run_job *job) {
    if (!job->agenda.checkpoints)
        return CLI_OK;
    const bool root = run_is_root(job->ranks);
    io_output output = {0};
    run_checkpoint_writer writer = {0};
    int code = run_root_code(job->ranks, root ? begin_checkpoint(job, &output, &writer) : CLI_OK);
    if (code != CLI_OK)
        return code;
    run_visit_particles(job, add_to_checkpoint, &writer);
    if (root) {
        run_checkpoint_end(&writer);
        code = cli_close_output(&output, CLI_OK);
    }
    return run_root_code(job->ranks, code);
}

static int advance(run_job *job, uint64_t steps) {
    run_record *record = &job->saved.record;
    const regsum_status status = regsum_system_advance(job->system, record->dt, steps);
    record->step = regsum_system_steps(job->system);
    run_record_gap(job);
    if (status != REGSUM_ERROR_DIVERGED && status != REGSUM_ERROR_CONVERGENCE)
        return run_check_all(job->ranks, status);
    if (run_is_root(job->ranks) && status == REGSUM_ERROR_CONVERGENCE)
        cli_error(CLI_FAILED,
                  "step %" PRIu64 " of %" PRIu64 " is too long for the %s iteration to converge: "
                  "give more --steps, or a larger --eps",
                  record->step + 1, record->steps, record->integrator);
    else if (run_is_root(job->ranks))
        cli_error(CLI_FAILED,
                  "the run diverged in step %" PRIu64 " of %" PRIu64 ": a position or velocity is "
                  "not finite, or is beyond 1e100 (try a larger --eps or a smaller step)",
                  record->step + 1, record->steps);
    return CLI_FAILED;
}

static int save_and_stop(run_job *job) {
    const run_record *record = &job->saved.record;
    if (save_checkpoint(job) != CLI_OK || !run_is_root(job->ranks))
        return CLI_FAILED;
    if (!job->checkpoint_path)
        return cli_error(CLI_FAILED, "interrupted at step %" PRIu64 " of %" PRIu64, record->step,
                         record->steps);
    return cli_error(CLI_FAILED,
                     "interrupted at step %" PRIu64 " of %" PRIu64 "; go on with `%s run --resume "
                     "%s`",
                     record->step, record->steps, cli_program, job->checkpoint_path);
}

/* At most `most` steps, and no further than the next multiple of the interval, if there is one. */
static uint64_t until_due(uint64_t most, uint64_t step, uint64_t interval) {
    return interval && interval - step % interval < most ? interval - step % interval : most;
}

static bool is_due(const run_record *record, uint64_t interval) {
    return record->step == record->steps || (interval && record->step % interval == 0);
}

static void show_progress(cli_progress *progress, const run_record *record) {
    char activity[64];
    snprintf(activity, sizeof activity, "step %" PRIu64 " of %" PRIu64, record->step,
             record->steps);
    cli_progress_update(progress, (double)record->step / (double)record->steps, activity);
}

static int integrate(run_job *job) {
    const run_record *record = &job->saved.record;
    const uint64_t log_steps = keeps_logs(job) ? record->log_steps : 0;
    cli_progress progress = cli_progress_start(false);
    double saved_at = omp_get_wtime();
    uint64_t burst = 1;
    int code = CLI_OK;
    while (code == CLI_OK && record->step < record->steps) {
        if (run_is_root(job->ranks) && progress.terminal)
            show_progress(&progress, record);
        uint64_t steps = until_due(burst, record->step, record->steps);
        steps = until_due(steps, record->step, log_steps);
        steps = until_due(steps, record->step, record->checkpoint_steps);
        const double started = omp_get_wtime();
        code = advance(job, steps);
        const double ended = omp_get_wtime();
        if (code == CLI_OK && log_steps && is_due(record, log_steps))
            code = run_write_frames(job);

        /* Clocks and signals differ between ranks, so any one of them decides for all. */
        enum { SLOW, LATE, STOP, VOTES };
        double votes[VOTES] = {[SLOW] = ended - started > burst_seconds,
                               [LATE] = ended - saved_at >= record->checkpoint_seconds,
                               [STOP] = stop_requested && record->step < record->steps};
        rs_ranks_total(job->system->ranks, votes, VOTES);
        if (votes[SLOW] > 0)
            burst = (steps + 1) / 2;
        else if (steps == burst)
            burst *= 2;
        if (code == CLI_OK && votes[STOP] > 0)
            code = RUN_STOPPED;
        if (code == CLI_OK && (votes[LATE] > 0 || is_due(record, record->checkpoint_steps))) {
            code = save_checkpoint(job);
            saved_at = omp_get_wtime();
        }
    }
    cli_progress_erase();
    return code;
}

/* On the root. A bad path is found before any work is done, or any file changed. */
static int prepare(run_job *job, int argc, char **argv) {
    int code = run_read_settings(job, argc, argv);
    if (code == CLI_OK && job->agenda.final_state)
        code = cli_open_output(&job->final_state, job->saved.paths[RUN_FINAL_STATE]);
    if (code == CLI_OK && job->checkpoint_path) {
        io_output trial;
        code = cli_open_output(&trial, job->checkpoint_path);
        io_output_discard(&trial);
    }
    return code;
}

static int carry_out(run_job *job) {
    run_broadcast(job->ranks, &job->saved.record, sizeof job->saved.record);
    run_broadcast(job->ranks, &job->agenda, sizeof job->agenda);
    /* With nothing to finish writing, a signal may as well end the run at once. */
    if (catches_signals(job))
        catch_signals();
    int code = run_start(job);
    if (code != CLI_OK)
        return code;
    let_signals_stop_sums(job, catches_signals(job));
    code = run_take_first_sums(job);
    if (code == RUN_STOPPED)
        return run_is_root(job->ranks)
                   ? cli_error(CLI_FAILED, "interrupted before any step, so no file has changed")
                   : CLI_FAILED;
    if (code == CLI_OK)
        code = run_open_logs(job);
    if (code == CLI_OK)
        code = save_checkpoint(job);
    if (code == CLI_OK)
        code = integrate(job);
    if (code == RUN_STOPPED)
        return save_and_stop(job);
    let_signals_stop_sums(job, false);
    return code == CLI_OK ? run_summarize(job) : code;
}

int cli_run_across(int argc, char **argv, const run_ranks *ranks) {
    run_job job = {.ranks = ranks};
    int code = run_root_code(ranks, run_is_root(ranks) ? prepare(&job, argc, argv) : CLI_OK);
    if (code == CLI_OK)
        code = carry_out(&job);
    for (int log = 0; log < RUN_LOGS; log++)
        run_log_close(&job.logs[log]);
    io_output_discard(&job.final_state);
    free(job.identities);
    regsum_system_destroy(job.system);
    regsum_plan_destroy(job.plan);
    run_checkpoint_free(&job.saved);
    return code;
}
