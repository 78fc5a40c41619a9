/* Taking steps, and the step of a splitting scheme. */
#include <math.h>

#include "dynamics/external.h"
#include "dynamics/runge_kutta.h"
#include "dynamics/vortices.h"

static void drift(regsum_system *system, double time) {
    double *x = system->x, *x_lost = system->x_lost;
    const double *v = system->v;
    const size_t length = system->length;
#pragma omp simd
    for (size_t i = 0; i < length; i++)
        rs_accumulate(&x[i], &x_lost[i], time * v[i]);
}

static void kick_and_drift(regsum_system *system, double kick_time, double drift_time) {
    double *x = system->x, *x_lost = system->x_lost, *v = system->v, *v_lost = system->v_lost;
    const double *response = system->response, *gradient = system->field;
    const size_t length = system->length;
#pragma omp simd
    for (size_t i = 0; i < length; i++) {
        rs_accumulate(&v[i], &v_lost[i], kick_time * response[i] * gradient[i]);
        rs_accumulate(&x[i], &x_lost[i], drift_time * v[i]);
    }
}

/* A step ends with a drift, so a velocity that is not finite shows in the position. */
static bool diverged(const regsum_system *system) {
    double failures = !rs_all_within(system->x, system->length, RS_MAX_LENGTH);
    rs_ranks_total(system->ranks, &failures, 1);
    return failures > 0;
}

/* Like any kick it depends on x and the time alone, so it commutes with that of the pairs. */
static regsum_status kick_from_outside(regsum_system *system, double now, double kick_time) {
    const regsum_status status =
        rs_system_external_field(system, now, system->external_field, NULL);
    for (size_t i = 0; i < system->length && status == REGSUM_OK; i++)
        rs_accumulate(&system->v[i], &system->v_lost[i], kick_time * system->external_field[i]);
    return status;
}

/* Time is one more coordinate, which drifts at unit speed. So a scheme keeps its order in a field
 * that depends on it. */
static regsum_status splitting_step(regsum_system *system, double dt) {
    const rs_splitting *scheme = &system->splitting;
    drift(system, scheme->drift[0] * dt);
    double drifted = 0;
    for (int stage = 0; stage < scheme->stages; stage++) {
        const double kick_time = scheme->kick[stage] * dt;
        drifted += scheme->drift[stage];
        regsum_status status = rs_system_sum(system, rs_system_interaction(system),
                                             RS_FIELD_GRADIENT, system->q, system->field);
        if (status == REGSUM_OK && rs_external_is_set(&system->external))
            status = kick_from_outside(system, system->time + drifted * dt, kick_time);
        if (status != REGSUM_OK)
            return status;
        kick_and_drift(system, kick_time, scheme->drift[stage + 1] * dt);
    }
    return diverged(system) ? REGSUM_ERROR_DIVERGED : REGSUM_OK;
}

regsum_status regsum_system_advance(regsum_system *system, double dt, size_t steps) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (!isfinite(dt))
        return REGSUM_ERROR_STEP;
    const regsum_status followed = system->vortices ? rs_vortices_follow_plan(system) : REGSUM_OK;
    if (followed != REGSUM_OK)
        return followed;
    for (size_t taken = 0; taken < steps; taken++) {
        rs_system_save_state(system);
        const regsum_status status =
            system->vortices ? rs_runge_kutta_step(system, dt) : splitting_step(system, dt);
        if (status != REGSUM_OK) {
            rs_system_restore_state(system);
            return status == REGSUM_ERROR_POSITION ? REGSUM_ERROR_DIVERGED : status;
        }
        system->steps++;
        rs_accumulate(&system->time, &system->time_lost, dt);
        if (system->vortices)
            rs_vortices_watch_gaps(system);
    }
    return REGSUM_OK;
}
