/* Taking steps, and the step of a splitting scheme. */
#include <math.h>
#include <string.h>

#include "dynamics/runge_kutta.h"
#include "dynamics/system.h"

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
    bool within = true;
    for (size_t i = 0; i < system->length; i++)
        within &= fabs(system->x[i]) <= RS_MAX_LENGTH;
    double failures = !within;
    rs_ranks_total(system->ranks, &failures, 1);
    return failures > 0;
}

static regsum_status splitting_step(regsum_system *system, double dt) {
    const rs_splitting *scheme = &system->splitting;
    drift(system, scheme->drift[0] * dt);
    for (int stage = 0; stage < scheme->stages; stage++) {
        const regsum_status status =
            rs_system_sum(system, system->plan, RS_FIELD_GRADIENT, system->q, system->field);
        if (status != REGSUM_OK)
            return status;
        kick_and_drift(system, scheme->kick[stage] * dt, scheme->drift[stage + 1] * dt);
    }
    return diverged(system) ? REGSUM_ERROR_DIVERGED : REGSUM_OK;
}

regsum_status regsum_system_advance(regsum_system *system, double dt, size_t steps) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (!isfinite(dt))
        return REGSUM_ERROR_STEP;
    const size_t state_size = RS_STATE_ARRAYS * system->length * sizeof *system->x;
    for (size_t taken = 0; taken < steps; taken++) {
        memcpy(system->before, system->x, state_size);
        const regsum_status status =
            system->vortices ? rs_runge_kutta_step(system, dt) : splitting_step(system, dt);
        if (status != REGSUM_OK) {
            memcpy(system->x, system->before, state_size);
            return status == REGSUM_ERROR_POSITION ? REGSUM_ERROR_DIVERGED : status;
        }
        system->steps++;
    }
    return REGSUM_OK;
}
