#include "programs/run/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dynamics/filaments.h"
#include "dynamics/sheets.h"
#include "dynamics/system.h"

cli_option run_gravity_option(run_model *model) {
    return (cli_option){"gravity", "G", "gravity with Newton's constant G: each q is m",
                        .real = &model->gravity, .given = &model->has_gravity};
}

cli_option run_coupling_option(run_model *model) {
    return (cli_option){"coupling", "C", "the force's factor (default 1: like charges repel)",
                        .real = &model->coupling, .given = &model->has_coupling};
}

cli_option run_weights_option(run_model *model) {
    return (cli_option){"weights", "FILE",
                        "an N x N matrix, whose entry (j, k) takes the place of q_j q_k",
                        .text = &model->weights};
}

cli_option run_external_option(run_model *model) {
    return (cli_option){"external",
                        "FIELD",
                        "add an outside field: harmonic:W[,W,W], uniform:A,A,A,\n"
                        "logarithmic:V,R or nfw:GM,R; may be repeated",
                        .text = model->external,
                        .repeats = &model->fields,
                        .most = RUN_MOST_FIELDS};
}

/* Whether the charges are only the masses again. Unit charges on unit masses are taken as meant. */
static bool has_masses_alone(const io_particles *read) {
    bool all_units = true;
    for (size_t j = 0; j < read->count; j++) {
        if (read->q[j] != read->m[j])
            return false;
        all_units &= read->m[j] == 1;
    }
    return read->has_masses && !(read->has_charges && all_units);
}

static void note_the_force(const run_model *model, const cli_shared *shared,
                           const io_particles *read) {
    if (!run_model_names_a_force(model) && read->count > 1 && has_masses_alone(read))
        cli_note("with no --gravity or --coupling these masses repel, as like charges do: give "
                 "--gravity G to make them attract, or --coupling 1 to keep this");
    if (model->has_gravity)
        cli_note_law_of_gravity(shared->kernel.dim);
}

static int take_particles(const run_model *model, const char *file, const io_particles *read,
                          run_checkpoint *start) {
    const size_t dim = start->record.dim;
    bool charges_replaced = false;
    for (size_t j = 0; j < read->count; j++) {
        run_particle *particle = &start->particles[j];
        memcpy(particle->v, read->v + j * dim, dim * sizeof *read->v);
        particle->m = read->m[j];
        particle->q = model->has_gravity ? read->m[j] : read->q[j];
        charges_replaced |= particle->q != read->q[j];
        if (particle->m < 0 || (particle->m == 0 && particle->q != 0))
            return cli_error(CLI_USAGE, "%s: particle %zu has %s", file, j + 1,
                             particle->m < 0 ? "a negative mass" : "a charge but no mass");
    }
    if (charges_replaced)
        cli_note("--gravity takes q = m, so the charges in %s are not used", file);
    return CLI_OK;
}

static int check_filaments(const cli_shared *shared, const io_particles *read,
                           const rs_curves *curves) {
    for (size_t j = 0; j < read->count; j++)
        if (read->filament[j] != round(read->filament[j]) || fabs(read->filament[j]) > INT32_MAX)
            return cli_error(CLI_USAGE,
                             "%s: node %zu: filament is %s, but must be a whole number below 2^31",
                             shared->file, j + 1, io_format(read->filament[j]).text);
    rs_filament_fault fault;
    const regsum_status status = rs_filaments_check(curves, read->gamma, &fault);
    if (status == REGSUM_ERROR_FILAMENT)
        return cli_error(CLI_USAGE, "%s: node %zu, on filament %.0f: %s", shared->file,
                         fault.node + 1, read->filament[fault.node], fault.cause);
    return cli_check(status);
}

/* A filament's own speed comes from the nodes within a few eps, so they must resolve that. */
static void note_wide_gaps(const io_particles *read, const rs_curves *curves) {
    double widest = 0, eps = 0;
    for (size_t start = 0, end = 0; start < read->count; start = end) {
        end = rs_curve_end(curves, start);
        for (size_t j = start; j < end && read->gamma[j] != 0; j++) {
            const size_t before = j > start ? j - 1 : end - 1;
            if (rs_curves_gap_is_wide(curves, j, before) &&
                rs_curves_gap(curves, j, before) > widest) {
                widest = rs_curves_gap(curves, j, before);
                eps = rs_curves_eps(curves, j, before);
            }
        }
    }
    if (widest > 0)
        cli_note(
            "nodes are up to %.3g apart and --eps is %g, so a filament's speed depends on their "
            "spacing: give more nodes, or a larger --eps",
            widest, eps);
}

static int take_sheets(const io_particles *read, const rs_curves *curves, run_checkpoint *start) {
    double *labels = calloc(read->count + 1, sizeof *labels);
    if (!labels)
        return cli_check(REGSUM_ERROR_MEMORY);
    rs_sheets_find(curves, read->gamma, labels);
    for (size_t j = 0; j < read->count; j++)
        start->particles[j].m = labels[j];
    free(labels);
    return CLI_OK;
}

static int take_vortices(const cli_shared *shared, const io_particles *read,
                         run_checkpoint *start) {
    const run_record *record = &start->record;
    const rs_curves curves = {.dim = (int)record->dim,
                              .count = read->count,
                              .x = read->x,
                              .label = read->filament,
                              .widths = read->eps,
                              .eps = record->eps,
                              .box = record->box};
    for (size_t j = 0; j < read->count; j++)
        start->particles[j].q = read->gamma[j];
    if (!run_has_filaments(record))
        return take_sheets(read, &curves, start);
    for (size_t j = 0; j < read->count; j++)
        start->particles[j].m = read->filament[j];
    const int code = check_filaments(shared, read, &curves);
    if (code == CLI_OK)
        note_wide_gaps(read, &curves);
    return code;
}

/* A trajectory numbers particles that have no ids by their rows. Those numbers are not kept. */
static bool has_own_ids(const io_particles *read) {
    bool own = read->type || !read->setting.has_time;
    for (size_t j = 0; read->id && j < read->count; j++)
        own |= read->id[j] != j;
    return read->id && own;
}

static void describe(const cli_shared *shared, const io_particles *read, run_record *record) {
    const rs_physics physics = cli_physics(shared, read);
    record->dim = physics.kernel.dim;
    record->order = physics.kernel.order;
    record->eps = physics.kernel.eps;
    record->screening = physics.screening;
    memcpy(record->box, physics.box, sizeof record->box);
    record->count = read->count;
    record->has_widths = read->eps != NULL;
    record->has_types = read->type != NULL;
    record->id_range = has_own_ids(read) ? read->id_range : IO_NO_IDS;
    record->start_time = read->setting.has_time ? read->setting.time : 0;
    record->tells_time = read->setting.has_time && (record->has_types || record->id_range);
}

static int take(const run_model *model, const cli_shared *shared, const io_particles *read,
                run_checkpoint *start) {
    describe(shared, read, &start->record);
    const size_t dim = start->record.dim;
    start->particles = calloc(read->count, sizeof *start->particles);
    if (!start->particles)
        return cli_check(REGSUM_ERROR_MEMORY);
    for (size_t j = 0; j < read->count; j++) {
        memcpy(start->particles[j].x, read->x + j * dim, dim * sizeof *read->x);
        start->particles[j].identity =
            (run_identity){read->eps ? read->eps[j] : 0, start->record.id_range ? read->id[j] : 0,
                           read->type ? read->type[j] : 0};
    }
    if (model->vortex)
        return take_vortices(shared, read, start);
    const int code = take_particles(model, shared->file, read, start);
    if (code == CLI_OK)
        note_the_force(model, shared, read);
    return code;
}

static io_purpose purpose_of(const run_model *model) {
    if (model->vortex)
        return IO_FOR_VORTEX_MOTION;
    return model->has_gravity || model->weights ? IO_FOR_GRAVITY : IO_FOR_MOTION;
}

static int take_weights(const char *file, run_checkpoint *start) {
    const size_t count = start->record.count;
    const int code = cli_read_weights(file, count, &start->weights);
    if (code != CLI_OK)
        return code;
    start->record.has_weights = true;
    bool symmetric = true;
    for (size_t j = 0; j < count; j++)
        for (size_t k = 0; k < count; k++) {
            const double weight = start->weights[j * count + k];
            if (j != k && start->particles[k].m == 0 && weight != 0)
                return cli_error(CLI_USAGE, "%s: column %zu must be 0: its particle has no mass",
                                 file, k + 1);
            if (start->particles[j].m > 0 && start->particles[k].m > 0)
                symmetric &= weight == start->weights[k * count + j];
        }
    if (!symmetric)
        cli_note("%s is not symmetric, so energy and momentum are not conserved", file);
    return CLI_OK;
}

static int take_fields(const run_model *model, run_record *record) {
    for (; record->fields < model->fields; record->fields++) {
        const char *text = model->external[record->fields];
        rs_built_in_field field;
        const char *fault = strlen(text) < RUN_FIELD_SIZE
                                ? rs_built_in_field_parse(text, (int)record->dim, &field)
                                : "it is over 127 characters long";
        if (fault)
            return cli_error(CLI_USAGE, "--external %s: %s", text, fault);
        snprintf(record->external[record->fields], RUN_FIELD_SIZE, "%s", text);
        if (!rs_built_in_field_is_periodic(&field, record->box))
            cli_note("--external %s does not repeat with the box: a particle feels it at its own "
                     "unwrapped position",
                     text);
    }
    return CLI_OK;
}

static int check_combination(const run_model *model, const cli_shared *shared) {
    const bool screened = shared->screening > 0;
    const bool boxed = shared->box_from_file || rs_periodic_axes(shared->box) > 0;
    if (model->has_gravity && model->has_coupling)
        return cli_error(CLI_USAGE, "give --gravity or --coupling, not both");
    if (model->vortex && (run_model_names_a_force(model) || model->fields || screened))
        return cli_error(CLI_USAGE,
                         "--vortex takes no --gravity, --coupling, --weights, --external "
                         "or --screening: the circulations set the motion");
    if (model->weights && (boxed || screened || shared->widths))
        return cli_error(CLI_USAGE,
                         "--weights takes no --box, --screening or --eps for each particle");
    if (model->weights && strcmp(model->weights, "-") == 0 && strcmp(shared->file, "-") == 0)
        return cli_error(CLI_USAGE, "only one file can come from standard input");
    return CLI_OK;
}

int run_model_read(const run_model *model, const cli_shared *shared, run_checkpoint *start) {
    int code = check_combination(model, shared);
    if (code != CLI_OK)
        return code;
    run_record *record = &start->record;
    record->vortices = model->vortex;
    record->tolerance = shared->tolerance;
    record->coupling = model->has_coupling ? model->coupling : 1;
    if (model->has_gravity)
        record->coupling = regsum_gravity_coupling(shared->kernel.dim, model->gravity);

    io_particles read;
    code = cli_read_for(purpose_of(model), shared, shared->file, &read);
    if (code == CLI_OK)
        code = take(model, shared, &read, start);
    io_particles_free(&read);
    if (code == CLI_OK)
        code = take_fields(model, record);
    return code == CLI_OK && model->weights ? take_weights(model->weights, start) : code;
}

/* `widths` holds those of the system's particles, if the record says that they have any. */
static regsum_status set_forces(const run_checkpoint *start, const double *widths,
                                regsum_system *system) {
    const run_record *record = &start->record;
    regsum_status status = regsum_system_set_widths(system, record->has_widths ? widths : NULL);
    if (status == REGSUM_OK && start->weights)
        status = regsum_system_set_weights(system, start->weights);
    for (size_t i = 0; i < record->fields && status == REGSUM_OK; i++)
        status = regsum_system_add_external(system, record->external[i]);
    return status;
}

regsum_status run_model_create_system(const run_checkpoint *start, size_t count, regsum_plan *plan,
                                      regsum_system **system) {
    const size_t dim = start->record.dim, size = dim * sizeof(double);
    double *x = calloc((2 * dim + 3) * count + 1, sizeof *x);
    if (!x)
        return REGSUM_ERROR_MEMORY;
    double *v = x + count * dim, *m = v + count * dim, *q = m + count, *widths = q + count;
    for (size_t j = 0; j < count; j++) {
        memcpy(x + j * dim, start->particles[j].x, size);
        memcpy(v + j * dim, start->particles[j].v, size);
        m[j] = start->record.vortices ? 1 : start->particles[j].m;
        q[j] = start->particles[j].q;
        widths[j] = start->particles[j].identity.eps;
    }
    regsum_status status =
        regsum_system_create(system, plan, count, x, v, m, q, start->record.coupling);
    if (status == REGSUM_OK)
        status = set_forces(start, widths, *system);
    free(x);
    if (status != REGSUM_OK)
        return status;
    for (size_t j = 0; j < count; j++) {
        memcpy((*system)->x_lost + j * dim, start->particles[j].x_lost, size);
        memcpy((*system)->v_lost + j * dim, start->particles[j].v_lost, size);
    }
    (*system)->steps = start->record.step;
    return REGSUM_OK;
}
