/* The trajectory and the diagnostics. docs/dynamics.md gives the formats. */
#include <inttypes.h>

#include "programs/run/run.h"

/* What a frame says of each particle after its position and velocity. */
typedef struct {
    const char *columns, *properties;
    size_t csv_width, xyz_width; /* with the position and velocity */
} frame_layout;

static frame_layout layout_of(const run_job *job) {
    const run_record *record = &job->saved.record;
    if (run_has_filaments(record))
        return (frame_layout){",gamma,filament", "gamma:R:1:filament:R:1", 8, 8};
    if (record->vortices)
        return (frame_layout){",gamma", "gamma:R:1", 7, 7};
    if (job->xyz_lacks_momenta)
        return (frame_layout){"", "masses:R:1:initial_charges:R:1", 6, 8};
    /* ASE takes its velocities from the momenta. */
    return (frame_layout){"", "masses:R:1:initial_charges:R:1:momenta:R:3", 6, 11};
}

static void write_header(const run_job *job, int log) {
    FILE *stream = job->logs[log].stream;
    if (log == RUN_TRAJECTORY)
        fprintf(stream, "step,time,id,x,y,z,vx,vy,vz%s\n", layout_of(job).columns);
    if (log == RUN_DIAGNOSTICS)
        fputs("step,time,energy,kinetic,potential,hamiltonian_error,px,py,pz,lx,ly,lz\n", stream);
}

/* The streams that get a frame, or NULL. */
typedef struct {
    FILE *streams[RUN_LOGS];
    uint64_t step;
    io_number time;
    bool vortices;
    frame_layout layout;
} frame;

static void write_particle(void *context, size_t index, const run_particle *particle) {
    const frame *now = context;
    const double *x = particle->x, *v = particle->v;
    const double m = particle->m, q = particle->q;
    const double body[] = {x[0], x[1], x[2], v[0], v[1], v[2], m, q, m * v[0], m * v[1], m * v[2]};
    const double vortex[] = {x[0], x[1], x[2], v[0], v[1], v[2], q, m};
    const double *row = now->vortices ? vortex : body;
    FILE *csv = now->streams[RUN_TRAJECTORY], *xyz = now->streams[RUN_XYZ];
    if (csv) {
        fprintf(csv, "%" PRIu64 ",%s,%zu,", now->step, now->time.text, index);
        io_write_row(csv, row, now->layout.csv_width, ',');
    }
    if (xyz) {
        fputs("X ", xyz);
        io_write_row(xyz, row, now->layout.xyz_width, ' ');
    }
}

static int write_diagnostics(run_job *job, const frame *now) {
    rs_energy energy = {0};
    const int code = run_measure_energy(job, &energy);
    if (code != CLI_OK)
        return code;
    const double total = rs_energy_total(energy);
    double row[10] = {total, energy.kinetic, rs_energy_potential(energy),
                      run_relative_error(&job->saved.record, total)};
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
    frame now = {.step = record->step,
                 .time = io_format(run_time_at(record, record->step)),
                 .vortices = record->vortices,
                 .layout = layout_of(job)};
    for (int log = 0; log < RUN_LOGS; log++) {
        now.streams[log] = wanted[log] ? job->logs[log].stream : NULL;
        if (now.streams[log] == stdout)
            cli_progress_erase();
    }
    int code = wanted[RUN_DIAGNOSTICS] ? write_diagnostics(job, &now) : CLI_OK;
    if (code != CLI_OK)
        return code;
    if (now.streams[RUN_XYZ])
        fprintf(now.streams[RUN_XYZ],
                "%" PRIu64
                "\nProperties=species:S:1:pos:R:3:velo:R:3:%s pbc=\"F F F\" step=%" PRIu64
                " Time=%s\n",
                record->count, now.layout.properties, now.step, now.time.text);
    if (wanted[RUN_TRAJECTORY] || wanted[RUN_XYZ])
        run_visit_particles(job, write_particle, &now);
    for (int log = 0; log < RUN_LOGS && code == CLI_OK; log++)
        if (now.streams[log])
            code = run_log_end_frame(&job->logs[log]);
    return run_root_code(job->ranks, code);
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
    const int code = run_log_open(file, path);
    if (code != CLI_OK)
        return code;
    *fresh = !run_log_reaches(file, mark);
    if (log == RUN_XYZ && !*fresh)
        job->xyz_lacks_momenta = !run_log_head_has(file, "momenta");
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
            write_header(job, log);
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
    return job->saved.record.frame_owed ? run_write_frames(job) : write_frames(job, fresh);
}
