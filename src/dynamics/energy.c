/* What a system conserves. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "dynamics/external.h"
#include "dynamics/vortices.h"
#include "kernels/compensated.h"

static double total(const regsum_system *system, double sum, double lost) {
    sum += lost;
    rs_ranks_total(system->ranks, &sum, 1);
    return sum;
}

static double kinetic_energy(const regsum_system *system) {
    const size_t dim = system->dim;
    double sum = 0, lost = 0;
    for (size_t i = 0; i < system->length; i++)
        rs_add_compensated(&sum, &lost, system->m[i / dim] * system->v[i] * system->v[i]);
    return total(system, sum, lost) / 2;
}

/* Adds coupling sum_{j<k} q_j q_k G to *energy: the sum over the particles meets each pair twice.
 * In a box it holds each particle's own images too. `own`, unless NULL, is what a unit of each
 * particle feels of itself. */
static regsum_status add_pair_energy(regsum_system *system, rs_interaction interaction,
                                     const double *q, const double *own, double *energy) {
    const regsum_status status =
        rs_system_sum(system, interaction, RS_FIELD_POTENTIAL, q, system->field);
    if (status != REGSUM_OK)
        return status;
    double sum = 0, lost = 0;
    for (size_t j = 0; j < system->count; j++) {
        const double charge = system->weights ? system->m[j] > 0 : q[j];
        rs_add_compensated(&sum, &lost, charge * (system->field[j] + (own ? own[j] * charge : 0)));
    }
    *energy += system->coupling * total(system, sum, lost) / 2;
    return REGSUM_OK;
}

/* G(0) at each particle's width; 0 where that is singular. */
static void find_central_values(const regsum_system *system, rs_interaction interaction,
                                double *values) {
    regsum_kernel kernel = interaction.plan->physics.kernel;
    for (size_t j = 0; j < system->count; j++) {
        const double eps = interaction.widths ? interaction.widths[j] : kernel.eps;
        const bool as_before = j > 0 && eps == kernel.eps;
        kernel.eps = eps;
        values[j] = as_before ? values[j - 1] : 0;
        if (!as_before)
            regsum_kernel_at(kernel, 0, &values[j], NULL, NULL);
    }
}

/* For filaments it is half the double integral of a . a' G, by the trapezoidal rule. That counts
 * each node with itself. */
static regsum_status potential_energy(regsum_system *system, rs_interaction interaction,
                                      double *energy) {
    *energy = 0;
    if (!rs_system_has_filaments(system))
        return add_pair_energy(system, interaction, system->q, NULL, energy);
    double *own = system->vortices->gradient;
    find_central_values(system, interaction, own);
    rs_vortices_weigh(system);
    regsum_status status = REGSUM_OK;
    for (size_t axis = 0; axis < 3 && status == REGSUM_OK; axis++)
        status = add_pair_energy(system, interaction,
                                 system->vortices->weights + axis * system->count, own, energy);
    return status;
}

regsum_status rs_system_potential_energy(regsum_system *system, double eps, double *energy) {
    regsum_kernel kernel = system->plan->physics.kernel;
    if (eps == kernel.eps)
        return potential_energy(system, (rs_interaction){.plan = system->plan}, energy);

    kernel.eps = eps;
    regsum_plan *plan = NULL;
    regsum_status status = rs_plan_copy(&plan, system->plan, kernel);
    double failures = status != REGSUM_OK;
    rs_ranks_total(system->ranks, &failures, 1);
    if (status == REGSUM_OK)
        status = failures > 0 ? REGSUM_ERROR_MEMORY
                              : potential_energy(system, (rs_interaction){.plan = plan}, energy);
    regsum_plan_destroy(plan);
    return status;
}

/* A tracer has no energy, even where the potential is infinite. */
static regsum_status external_energy(regsum_system *system, double *energy) {
    double *potential = system->external_field;
    const regsum_status status = rs_system_external_field(system, system->time, NULL, potential);
    double sum = 0, lost = 0;
    for (size_t j = 0; j < system->count; j++)
        if (system->m[j] > 0)
            rs_add_compensated(&sum, &lost, system->m[j] * potential[j]);
    *energy = total(system, sum, lost);
    return status;
}

regsum_status rs_system_energy(regsum_system *system, rs_which_kernel kernel, rs_energy *energy) {
    *energy = (rs_energy){.kinetic = kinetic_energy(system)};
    const regsum_status status =
        kernel == RS_SINGULAR_KERNEL
            ? rs_system_potential_energy(system, 0, &energy->pairs)
            : potential_energy(system, rs_system_interaction(system), &energy->pairs);
    return status == REGSUM_OK && rs_external_is_set(&system->external)
               ? external_energy(system, &energy->external)
               : status;
}

static regsum_status hamiltonian(regsum_system *system, rs_which_kernel kernel, double *total) {
    if (!system || !total)
        return REGSUM_ERROR_NULL;
    if (kernel == RS_SINGULAR_KERNEL && rs_system_has_filaments(system))
        return REGSUM_ERROR_VORTICES;
    rs_energy energy;
    const regsum_status status = rs_system_energy(system, kernel, &energy);
    if (status == REGSUM_OK)
        *total = rs_energy_total(energy);
    return status;
}

regsum_status regsum_system_energy(regsum_system *system, double *energy) {
    return hamiltonian(system, RS_OWN_KERNEL, energy);
}

regsum_status regsum_system_singular_energy(regsum_system *system, double *energy) {
    return hamiltonian(system, RS_SINGULAR_KERNEL, energy);
}

/* A tracer's row does not count, since it has no energy. */
bool rs_system_has_symmetric_weights(const regsum_system *system) {
    const double *weights = system->weights;
    const size_t count = weights ? system->count : 0;
    for (size_t j = 0; j < count; j++)
        for (size_t k = 0; k < j; k++)
            if (system->m[j] > 0 && system->m[k] > 0 &&
                fabs(weights[j * count + k] - weights[k * count + j]) >
                    4 * DBL_EPSILON * fabs(weights[j * count + k]))
                return false;
    return true;
}

/* The logarithm has no natural zero, so in 2D every energy can vanish at once. This cannot: the
 * work of moving one average particle e times as far from all the others. */
static double logarithmic_energy(const regsum_system *system) {
    enum { CHARGES, SQUARES, COUNT, SUMS };
    double sums[SUMS] = {0};
    for (size_t j = 0; j < system->count; j++) {
        sums[CHARGES] += fabs(system->q[j]);
        sums[SQUARES] += system->q[j] * system->q[j];
        sums[COUNT] += system->weights ? system->m[j] > 0 : system->q[j] != 0;
    }
    rs_ranks_total(system->ranks, sums, SUMS);
    double pairs = system->weights ? 0 : sums[CHARGES] * sums[CHARGES] - sums[SQUARES];
    for (size_t i = 0; system->weights && i < system->count * system->count; i++)
        pairs += fabs(system->weights[i]);
    return fabs(system->coupling * pairs) / (rs_sphere_area(2) * fmax(sums[COUNT], 1));
}

bool rs_system_has_blown_up(const regsum_system *system, double initial, rs_energy energy) {
    double in_play = fmax(fabs(initial), rs_energy_magnitude(energy));
    if (system->dim == 2 && system->plan->physics.screening == 0)
        in_play = fmax(in_play, logarithmic_energy(system));
    const double change = fabs(rs_energy_total(energy) - initial);
    return !isfinite(change) || (change > 0.05 * in_play && !system->external.callback &&
                                 rs_system_has_symmetric_weights(system));
}

regsum_status regsum_system_check_energy(regsum_system *system, double initial) {
    if (!system)
        return REGSUM_ERROR_NULL;
    rs_energy energy;
    const regsum_status status = rs_system_energy(system, RS_OWN_KERNEL, &energy);
    if (status != REGSUM_OK)
        return status;
    return rs_system_has_blown_up(system, initial, energy) ? REGSUM_ERROR_BLOWN_UP : REGSUM_OK;
}

static void cross(const double a[3], const double b[3], double factor, double product[3]) {
    for (int i = 0; i < 3; i++)
        product[i] = factor * (a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
}

/* A particle has p = m v and l = x cross p. A vortex of strength a, which in 2D points along z, has
 * the impulses p = x cross a / (dim - 1) and l = x cross (x cross a) / dim. */
static void momenta_of(const regsum_system *system, size_t j, double p[3], double l[3]) {
    const int dim = system->dim;
    double x[3] = {0};
    for (int a = 0; a < dim; a++) {
        x[a] = system->x[j * dim + a];
        p[a] = system->m[j] * system->v[j * dim + a];
    }
    if (system->vortices) {
        const double blob[3] = {0, 0, system->q[j]};
        cross(x, dim == 3 ? system->vortices->strength + 3 * j : blob, 1.0 / (dim - 1), p);
    }
    cross(x, p, system->vortices ? (dim - 1.0) / dim : 1, l);
}

regsum_status regsum_system_momenta(const regsum_system *system, double momentum[3],
                                    double angular_momentum[3]) {
    if (!system)
        return REGSUM_ERROR_NULL;
    if (system->vortices)
        rs_vortices_weigh(system);
    double sum[6] = {0}, lost[6] = {0};
    for (size_t j = 0; j < system->count; j++) {
        double own[6] = {0};
        momenta_of(system, j, own, own + 3);
        for (int i = 0; i < 6; i++)
            rs_add_compensated(&sum[i], &lost[i], own[i]);
    }
    for (int i = 0; i < 6; i++)
        sum[i] += lost[i];
    rs_ranks_total(system->ranks, sum, 6);
    if (momentum)
        memcpy(momentum, sum, 3 * sizeof *sum);
    if (angular_momentum)
        memcpy(angular_momentum, sum + 3, 3 * sizeof *sum);
    return REGSUM_OK;
}
