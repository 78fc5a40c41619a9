/* From the root's settings to a plan and a system on each rank. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "dynamics/pin.h"
#include "dynamics/vortices.h"
#include "programs/run/model.h"
#include "programs/run/run.h"

/* Of two limits on threads, where 0 is none. */
static int tighter(int limit, int other) {
    return limit == 0 || (other != 0 && other < limit) ? other : limit;
}

static regsum_status create_plan(run_job *job) {
    const run_record *record = &job->saved.record;
    const rs_physics physics = run_physics(record);
    regsum_status status = rs_plan_create_for(&job->plan, &physics);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(job->plan, record->tolerance);
    if (status != REGSUM_OK)
        return status;
    status = regsum_plan_set_variant(job->plan, record->variant);
    if (status == REGSUM_OK || !job->agenda.resumed)
        return status;
    if (run_is_root(job->ranks))
        cli_note("the saved variant %s is not available here: going on with another, so the last "
                 "bits may differ from an unbroken run's",
                 record->variant);
    return REGSUM_OK;
}

/* `auto` is asked once, before threads are limited, and its answer is then held by name. So the
 * bits depend on neither the thread count nor a later profile. */
static regsum_status pin_variant(run_job *job) {
    const regsum_status status = rs_system_pin_variant(job->system);
    if (status != REGSUM_OK)
        return status;
    snprintf(job->saved.record.variant, RUN_NAME_SIZE, "%s", job->plan->named->name);
    const int tuned = job->plan->threads;
    return regsum_plan_set_threads(
        job->plan, tighter(job->agenda.threads, job->ranks ? job->ranks->threads : tuned));
}

static regsum_status attach_vortices(run_job *job) {
    const size_t all = job->saved.record.count;
    const regsum_status status =
        rs_vortices_attach(job->system, run_own_start(job->ranks, all), all);
    for (size_t j = 0; status == REGSUM_OK && j < job->system->count; j++)
        job->system->vortices->label[j] = job->saved.particles[j].m;
    return status;
}

static regsum_status create_system(run_job *job, size_t count) {
    regsum_status status = create_plan(job);
    if (status == REGSUM_OK)
        status = run_model_create_system(&job->saved, count, job->plan, &job->system);
    if (status == REGSUM_OK && job->saved.record.vortices)
        status = attach_vortices(job);
    if (status == REGSUM_OK)
        status = regsum_system_set_integrator(job->system, job->saved.record.integrator);
    if (status == REGSUM_OK)
        job->system->ranks = job->ranks ? &job->ranks->sums : NULL;
    return status;
}

static int measure(run_job *job, rs_which_kernel kernel, rs_energy *energy) {
    const int code = run_check_all(job->ranks, rs_system_energy(job->system, kernel, energy));
    if (code != CLI_OK || isfinite(rs_energy_total(*energy)))
        return code;
    if (run_is_root(job->ranks))
        cli_error(CLI_FAILED, "the energy is not finite at step %" PRIu64, job->saved.record.step);
    return CLI_FAILED;
}

int run_measure_energy(run_job *job, rs_energy *energy) {
    return measure(job, RS_OWN_KERNEL, energy);
}

static int measure_initial_energies(run_job *job) {
    rs_energy own = {0}, singular = {0};
    int code = run_measure_energy(job, &own);
    if (code == CLI_OK && !run_has_filaments(&job->saved.record))
        code = measure(job, RS_SINGULAR_KERNEL, &singular);
    job->saved.record.energy_initial = rs_energy_total(own);
    job->saved.record.energy_singular = rs_energy_total(singular);
    return code;
}

int run_start(run_job *job) {
    run_checkpoint *saved = &job->saved;
    const size_t own = run_own_share(job->ranks, saved->record.count);
    if (!run_is_root(job->ranks))
        saved->particles = calloc(own + 1, sizeof *saved->particles);
    job->identities = calloc(own + 1, sizeof *job->identities);
    const bool allocated = saved->particles && job->identities;
    int code = run_check_all(job->ranks, allocated ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    if (code != CLI_OK)
        return code;
    run_scatter(job->ranks, saved->particles, saved->record.count);
    for (size_t j = 0; allocated && j < own; j++)
        job->identities[j] = saved->particles[j].identity;
    code = run_check_all(job->ranks, create_system(job, own));
    free(saved->particles);
    free(saved->weights);
    saved->particles = NULL;
    saved->weights = NULL;
    return code == CLI_OK ? run_check_all(job->ranks, pin_variant(job)) : code;
}

void run_record_gap(run_job *job) {
    const rs_vortices *vortices = job->system->vortices;
    if (vortices && vortices->gap.seen && job->saved.record.gap_step == 0)
        job->saved.record.gap_step = vortices->gap.step + 1;
}

int run_take_first_sums(run_job *job) {
    const int code =
        job->system->vortices ? run_check_all(job->ranks, rs_vortices_start(job->system)) : CLI_OK;
    run_record_gap(job);
    return code == CLI_OK && !job->agenda.resumed ? measure_initial_energies(job) : code;
}
