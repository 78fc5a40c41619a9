/* The particles of all ranks, as the final state or as a frame of the trajectory. */
#include "programs/run/run.h"

typedef struct {
    io_state state;
    io_writer *writer;
} destination;

static io_state state_of(const run_record *record, io_file_format format) {
    return (io_state){.kind = run_has_filaments(record) ? IO_FILAMENTS
                              : record->vortices        ? IO_BLOBS
                                                        : IO_BODIES,
                      .has_widths = record->has_widths,
                      .table = {.format = format,
                                .rows = record->count,
                                .ids = (io_id_range)record->id_range,
                                .has_types = record->has_types,
                                .periods = {record->box[0], record->box[1], record->box[2]},
                                .time = run_time_at(record, record->step),
                                .tells_time = record->tells_time,
                                .step = record->step}};
}

static destination begin(const run_job *job, int file) {
    const run_log *log = file < RUN_LOGS ? &job->logs[file] : NULL;
    io_state state = state_of(&job->saved.record, log ? log->format : job->formats[file]);
    if (log) {
        state.table.is_frame = true;
        state.table.continues = log->has_frames;
        state.lacks_momenta = log->lacks_momenta;
    }
    return (destination){state,
                         io_state_begin(log ? log->stream : job->final_state.stream, &state)};
}

static void add(void *context, const run_particle *particle) {
    const destination *to = context;
    const double *x = particle->x, *v = particle->v;
    io_state_add(to->writer, &to->state,
                 &(io_particle){.x = {x[0], x[1], x[2]},
                                .v = {v[0], v[1], v[2]},
                                .m = particle->m,
                                .q = particle->q,
                                .gamma = particle->q,
                                .filament = particle->m,
                                .eps = particle->identity.eps,
                                .id = particle->identity.id,
                                .type = (uint32_t)particle->identity.type});
}

int run_write_state(const run_job *job, int file) {
    const bool root = run_is_root(job->ranks);
    destination to = root ? begin(job, file) : (destination){0};
    run_visit_particles(job, add, &to);
    return run_root_code(job->ranks, root ? cli_end_writer(to.writer) : CLI_OK);
}
