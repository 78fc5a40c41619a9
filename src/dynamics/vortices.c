/* Making a system of vortices, and the velocity that moves them. */
#include "dynamics/vortices.h"

#include <stdlib.h>
#include <string.h>

#include "dynamics/filaments.h"
#include "dynamics/sheets.h"
#include "plan/vortex.h"

regsum_status rs_vortices_attach(regsum_system *system, size_t first, size_t all_count) {
    if (system->dim == 1)
        return REGSUM_ERROR_DIMENSION;
    const size_t count = system->count, length = system->length;
    const size_t sets = rs_vortex_sets(system->dim);
    const size_t shared = all_count > count ? all_count : 0;
    const size_t doubles =
        (RS_MAX_SLOPES + sets) * length + (2 * sets + 1) * count + (system->dim + 2) * shared;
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
    vortices->all_x = shared ? rs_carve_doubles(&rest, system->dim * shared) : system->x;
    vortices->all_labels = shared ? rs_carve_doubles(&rest, shared) : vortices->label;
    vortices->all_widths = shared ? rs_carve_doubles(&rest, shared) : NULL;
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

static double *all_widths(const regsum_system *system) {
    return system->vortices->all_widths ? system->vortices->all_widths : system->widths;
}

static rs_curves curves_of(const regsum_system *system) {
    const rs_vortices *vortices = system->vortices;
    const rs_physics *physics = &system->plan->physics;
    return (rs_curves){.dim = system->dim,
                       .count = vortices->all_count,
                       .x = vortices->all_x,
                       .label = vortices->all_labels,
                       .widths = system->widths ? all_widths(system) : NULL,
                       .eps = physics->kernel.eps,
                       .box = physics->box};
}

void rs_vortices_weigh(const regsum_system *system) {
    const rs_vortices *vortices = system->vortices;
    if (rs_system_has_filaments(system)) {
        share(system, system->x, 3, vortices->all_x);
        const rs_curves curves = curves_of(system);
        rs_filaments_tangents(&curves, vortices->first, system->count, vortices->strength);
        for (size_t i = 0; i < system->length; i++)
            vortices->strength[i] *= system->q[i / 3];
    } else {
        memcpy(vortices->strength, system->q, system->count * sizeof *system->q);
    }
    rs_vortex_weights(system->dim, system->count, vortices->strength, vortices->weights);
}

/* Ranks, and tracers that are left out of the sources, take one set of weights at a time. */
static size_t sets_at_once(const regsum_system *system) {
    return system->ranks || system->by_charge ? 1 : rs_vortex_sets(system->dim);
}

regsum_status rs_vortices_describe(regsum_system *system, rs_problem *problem) {
    return rs_system_describe(system, sets_at_once(system), system->vortices->weights, problem);
}

regsum_status rs_vortices_induce(regsum_system *system) {
    const rs_vortices *vortices = system->vortices;
    const int dim = system->dim;
    const size_t count = system->count;
    rs_vortices_weigh(system);
    if (sets_at_once(system) > 1) {
        rs_request request = rs_request_self(count, system->x, vortices->weights);
        request.sets = sets_at_once(system);
        request.eps = system->widths;
        request.gradient = vortices->gradient;
        return rs_system_is_stopped(system)
                   ? REGSUM_ERROR_CANCELLED
                   : rs_plan_run_vortices(system->plan, &request, system->v);
    }
    for (size_t set = 0; set < rs_vortex_sets(dim); set++) {
        const regsum_status status = rs_system_sum(
            system, rs_system_interaction(system), RS_FIELD_GRADIENT,
            vortices->weights + set * count, vortices->gradient + set * system->length);
        if (status != REGSUM_OK)
            return status;
    }
    rs_vortex_velocities(dim, count, vortices->gradient, system->v);
    return REGSUM_OK;
}

/* A sheet's last blob links to its first only if it is closed. Tracers make no filament. */
static bool has_wide_gap(const regsum_system *system) {
    const rs_curves curves = curves_of(system);
    const size_t first = system->vortices->first, last = first + system->count;
    for (size_t start = 0, end = 0; start < last; start = end) {
        end = rs_curve_end(&curves, start);
        const bool closed = system->dim == 3 || rs_sheet_is_closed(curves.label[start]);
        if (system->dim == 2 && curves.label[start] == RS_ON_NO_SHEET)
            continue;
        for (size_t node = start > first ? start : first; node < end && node < last; node++)
            if (system->q[node - first] != 0 && (closed || node + 1 < end) &&
                rs_curves_gap_is_wide(&curves, node, node + 1 < end ? node + 1 : start))
                return true;
    }
    return false;
}

void rs_vortices_watch_gaps(regsum_system *system) {
    rs_vortices *vortices = system->vortices;
    if (!vortices->has_curves || vortices->gap.seen)
        return;
    share(system, system->x, system->dim, vortices->all_x);
    double wide = has_wide_gap(system);
    rs_ranks_total(system->ranks, &wide, 1);
    if (wide > 0)
        vortices->gap = (rs_wide_gap){true, system->steps, system->time};
}

regsum_status regsum_system_check_gaps(const regsum_system *system, double *time) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (!system->vortices || !system->vortices->gap.seen)
        return REGSUM_OK;
    if (time)
        *time = system->vortices->gap.time;
    return REGSUM_ERROR_GAP;
}

static void start_watching(regsum_system *system) {
    rs_vortices *vortices = system->vortices;
    vortices->physics = system->plan->physics;
    vortices->has_curves = rs_system_has_filaments(system);
    for (size_t j = 0; j < vortices->all_count; j++)
        vortices->has_curves |= vortices->all_labels[j] != RS_ON_NO_SHEET;
    rs_vortices_watch_gaps(system);
}

regsum_status rs_vortices_start(regsum_system *system) {
    share(system, system->vortices->label, 1, system->vortices->all_labels);
    if (system->widths)
        share(system, system->widths, 1, all_widths(system));
    start_watching(system);
    return rs_vortices_induce(system);
}

regsum_status rs_vortices_begin_anew(regsum_system *system) {
    const rs_curves curves = curves_of(system);
    regsum_status status = rs_system_check_combination(system, system->widths, false);
    if (status == REGSUM_OK && rs_system_has_filaments(system))
        status = rs_filaments_check(&curves, system->q, &(rs_filament_fault){0});
    if (status == REGSUM_OK)
        status = rs_vortices_induce(system);
    if (status != REGSUM_OK)
        return status;
    if (!rs_system_has_filaments(system))
        rs_sheets_find(&curves, system->q, system->vortices->label);
    system->vortices->gap = (rs_wide_gap){0};
    start_watching(system);
    return REGSUM_OK;
}

regsum_status rs_vortices_follow_plan(regsum_system *system) {
    const bool same =
        rs_physics_compare(&system->vortices->physics, &system->plan->physics) == REGSUM_OK;
    return same ? REGSUM_OK : rs_vortices_begin_anew(system);
}

static regsum_status become_vortices(regsum_system *system, const int *filament) {
    const regsum_status status = rs_vortices_attach(system, 0, system->count);
    if (status != REGSUM_OK)
        return status;
    for (size_t j = 0; filament && system->dim == 3 && j < system->count; j++)
        system->vortices->label[j] = filament[j];
    return rs_vortices_begin_anew(system);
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
