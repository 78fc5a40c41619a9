/* Making a system. */
#include "dynamics/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double regsum_gravity_coupling(int dim, double newton) {
    return dim >= 1 && dim <= 3 ? -rs_sphere_area(dim) * newton : NAN;
}

static bool allocate_arrays(regsum_system *system) {
    const size_t count = system->count, length = system->length;
    double *rest = calloc((2 * RS_STATE_ARRAYS + 3) * length + 2 * count + 1, sizeof *rest);
    if (!rest)
        return false;
    system->x = rs_carve_doubles(&rest, length);
    system->v = rs_carve_doubles(&rest, length);
    system->x_lost = rs_carve_doubles(&rest, length);
    system->v_lost = rs_carve_doubles(&rest, length);
    system->before = rs_carve_doubles(&rest, RS_STATE_ARRAYS * length);
    system->response = rs_carve_doubles(&rest, length);
    system->field = rs_carve_doubles(&rest, length);
    system->external_field = rs_carve_doubles(&rest, length);
    system->m = rs_carve_doubles(&rest, count);
    system->q = rs_carve_doubles(&rest, count);
    return true;
}

/* A matrix of weights holds the particle's own charge already. */
static void set_response(regsum_system *system) {
    const size_t dim = system->dim;
    for (size_t i = 0; i < system->length; i++) {
        const double m = system->m[i / dim], q = system->weights ? 1 : system->q[i / dim];
        system->response[i] = -system->coupling * (m > 0 ? q / m : 1);
    }
}

static regsum_status sort_by_charge(regsum_system *system) {
    const size_t count = system->count;
    for (size_t j = 0; j < count; j++)
        system->sources += system->q[j] != 0;
    if (count == 0 || system->sources == count)
        return REGSUM_OK;

    system->by_charge = malloc(count * sizeof *system->by_charge);
    system->sorted_x = malloc(2 * (system->length + count) * sizeof *system->sorted_x);
    if (!system->by_charge || !system->sorted_x)
        return REGSUM_ERROR_MEMORY;
    system->sorted_field = system->sorted_x + system->length;
    system->sorted_q = system->sorted_field + system->length;
    system->sorted_widths = system->sorted_q + count;
    size_t next_source = 0, next_other = system->sources;
    for (size_t j = 0; j < count; j++)
        system->by_charge[system->q[j] != 0 ? next_source++ : next_other++] = j;
    return REGSUM_OK;
}

static regsum_status fill(regsum_system *system, const double *x, const double *v, const double *m,
                          const double *q) {
    if (!allocate_arrays(system))
        return REGSUM_ERROR_MEMORY;
    for (size_t i = 0; i < system->length; i++) {
        system->x[i] = x[i];
        system->v[i] = v ? v[i] : 0;
        if (!isfinite(system->v[i]))
            return REGSUM_ERROR_VELOCITY;
    }
    for (size_t j = 0; j < system->count; j++) {
        const double mass = m ? m[j] : 1, charge = q ? q[j] : mass;
        if (!isfinite(mass) || mass < 0 || (mass == 0 && charge != 0))
            return REGSUM_ERROR_MASS;
        system->m[j] = mass;
        system->q[j] = charge;
    }
    if (!rs_all_within(system->x, system->length, RS_MAX_LENGTH))
        return REGSUM_ERROR_POSITION;
    if (!rs_all_within(system->q, system->count, RS_MAX_WEIGHT))
        return REGSUM_ERROR_WEIGHT;
    set_response(system);
    return sort_by_charge(system);
}

regsum_status regsum_system_create(regsum_system **system, regsum_plan *plan, size_t count,
                                   const double *x, const double *v, const double *m,
                                   const double *q, double coupling) {
    if (!system)
        return REGSUM_ERROR_NULL;
    *system = NULL;
    if (!plan || (count && !x))
        return REGSUM_ERROR_NULL;
    if (count > RS_MAX_PARTICLES)
        return REGSUM_ERROR_COUNT;
    if (!isfinite(coupling))
        return REGSUM_ERROR_COUPLING;
    regsum_system *created = calloc(1, sizeof *created);
    if (!created)
        return REGSUM_ERROR_MEMORY;
    created->plan = plan;
    created->coupling = coupling;
    created->count = count;
    created->dim = plan->physics.kernel.dim;
    created->length = count * plan->physics.kernel.dim;
    rs_splitting_find(RS_DEFAULT_SPLITTING, &created->splitting);

    const regsum_status status = fill(created, x, v, m, q);
    if (status == REGSUM_OK)
        *system = created;
    else
        regsum_system_destroy(created);
    return status;
}

void regsum_system_destroy(regsum_system *system) {
    if (!system)
        return;
    free(system->x);
    free(system->vortices);
    free(system->external.built_in);
    free(system->widths);
    free(system->weights);
    free(system->by_charge);
    free(system->sorted_x);
    free(system);
}

regsum_status rs_system_check_combination(const regsum_system *system, bool widths, bool weights) {
    const rs_physics *physics = &system->plan->physics;
    if (system->vortices && physics->screening > 0)
        return REGSUM_ERROR_COMBINATION;
    return rs_problem_check(&(rs_problem){.physics = *physics, .dense = weights, .widths = widths});
}

static regsum_status check_weights(const regsum_system *system, const double *weights) {
    for (size_t j = 0; j < system->count; j++)
        for (size_t k = 0; k < system->count; k++) {
            const double weight = j == k ? 0 : weights[j * system->count + k];
            if (!(fabs(weight) <= RS_MAX_WEIGHT))
                return REGSUM_ERROR_WEIGHT;
            if (weight != 0 && system->m[k] == 0)
                return REGSUM_ERROR_MASS;
        }
    return rs_system_check_combination(system, system->widths, true);
}

regsum_status regsum_system_set_weights(regsum_system *system, const double *weights) {
    if (!system || !weights)
        return REGSUM_ERROR_NULL;
    const regsum_status status =
        system->vortices ? REGSUM_ERROR_VORTICES : check_weights(system, weights);
    if (status != REGSUM_OK)
        return status;
    const size_t count = system->count;
    if (!system->weights)
        system->weights = calloc(count * count + 1, sizeof *weights);
    if (!system->weights)
        return REGSUM_ERROR_MEMORY;
    memcpy(system->weights, weights, count * count * sizeof *weights);
    for (size_t j = 0; j < count; j++)
        system->weights[j * count + j] = 0;
    set_response(system);
    return REGSUM_OK;
}

regsum_status regsum_system_set_integrator(regsum_system *system, const char *name) {
    if (!system || !name)
        return REGSUM_ERROR_NULL;
    if (!system->vortices)
        return rs_splitting_find(name, &system->splitting) ? REGSUM_OK : REGSUM_ERROR_INTEGRATOR;
    const rs_tableau *tableau = rs_tableau_find(name);
    if (tableau)
        system->tableau = tableau;
    return tableau ? REGSUM_OK : REGSUM_ERROR_INTEGRATOR;
}
