#include "dynamics/external.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

regsum_status regsum_system_set_external(regsum_system *system, regsum_external *external,
                                         void *context) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (system->vortices && external)
        return REGSUM_ERROR_VORTICES;
    system->external.callback = external;
    system->external.context = context;
    return REGSUM_OK;
}

static regsum_status append(rs_external *external, rs_built_in_field field) {
    rs_built_in_field *all =
        realloc(external->built_in, (external->built_in_count + 1) * sizeof *all);
    if (!all)
        return REGSUM_ERROR_MEMORY;
    all[external->built_in_count++] = field;
    external->built_in = all;
    return REGSUM_OK;
}

regsum_status regsum_system_add_external(regsum_system *system, const char *field) {
    if (!system || !field)
        return REGSUM_ERROR_NULL;
    if (system->vortices)
        return REGSUM_ERROR_VORTICES;
    rs_built_in_field parsed;
    return rs_built_in_field_parse(field, system->dim, &parsed) ? REGSUM_ERROR_EXTERNAL
                                                                : append(&system->external, parsed);
}

regsum_status rs_system_copy_external(regsum_system *copy, const regsum_system *original) {
    const rs_external *external = &original->external;
    copy->time = original->time;
    copy->time_lost = original->time_lost;
    regsum_status status = regsum_system_set_external(copy, external->callback, external->context);
    for (size_t i = 0; i < external->built_in_count && status == REGSUM_OK; i++)
        status = append(&copy->external, external->built_in[i]);
    return status;
}

regsum_status rs_system_external_field(const regsum_system *system, double time,
                                       double *acceleration, double *potential) {
    const rs_external *external = &system->external;
    const size_t dim = system->dim, length = acceleration ? system->length : system->count;
    double *values = acceleration ? acceleration : potential;
    memset(values, 0, length * sizeof *values);
    if (external->callback && (external->callback(external->context, time, system->count, system->x,
                                                  acceleration, potential) != 0 ||
                               !rs_all_within(values, length, DBL_MAX)))
        return REGSUM_ERROR_CALLBACK;

    for (size_t i = 0; i < external->built_in_count; i++)
        for (size_t j = 0; j < system->count; j++) {
            double unused[3] = {0};
            const double here =
                rs_built_in_field_at(&external->built_in[i], system->dim, system->x + j * dim,
                                     acceleration ? acceleration + j * dim : unused);
            if (potential)
                potential[j] += here;
        }
    return REGSUM_OK;
}

/* The times are multiples of the golden ratio, modulo 1, so that no period can fit them all. */
regsum_status rs_system_check_steady(regsum_system *system, double span) {
    enum { TIMES = 16 };
    if (!system->external.callback)
        return REGSUM_OK;
    double *now = system->field, *later = system->external_field;
    regsum_status status = rs_system_external_field(system, system->time, NULL, now);
    for (int i = 1; i <= TIMES && status == REGSUM_OK; i++) {
        const double share = fmod(i * (1 + sqrt(5)) / 2, 1);
        status = rs_system_external_field(system, system->time + share * span, NULL, later);
        for (size_t j = 0; j < system->count && status == REGSUM_OK; j++)
            status = later[j] == now[j] ? REGSUM_OK : REGSUM_ERROR_ENERGY;
    }
    return status;
}
