/* The options of `regsum run`, and from them or a checkpoint the run's record. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dynamics/tableau.h"
#include "programs/run/model.h"
#include "programs/run/paths.h"
#include "programs/run/run.h"

enum { DEFAULT_FRAMES = 1000, DEFAULT_CHECKPOINT_SECONDS = 10 };

static const struct {
    const char *option;
    unsigned formats;
} outputs[RUN_FILES] = {[RUN_TRAJECTORY] = {"--trajectory", IO_FRAME_FORMATS},
                        [RUN_XYZ] = {"--xyz", IO_XYZ},
                        [RUN_DIAGNOSTICS] = {"--diagnostics", IO_TEXT_FORMATS},
                        [RUN_FINAL_STATE] = {"--output", IO_ANY_FORMAT}};

typedef struct {
    cli_shared shared;
    run_model model;
    double time, dt, checkpoint_seconds;
    size_t steps, log_steps, checkpoint_steps;
    bool has_time, has_dt, has_steps, has_checkpoint_seconds;
    const char *integrator, *checkpoint, *resume;
    const char *paths[RUN_FILES];
} run_options;

static void list_integrators(void) {
    printf("\nIntegrators:\n");
    rs_splitting scheme;
    for (size_t i = 0; regsum_integrator_name(i); i++)
        if (rs_splitting_find(regsum_integrator_name(i), &scheme))
            printf("  %-14s order %d, %2d sum%s a step\n", scheme.name, scheme.order, scheme.stages,
                   scheme.stages == 1 ? "" : "s");
    printf("\nIntegrators for --vortex (default " RS_DEFAULT_TABLEAU "):\n");
    for (const rs_tableau *tableau = rs_tableaus; tableau->name; tableau++)
        printf("  %-14s order %d, %2d sums %s\n", tableau->name, tableau->order, tableau->stages,
               tableau->implicit ? "an iteration, until rounding; symplectic" : "a step");
}

static bool names_xyz(const char *path) {
    io_file_format format;
    return io_format_of_name(path, IO_ANY_FORMAT, &format, &(io_error){0}) && format == IO_XYZ;
}

static int parse(int argc, char **argv, run_options *options) {
    const cli_option own[] = {
        {"time", "T", "integrate for this time; negative runs backwards", .real = &options->time,
         .given = &options->has_time},
        {"steps", "K", "in K equal steps", .count = &options->steps, .given = &options->has_steps},
        {"dt", "H", "or in the fewest equal steps no longer than H", .real = &options->dt,
         .given = &options->has_dt},
        run_gravity_option(&options->model),
        run_coupling_option(&options->model),
        run_weights_option(&options->model),
        run_external_option(&options->model),
        {"vortex", NULL,
         "move vortices: x,y,gamma in 2D, and in 3D the nodes of\nclosed filaments, in order: "
         "x,y,z,gamma,filament",
         .flag = &options->model.vortex},
        {"integrator", "NAME", "one of those below (default " RS_DEFAULT_SPLITTING ")",
         .text = &options->integrator},
        {"trajectory", "FILE",
         "write positions and velocities: as CSV, as --xyz for NAME.xyz,\nor for NAME.hdf5 as "
         "snapshots NAME_000.hdf5, ...",
         .text = &options->paths[RUN_TRAJECTORY]},
        {"xyz", "FILE", "write them as extended XYZ, for OVITO and ASE",
         .text = &options->paths[RUN_XYZ]},
        {"diagnostics", "FILE", "write energy, momentum and angular momentum as CSV",
         .text = &options->paths[RUN_DIAGNOSTICS]},
        {"every", "K", "write those every K steps (default: 1000 intervals at most)",
         .count = &options->log_steps, .least = 1},
        {"checkpoint", "FILE", "save the run at intervals, and on SIGINT or SIGTERM",
         .text = &options->checkpoint},
        {"checkpoint-seconds", "S", "that interval (default 10)",
         .real = &options->checkpoint_seconds, .given = &options->has_checkpoint_seconds},
        {"checkpoint-every", "K", "save every K steps as well", .count = &options->checkpoint_steps,
         .least = 1},
        {"resume", "FILE", "go on from a checkpoint; a later --time extends the run",
         .text = &options->resume},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "run FILE --dim D --time T (--steps K | --dt H) [options]\n"
                 "run --resume FILE [options]",
        .description = "Integrates m_j x_j'' = -C q_j sum over k != j of q_k grad G(x_j - x_k), "
                       "and gives the final\nstate as CSV: x,y,z,vx,vy,vz,m,q. With --json, "
                       "standard output has the energies and\nerrors instead. A particle with no "
                       "mass is a tracer: it feels the field and makes none.",
        .operand = CLI_OPTIONAL_FILE,
        .shared =
            CLI_PLAN | CLI_BOX | CLI_SCREENING | CLI_WIDTHS | CLI_COLUMNS | CLI_OUTPUT | CLI_JSON,
        .options = own,
        .more_help = list_integrators,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    options->paths[RUN_FINAL_STATE] = options->shared.output;
    if (!options->paths[RUN_XYZ] && names_xyz(options->paths[RUN_TRAJECTORY])) {
        options->paths[RUN_XYZ] = options->paths[RUN_TRAJECTORY];
        options->paths[RUN_TRAJECTORY] = NULL;
    }
    return code;
}

/* Whether time / dt is whole but for rounding, as 0.3 / 0.1 is. */
static bool is_whole(double ratio) {
    return fabs(ratio - round(ratio)) <= 1e-14 * fabs(ratio);
}

static int set_steps(const run_options *options, run_record *record) {
    if (!options->has_time)
        return cli_error(CLI_USAGE, "--time is required");
    if (options->has_steps == options->has_dt)
        return cli_error(CLI_USAGE, "give exactly one of --steps and --dt");
    if (options->has_dt && (options->dt == 0 || (options->dt < 0 && options->time > 0)))
        return cli_error(CLI_USAGE, "--dt must not be 0, nor negative unless --time is");
    const double ratio =
        options->has_dt ? fabs(options->time / options->dt) : (double)options->steps;
    if (ratio > 0x1p53)
        return cli_error(CLI_USAGE, "--dt is too small: a run has at most 2^53 steps");
    if (ratio == 0 && options->time != 0)
        return cli_error(CLI_USAGE, "--steps must be at least 1");

    record->time = options->time;
    record->steps = (uint64_t)(is_whole(ratio) ? round(ratio) : ceil(ratio));
    record->dt = record->steps ? record->time / (double)record->steps : 0;
    record->log_steps = record->steps ? (record->steps - 1) / DEFAULT_FRAMES + 1 : 1;
    if (!is_whole(ratio))
        cli_note("--dt does not divide --time: taking %" PRIu64 " steps of %s", record->steps,
                 io_format(record->dt).text);
    return CLI_OK;
}

/* The variant, if it can serve this kernel and tolerance here. */
static int set_variant(cli_shared shared, run_record *record) {
    regsum_plan *trial = NULL;
    const int code = cli_create_plan(&shared, &trial);
    regsum_plan_destroy(trial);
    snprintf(record->variant, sizeof record->variant, "%s", shared.variant);
    return code;
}

static int set_integrator(const run_options *options, run_record *record) {
    const bool vortex = options->model.vortex;
    const char *name = vortex ? RS_DEFAULT_TABLEAU : RS_DEFAULT_SPLITTING;
    if (options->integrator)
        name = options->integrator;
    const bool for_vortices = rs_tableau_find(name) != NULL;
    if (!for_vortices && !rs_splitting_find(name, &(rs_splitting){0}))
        return cli_error(CLI_USAGE, "--integrator %s: %s", name,
                         regsum_strerror(REGSUM_ERROR_INTEGRATOR));
    if (for_vortices != vortex)
        return cli_error(
            CLI_USAGE, "--integrator %s is %s for --vortex (`%s run --help` lists those that fit)",
            name, vortex ? "not" : "only", cli_program);
    snprintf(record->integrator, sizeof record->integrator, "%s", name);
    return CLI_OK;
}

static int begin(const run_options *options, run_checkpoint *start) {
    run_record *record = &start->record;
    if (!options->shared.file)
        return cli_error(CLI_USAGE, "run needs a particle file (- for standard input) or --resume");
    record->checkpoint_seconds = DEFAULT_CHECKPOINT_SECONDS;
    int code = set_integrator(options, record);
    if (code == CLI_OK)
        code = set_variant(options->shared, record);
    if (code == CLI_OK)
        code = set_steps(options, record);
    return code == CLI_OK ? run_model_read(&options->model, &options->shared, start) : code;
}

static int move_end(double time, run_record *record) {
    const double ratio = time / record->dt;
    if (!(is_whole(ratio) && round(ratio) >= (double)record->step && ratio <= 0x1p53))
        return cli_error(CLI_USAGE,
                         "--time must be a whole number of the saved steps of %s, and at least the "
                         "%" PRIu64 " already taken",
                         io_format(record->dt).text, record->step);
    record->time = time;
    record->steps = (uint64_t)round(ratio);
    return CLI_OK;
}

static int resume(const run_options *options, run_checkpoint *start) {
    cli_shared shared = options->shared;
    if (shared.file ||
        (shared.given & (CLI_KERNEL | CLI_BOX | CLI_SCREENING | CLI_TOL | CLI_COLUMNS)) ||
        run_model_is_given(&options->model) || options->has_steps || options->has_dt ||
        options->integrator)
        return cli_error(CLI_USAGE,
                         "--resume takes the particles, kernel, box, force, integrator and "
                         "step from the checkpoint: leave those options out");
    io_error error;
    if (!run_checkpoint_read(options->resume, start, &error))
        return cli_error(CLI_USAGE, "%s", error.message);
    for (int file = 0; file < RUN_FILES; file++) {
        char *stored = start->paths[file];
        if (!stored)
            continue;
        start->paths[file] = run_path_from_store(stored, options->resume);
        free(stored);
        if (!start->paths[file])
            return cli_check(REGSUM_ERROR_MEMORY);
    }
    run_record *record = &start->record;
    shared.kernel = (regsum_kernel){(int)record->dim, (int)record->order, record->eps};
    shared.tolerance = record->tolerance;
    const int code = shared.given & CLI_VARIANT ? set_variant(shared, record) : CLI_OK;
    return code == CLI_OK && options->has_time ? move_end(options->time, record) : code;
}

/* The command line's files and intervals take the place of the saved ones. */
static int set_outputs(const run_options *options, run_job *job) {
    run_record *record = &job->saved.record;
    run_agenda *agenda = &job->agenda;
    bool logs = false, standard_output_taken = job->json;
    for (int file = 0; file < RUN_FILES; file++) {
        char **path = &job->saved.paths[file];
        job->named[file] = options->paths[file] != NULL;
        if (job->named[file]) {
            free(*path);
            *path = strdup(options->paths[file]);
            if (!*path)
                return cli_check(REGSUM_ERROR_MEMORY);
        }
        if (file < RUN_LOGS && *path)
            logs = agenda->logs[file] = true;
        standard_output_taken |=
            *path && (strcmp(*path, "-") == 0 || strcmp(*path, "/dev/stdout") == 0);
    }
    agenda->final_state = job->saved.paths[RUN_FINAL_STATE] || !standard_output_taken;

    const bool resumes_file = options->resume && strcmp(options->resume, "-") != 0;
    job->checkpoint_path =
        options->checkpoint || !resumes_file ? options->checkpoint : options->resume;
    agenda->checkpoints = job->checkpoint_path != NULL;
    if (options->checkpoint && strcmp(options->checkpoint, "-") == 0)
        return cli_error(CLI_USAGE, "--checkpoint needs a file, not standard output");
    if (options->log_steps && !logs)
        return cli_error(CLI_USAGE, "--every needs --trajectory, --xyz or --diagnostics");
    if ((options->checkpoint_steps || options->has_checkpoint_seconds) && !agenda->checkpoints)
        return cli_error(CLI_USAGE, "an interval between checkpoints needs --checkpoint");
    if (options->has_checkpoint_seconds && options->checkpoint_seconds <= 0)
        return cli_error(CLI_USAGE, "--checkpoint-seconds must be positive");
    if (options->log_steps)
        record->log_steps = options->log_steps;
    if (options->checkpoint_steps)
        record->checkpoint_steps = options->checkpoint_steps;
    if (options->has_checkpoint_seconds)
        record->checkpoint_seconds = options->checkpoint_seconds;
    return CLI_OK;
}

static int find_formats(run_job *job) {
    const size_t count = job->saved.record.count;
    uint32_t *types = calloc(count, sizeof *types);
    if (!types)
        return cli_check(REGSUM_ERROR_MEMORY);
    for (size_t j = 0; j < count; j++)
        types[j] = (uint32_t)job->saved.particles[j].identity.type;
    int code = CLI_OK;
    for (int file = 0; file < RUN_FILES && code == CLI_OK; file++) {
        code = cli_output_format(outputs[file].option, job->saved.paths[file],
                                 outputs[file].formats, &job->formats[file]);
        if (code == CLI_OK)
            code = cli_check_types(job->formats[file], types, count);
    }
    free(types);
    return code;
}

/* No output may land on another, or on an input. The exceptions replace a file by its own kind: the
 * final state may replace the particles, and a checkpoint the one that was resumed. */
static int check_files_differ(const run_options *options, const run_job *job) {
    enum { CHECKPOINT = RUN_FILES, JSON, PARTICLES, WEIGHTS, RESUMED, ROLES };
    struct {
        const char *option, *path;
    } roles[ROLES] = {
        [CHECKPOINT] = {"--checkpoint", job->checkpoint_path},
        [JSON] = {"--json", job->json ? "-" : NULL},
        [PARTICLES] = {"the particle file", options->shared.file},
        [WEIGHTS] = {"--weights", options->model.weights},
        [RESUMED] = {"--resume", options->resume},
    };
    for (int file = 0; file < RUN_FILES; file++) {
        roles[file].option = outputs[file].option;
        roles[file].path = job->saved.paths[file];
    }
    for (int output = 0; output < PARTICLES; output++)
        for (int other = output + 1; roles[output].path && other < ROLES; other++) {
            const char *path = roles[other].path;
            if (!path || (other >= PARTICLES && strcmp(path, "-") == 0) ||
                (output == RUN_FINAL_STATE && other == PARTICLES) ||
                (output == CHECKPOINT && other == RESUMED))
                continue;
            if (run_same_file(roles[output].path, path))
                return cli_error(CLI_USAGE, "%s and %s are the same file: %s", roles[output].option,
                                 roles[other].option, path);
        }
    for (int role = 0; job->formats[RUN_TRAJECTORY] == IO_HDF5 && role < ROLES; role++)
        if (roles[role].path && run_is_frame_of(roles[role].path, roles[RUN_TRAJECTORY].path))
            return cli_error(CLI_USAGE, "a snapshot of --trajectory and %s are the same file: %s",
                             roles[role].option, roles[role].path);
    return CLI_OK;
}

int run_read_settings(run_job *job, int argc, char **argv) {
    run_options options = {0};
    int code = parse(argc, argv, &options);
    if (code != CLI_OK)
        return code;
    job->json = options.shared.json;
    job->agenda.threads = options.shared.threads;
    job->agenda.resumed = options.resume != NULL;
    code = options.resume ? resume(&options, &job->saved) : begin(&options, &job->saved);
    if (code == CLI_OK && job->ranks && job->saved.weights)
        code = cli_error(CLI_USAGE, "--weights cannot be spread over ranks: use `regsum run`");
    if (code == CLI_OK)
        code = set_outputs(&options, job);
    if (code == CLI_OK)
        code = find_formats(job);
    return code == CLI_OK ? check_files_differ(&options, job) : code;
}
