/* Getting and setting a system's state, and its particles' widths. */
#include <float.h>
#include <stdlib.h>

#include "dynamics/vortices.h"

size_t regsum_system_steps(const regsum_system *system) {
    return system ? system->steps : 0;
}

double regsum_system_time(const regsum_system *system) {
    return system ? system->time : 0;
}

regsum_status regsum_system_set_time(regsum_system *system, double time) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (!isfinite(time))
        return REGSUM_ERROR_TIME;
    system->time = time;
    system->time_lost = 0;
    return REGSUM_OK;
}

regsum_status regsum_system_state(const regsum_system *system, double *x, double *v) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (x)
        memcpy(x, system->x, system->length * sizeof *x);
    if (v)
        memcpy(v, system->v, system->length * sizeof *v);
    return REGSUM_OK;
}

static void replace(double *values, double *lost, const double *given, size_t length) {
    if (!given)
        return;
    memcpy(values, given, length * sizeof *values);
    memset(lost, 0, length * sizeof *lost);
}

regsum_status regsum_system_set_state(regsum_system *system, const double *x, const double *v) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (v && system->vortices)
        return REGSUM_ERROR_VORTICES;
    if (x && !rs_all_within(x, system->length, RS_MAX_LENGTH))
        return REGSUM_ERROR_POSITION;
    if (v && !rs_all_within(v, system->length, DBL_MAX))
        return REGSUM_ERROR_VELOCITY;
    rs_system_save_state(system);
    replace(system->x, system->x_lost, x, system->length);
    replace(system->v, system->v_lost, v, system->length);
    const regsum_status status = x && system->vortices ? rs_vortices_begin_anew(system) : REGSUM_OK;
    if (status != REGSUM_OK)
        rs_system_restore_state(system);
    return status;
}

regsum_status regsum_system_set_widths(regsum_system *system, const double *eps) {
    if (!system)
        return REGSUM_ERROR_NULL;
    for (size_t j = 0; eps && j < system->count; j++)
        if (!(eps[j] >= 0 && eps[j] <= RS_MAX_LENGTH))
            return REGSUM_ERROR_WIDTH;
    regsum_status status = rs_system_check_combination(system, eps, system->weights);
    if (status != REGSUM_OK)
        return status;
    double *copy = eps ? calloc(system->count + 1, sizeof *copy) : NULL, *former = system->widths;
    if (eps && !copy)
        return REGSUM_ERROR_MEMORY;
    system->widths = eps ? memcpy(copy, eps, system->count * sizeof *copy) : NULL;
    status = system->vortices ? rs_vortices_begin_anew(system) : REGSUM_OK;
    if (status != REGSUM_OK)
        system->widths = former;
    free(status == REGSUM_OK ? former : copy);
    return status;
}
