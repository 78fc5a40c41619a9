/* Making a system of vortices, and the velocity that moves them. */
#include "dynamics/vortices.h"

#include <stdlib.h>
#include <string.h>

#include "dynamics/filaments.h"
#include "plan/vortex.h"

regsum_status rs_vortices_attach(regsum_system *system, size_t first, size_t all_count) {
    if (system->plan->kernel.dim == 1)
        return REGSUM_ERROR_DIMENSION;
    const size_t count = system->count, length = system->length;
    const size_t sets = rs_vortex_sets(system->plan->kernel.dim);
    const size_t shared = sets > 1 && all_count > count ? all_count : 0;
    const size_t doubles = (RS_MAX_SLOPES + sets) * length + (2 * sets + 1) * count + 4 * shared;
    rs_vortices *vortices = calloc(1, sizeof *vortices + doubles * sizeof(double));
    if (!vortices)
        return REGSUM_ERROR_MEMORY;
    system->vortices = vortices;
    system->tableau = rs_tableau_find(RS_DEFAULT_TABLEAU);
    double *rest = vortices->block;
    vortices->slopes = rs_carve_doubles(&rest, RS_MAX_SLOPES * length);
    vortices->label = rs_carve_doubles(&rest, count);
    vortices->strength = rs_carve_doubles(&rest, sets * count);
    vortices->weights = rs_carve_doubles(&rest, sets * count);
    vortices->gradient = rs_carve_doubles(&rest, sets * length);
    vortices->first = first;
    vortices->all_count = all_count;
    vortices->all_x = shared ? rs_carve_doubles(&rest, 3 * shared) : system->x;
    vortices->all_labels = shared ? rs_carve_doubles(&rest, shared) : vortices->label;
    memset(system->m, 0, count * sizeof *system->m);
    return REGSUM_OK;
}

/* Gives every rank all ranks' `width` numbers a node. A total of one number and zeros is exact. */
static void share(const regsum_system *system, const double *own, size_t width, double *all) {
    const rs_vortices *vortices = system->vortices;
    if (all != own) {
        memset(all, 0, vortices->all_count * width * sizeof *all);
        memcpy(all + vortices->first * width, own, system->count * width * sizeof *all);
    }
    rs_ranks_total(system->ranks, all, vortices->all_count * width);
}

void rs_vortices_weigh(const regsum_system *system) {
    const rs_vortices *vortices = system->vortices;
    if (rs_system_has_filaments(system)) {
        share(system, system->x, 3, vortices->all_x);
        rs_filaments_tangents(vortices->all_count, vortices->all_x, vortices->all_labels,
                              vortices->first, system->count, vortices->strength);
        for (size_t i = 0; i < system->length; i++)
            vortices->strength[i] *= system->q[i / 3];
    } else {
        memcpy(vortices->strength, system->q, system->count * sizeof *system->q);
    }
    rs_vortex_weights(system->plan->kernel.dim, system->count, vortices->strength,
                      vortices->weights);
}

/* Ranks, and tracers that are left out of the sources, take one set of weights at a time. */
regsum_status rs_vortices_induce(regsum_system *system) {
    const rs_vortices *vortices = system->vortices;
    const int dim = system->plan->kernel.dim;
    const size_t count = system->count;
    rs_vortices_weigh(system);
    if (!system->ranks && !system->by_charge)
        return rs_system_is_stopped(system)
                   ? REGSUM_ERROR_CANCELLED
                   : regsum_vortex_velocity(system->plan, count, system->x, vortices->strength, 0,
                                            NULL, system->v);
    for (size_t set = 0; set < rs_vortex_sets(dim); set++) {
        const regsum_status status =
            rs_system_sum(system, system->plan, RS_FIELD_GRADIENT, vortices->weights + set * count,
                          vortices->gradient + set * system->length);
        if (status != REGSUM_OK)
            return status;
    }
    rs_vortex_velocities(dim, count, vortices->gradient, system->v);
    return REGSUM_OK;
}

regsum_status rs_vortices_start(regsum_system *system) {
    if (rs_system_has_filaments(system))
        share(system, system->vortices->label, 1, system->vortices->all_labels);
    return rs_vortices_induce(system);
}

static regsum_status become_vortices(regsum_system *system, const int *filament) {
    regsum_status status = rs_vortices_attach(system, 0, system->count);
    if (status == REGSUM_OK && rs_system_has_filaments(system)) {
        double *label = system->vortices->label;
        for (size_t j = 0; filament && j < system->count; j++)
            label[j] = filament[j];
        status =
            rs_filaments_check(system->count, system->x, system->q, label, &(rs_filament_fault){0});
    }
    return status == REGSUM_OK ? rs_vortices_start(system) : status;
}

regsum_status regsum_system_create_vortices(regsum_system **system, regsum_plan *plan, size_t count,
                                            const double *x, const double *circulation,
                                            const int *filament) {
    regsum_status status = regsum_system_create(system, plan, count, x, NULL, NULL, circulation, 1);
    if (status != REGSUM_OK)
        return status;
    status = count && !circulation ? REGSUM_ERROR_NULL : become_vortices(*system, filament);
    if (status != REGSUM_OK) {
        regsum_system_destroy(*system);
        *system = NULL;
    }
    return status;
}
