/* The trajectory and the diagnostics. docs/dynamics.md gives the formats. */
#include <inttypes.h>

#include "programs/run/run.h"

/* In a box the periods follow, as in the other tables. */
static void write_diagnostics(run_job *job, rs_energy energy) {
    enum { MOMENTUM = 5, ANGULAR_MOMENTUM = 8, PERIODS = 11, MOST_COLUMNS = 14 };
    static const char *const names[MOST_COLUMNS] = {
        "time", "energy", "kinetic", "potential", "hamiltonian_error", "px",       "py",
        "pz",   "lx",     "ly",      "lz",        "period_x",          "period_y", "period_z"};
    const run_record *record = &job->saved.record;
    const double total = rs_energy_total(energy);
    double row[MOST_COLUMNS] = {run_time_at(record, record->step), total, energy.kinetic,
                                rs_energy_potential(energy), run_relative_error(record, total)};
    regsum_system_momenta(job->system, row + MOMENTUM, row + ANGULAR_MOMENTUM);
    memcpy(row + PERIODS, record->box, sizeof record->box);
    if (!run_is_root(job->ranks))
        return;
    const run_log *log = &job->logs[RUN_DIAGNOSTICS];
    const size_t columns = rs_periodic_axes(record->box) ? MOST_COLUMNS : PERIODS;
    const char separator = log->format == IO_TSV ? '\t' : ',';
    if (!log->has_frames) {
        fputs("step", log->stream);
        for (size_t i = 0; i < columns; i++)
            fprintf(log->stream, "%c%s", separator, names[i]);
        fputc('\n', log->stream);
    }
    fprintf(log->stream, "%" PRIu64 "%c", record->step, separator);
    io_write_row(log->stream, row, columns, separator);
}

static int write_frame(run_job *job, int log, rs_energy energy) {
    const bool root = run_is_root(job->ranks);
    int code = run_root_code(job->ranks, root ? run_log_begin_frame(&job->logs[log]) : CLI_OK);
    if (code == CLI_OK && log == RUN_DIAGNOSTICS)
        write_diagnostics(job, energy);
    else if (code == CLI_OK)
        code = run_write_state(job, log);
    if (code != CLI_OK)
        return code;
    return run_root_code(job->ranks, root ? run_log_end_frame(&job->logs[log]) : CLI_OK);
}

/* A signal may cut the energy's sum short, so that comes before any writing. */
static int write_frames(run_job *job, const bool wanted[RUN_LOGS]) {
    rs_energy energy = {0};
    int code = wanted[RUN_DIAGNOSTICS] ? run_measure_energy(job, &energy) : CLI_OK;
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++)
        if (wanted[log])
            code = write_frame(job, log, energy);
    return code;
}

int run_write_frames(run_job *job) {
    const int code = write_frames(job, job->agenda.logs);
    job->saved.record.frame_owed = code == RUN_STOPPED;
    return code;
}

/* A resumed run continues a log that still reaches the checkpoint's mark. It starts a missing one
 * anew, and overwrites a different file only if told to on this command line. */
static int open_log(run_job *job, int log, bool *fresh) {
    const char *path = job->saved.paths[log];
    const run_mark mark = job->saved.record.marks[log];
    run_log *file = &job->logs[log];
    const int code = run_log_open(file, path, job->formats[log]);
    if (code != CLI_OK)
        return code;
    *fresh = !run_log_reaches(file, mark);
    if (!*fresh || !job->agenda.resumed || !file->regular)
        return CLI_OK;
    if (file->whole > 0 && !job->named[log])
        return cli_error(CLI_USAGE,
                         "%s is not as the checkpoint left it: move it away, or name it on the "
                         "command line to overwrite it",
                         path);
    cli_note("%s starts anew at step %" PRIu64, path, job->saved.record.step);
    return CLI_OK;
}

/* No file is cut until every one has been opened. */
static int open_logs(run_job *job, bool fresh[RUN_LOGS]) {
    int code = CLI_OK;
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++)
        if (job->agenda.logs[log])
            code = open_log(job, log, &fresh[log]);
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++)
        if (job->agenda.logs[log])
            code = run_log_cut(&job->logs[log], fresh[log] ? 0 : job->saved.record.marks[log].size);
    return code;
}

int run_open_logs(run_job *job) {
    bool fresh[RUN_LOGS] = {0};
    const int code =
        run_root_code(job->ranks, run_is_root(job->ranks) ? open_logs(job, fresh) : CLI_OK);
    if (code != CLI_OK)
        return code;
    run_broadcast(job->ranks, fresh, sizeof fresh);
    return job->saved.record.frame_owed ? run_write_frames(job) : write_frames(job, fresh);
}
