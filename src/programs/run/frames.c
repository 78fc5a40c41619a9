/* The trajectory and the diagnostics. docs/dynamics.md gives the formats. */
#include <inttypes.h>

#include "programs/run/run.h"

static const char *const headers[RUN_LOGS] = {
    [RUN_TRAJECTORY] = "step,time,id,x,y,z,vx,vy,vz\n",
    [RUN_XYZ] = "",
    [RUN_DIAGNOSTICS] = "step,time,energy,kinetic,potential,hamiltonian_error,px,py,pz,lx,ly,lz\n",
};

static const char xyz_properties[] =
    "Properties=species:S:1:pos:R:3:velo:R:3:masses:R:1:initial_charges:R:1 pbc=\"F F F\"";

/* The streams that get a frame, or NULL. */
typedef struct {
    FILE *streams[RUN_LOGS];
    uint64_t step;
    io_number time;
} frame;

static double time_now(const run_record *record) {
    if (record->step == 0)
        return 0;
    return record->step == record->steps
               ? record->time
               : (double)((long double)record->time * record->step / record->steps);
}

static void write_particle(void *context, size_t index, const run_particle *particle) {
    const frame *now = context;
    const double *x = particle->x, *v = particle->v;
    const double row[] = {x[0], x[1], x[2], v[0], v[1], v[2], particle->m, particle->q};
    FILE *csv = now->streams[RUN_TRAJECTORY], *xyz = now->streams[RUN_XYZ];
    if (csv) {
        fprintf(csv, "%" PRIu64 ",%s,%zu,", now->step, now->time.text, index);
        io_write_row(csv, row, 6, ',');
    }
    if (xyz) {
        fputs("X ", xyz);
        io_write_row(xyz, row, 8, ' ');
    }
}

static int write_diagnostics(run_job *job, const frame *now) {
    run_energy energy = {0};
    const int code = run_measure_energy(job, &energy);
    if (code != CLI_OK)
        return code;
    double row[10] = {energy.total, energy.kinetic, energy.potential,
                      run_relative_error(&job->saved.record, energy.total)};
    regsum_system_momenta(job->system, row + 4, row + 7);
    FILE *stream = now->streams[RUN_DIAGNOSTICS];
    if (stream) {
        fprintf(stream, "%" PRIu64 ",%s,", now->step, now->time.text);
        io_write_row(stream, row, 10, ',');
    }
    return CLI_OK;
}

static int write_frames(run_job *job, const bool wanted[RUN_LOGS]) {
    const run_record *record = &job->saved.record;
    frame now = {.step = record->step, .time = io_format(time_now(record))};
    for (int log = 0; log < RUN_LOGS; log++) {
        now.streams[log] = wanted[log] ? job->logs[log].stream : NULL;
        if (now.streams[log] == stdout)
            cli_progress_erase();
    }
    int code = wanted[RUN_DIAGNOSTICS] ? write_diagnostics(job, &now) : CLI_OK;
    if (code != CLI_OK)
        return code;
    if (now.streams[RUN_XYZ])
        fprintf(now.streams[RUN_XYZ], "%" PRIu64 "\n%s step=%" PRIu64 " Time=%s\n", record->count,
                xyz_properties, now.step, now.time.text);
    if (wanted[RUN_TRAJECTORY] || wanted[RUN_XYZ])
        run_gather(job->ranks, job->system, record->count, write_particle, &now);
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++)
        if (now.streams[log])
            code = run_log_end_frame(&job->logs[log]);
    return run_root_code(job->ranks, code);
}

int run_write_frames(run_job *job) {
    return write_frames(job, job->agenda.logs);
}

/* A resumed run continues a log that still reaches the checkpoint's mark. It starts a missing one
 * anew, and overwrites a different file only if told to on this command line. */
static int open_log(run_job *job, int log, bool *fresh) {
    const char *path = job->saved.paths[log];
    const run_mark mark = job->saved.record.marks[log];
    run_log *file = &job->logs[log];
    const int code = run_log_open(file, path);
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
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++) {
        if (job->agenda.logs[log])
            code = run_log_cut(&job->logs[log], fresh[log] ? 0 : job->saved.record.marks[log].size);
        if (fresh[log] && code == CLI_OK)
            fputs(headers[log], job->logs[log].stream);
    }
    return code;
}

int run_open_logs(run_job *job) {
    bool fresh[RUN_LOGS] = {0};
    const int code =
        run_root_code(job->ranks, run_is_root(job->ranks) ? open_logs(job, fresh) : CLI_OK);
    if (code != CLI_OK)
        return code;
    run_broadcast(job->ranks, fresh, sizeof fresh);
    return write_frames(job, fresh);
}
