#include "programs/run/model.h"

#include <stdlib.h>
#include <string.h>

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

static int take_particles(const run_model *model, const char *file, const io_particles *read,
                          run_checkpoint *start) {
    const size_t dim = start->record.dim;
    start->record.count = read->count;
    start->particles = calloc(read->count, sizeof *start->particles);
    if (!start->particles)
        return cli_check(REGSUM_ERROR_MEMORY);
    bool charges_replaced = false;
    for (size_t j = 0; j < read->count; j++) {
        run_particle *particle = &start->particles[j];
        memcpy(particle->x, read->x + j * dim, dim * sizeof *read->x);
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

int run_model_read(const run_model *model, const cli_shared *shared, run_checkpoint *start) {
    if (model->has_gravity && model->has_coupling)
        return cli_error(CLI_USAGE, "give --gravity or --coupling, not both");
    if (model->weights && strcmp(model->weights, "-") == 0 && strcmp(shared->file, "-") == 0)
        return cli_error(CLI_USAGE, "only one file can come from standard input");
    run_record *record = &start->record;
    record->dim = shared->kernel.dim;
    record->order = shared->kernel.order;
    record->eps = shared->kernel.eps;
    record->tolerance = shared->tolerance;
    record->coupling = model->has_coupling ? model->coupling : 1;
    if (model->has_gravity)
        record->coupling = regsum_gravity_coupling(shared->kernel.dim, model->gravity);

    io_particles read;
    int code = cli_read_particles(shared, shared->file, &read);
    if (code == CLI_OK)
        code = take_particles(model, shared->file, &read, start);
    io_particles_free(&read);
    return code == CLI_OK && model->weights ? take_weights(model->weights, start) : code;
}

regsum_status run_model_create_system(const run_checkpoint *start, size_t count, regsum_plan *plan,
                                      regsum_system **system) {
    const size_t dim = start->record.dim, size = dim * sizeof(double);
    double *x = calloc(2 * (dim + 1) * count + 1, sizeof *x);
    if (!x)
        return REGSUM_ERROR_MEMORY;
    double *v = x + count * dim, *m = v + count * dim, *q = m + count;
    for (size_t j = 0; j < count; j++) {
        memcpy(x + j * dim, start->particles[j].x, size);
        memcpy(v + j * dim, start->particles[j].v, size);
        m[j] = start->particles[j].m;
        q[j] = start->particles[j].q;
    }
    const regsum_status status =
        regsum_system_create(system, plan, count, x, v, m, q, start->record.coupling);
    free(x);
    if (status != REGSUM_OK)
        return status;
    for (size_t j = 0; j < count; j++) {
        memcpy((*system)->x_lost + j * dim, start->particles[j].x_lost, size);
        memcpy((*system)->v_lost + j * dim, start->particles[j].v_lost, size);
    }
    (*system)->steps = start->record.step;
    return start->weights ? regsum_system_set_weights(*system, start->weights) : REGSUM_OK;
}
