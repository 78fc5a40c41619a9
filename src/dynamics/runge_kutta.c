#include "dynamics/runge_kutta.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "dynamics/vortices.h"

enum { MAX_SWEEPS = 100 };

/* Moves from where the step began by dt sum_i weight[i] k[i], and finds the velocities there. */
static regsum_status move(regsum_system *system, const double *weight, double dt) {
    const rs_vortices *vortices = system->vortices;
    const size_t length = system->length;
    rs_system_restore_state(system);
    for (size_t i = 0; i < length; i++) {
        double slope = 0;
        for (int stage = 0; stage < system->tableau->stages; stage++)
            slope += weight[stage] * vortices->slopes[stage * length + i];
        rs_accumulate(&system->x[i], &system->x_lost[i], dt * slope);
    }
    return rs_vortices_induce(system);
}

/* 2-norms over all ranks and stages. */
enum { CHANGE, SLOPE, POSITION, NORMS };

/* Finds each slope in turn from the newest others. Once is the whole of an explicit method, whose
 * first slope is the velocity that it has already. */
static regsum_status sweep(regsum_system *system, double dt, double norms[NORMS]) {
    const rs_tableau *tableau = system->tableau;
    double squares[NORMS] = {0};
    for (int stage = !tableau->implicit; stage < tableau->stages; stage++) {
        const regsum_status status = move(system, tableau->a[stage], dt);
        if (status != REGSUM_OK)
            return status;
        double *slope = system->vortices->slopes + stage * system->length;
        for (size_t i = 0; i < system->length; i++) {
            const double change = system->v[i] - slope[i];
            slope[i] = system->v[i];
            squares[CHANGE] += change * change;
            squares[SLOPE] += slope[i] * slope[i];
            squares[POSITION] += system->x[i] * system->x[i];
        }
    }
    rs_ranks_total(system->ranks, squares, NORMS);
    for (int norm = 0; norm < NORMS; norm++)
        norms[norm] = sqrt(squares[norm]);
    return REGSUM_OK;
}

/* Sweeps until the change is below the sums' accuracy, or has stopped falling and is no more than
 * their noise. A fixed threshold above that would make the energy drift. */
static regsum_status find_slopes(regsum_system *system, double dt) {
    const double accuracy = fmax(system->plan->tolerance, DBL_EPSILON);
    double last_change = INFINITY;
    for (int sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
        double norms[NORMS];
        const regsum_status status = sweep(system, dt, norms);
        if (status != REGSUM_OK || !system->tableau->implicit)
            return status;
        const double change = fabs(dt) * norms[CHANGE], error = accuracy * fabs(dt) * norms[SLOPE];
        const double noise = error + 64 * DBL_EPSILON * norms[POSITION];
        if (change <= error / 16 || (change >= last_change && change <= noise))
            return REGSUM_OK;
        last_change = change;
    }
    return REGSUM_ERROR_CONVERGENCE;
}

regsum_status rs_runge_kutta_step(regsum_system *system, double dt) {
    const rs_vortices *vortices = system->vortices;
    for (int stage = 0; stage < system->tableau->stages; stage++)
        memcpy(vortices->slopes + stage * system->length, system->v,
               system->length * sizeof *system->v);
    const regsum_status status = find_slopes(system, dt);
    return status == REGSUM_OK ? move(system, system->tableau->b, dt) : status;
}
