/* What a system conserves. */
#include <string.h>

#include "dynamics/system.h"
#include "kernels/compensated.h"

static double total(const regsum_system *system, double sum, double lost) {
    sum += lost;
    rs_ranks_total(system->ranks, &sum, 1);
    return sum;
}

double rs_system_kinetic_energy(const regsum_system *system) {
    const size_t dim = system->plan->kernel.dim;
    double sum = 0, lost = 0;
    for (size_t i = 0; i < system->length; i++)
        rs_add_compensated(&sum, &lost, system->m[i / dim] * system->v[i] * system->v[i]);
    return total(system, sum, lost) / 2;
}

/* coupling sum_{j<k} q_j q_k G: the sum over the particles meets each pair twice. */
static regsum_status potential_energy(regsum_system *system, regsum_plan *plan, double *energy) {
    const regsum_status status = rs_system_field(system, plan, RS_FIELD_POTENTIAL);
    if (status != REGSUM_OK)
        return status;
    double sum = 0, lost = 0;
    for (size_t j = 0; j < system->count; j++) {
        const double charge = system->weights ? system->m[j] > 0 : system->q[j];
        rs_add_compensated(&sum, &lost, charge * system->field[j]);
    }
    *energy = system->coupling * total(system, sum, lost) / 2;
    return REGSUM_OK;
}

regsum_status rs_system_potential_energy(regsum_system *system, double eps, double *energy) {
    const regsum_plan *own = system->plan;
    if (eps == own->kernel.eps)
        return potential_energy(system, system->plan, energy);

    regsum_plan *plan = NULL;
    regsum_status status =
        regsum_plan_create(&plan, (regsum_kernel){own->kernel.dim, own->kernel.order, eps});
    double failures = status != REGSUM_OK;
    rs_ranks_total(system->ranks, &failures, 1);
    if (status != REGSUM_OK)
        return status;
    plan->threads = own->threads;
    plan->tolerance = own->tolerance;
    plan->named = own->named;
    status = failures > 0 ? REGSUM_ERROR_MEMORY : potential_energy(system, plan, energy);
    regsum_plan_destroy(plan);
    return status;
}

static regsum_status hamiltonian(regsum_system *system, double eps, double *energy) {
    double potential = 0;
    const regsum_status status = rs_system_potential_energy(system, eps, &potential);
    if (status == REGSUM_OK)
        *energy = rs_system_kinetic_energy(system) + potential;
    return status;
}

regsum_status regsum_system_energy(regsum_system *system, double *energy) {
    return system && energy ? hamiltonian(system, system->plan->kernel.eps, energy)
                            : REGSUM_ERROR_NULL;
}

regsum_status regsum_system_singular_energy(regsum_system *system, double *energy) {
    return system && energy ? hamiltonian(system, 0, energy) : REGSUM_ERROR_NULL;
}

regsum_status regsum_system_momenta(const regsum_system *system, double momentum[3],
                                    double angular_momentum[3]) {
    if (!system)
        return REGSUM_ERROR_NULL;
    const size_t dim = system->plan->kernel.dim;
    double sum[6] = {0}, lost[6] = {0};
    for (size_t j = 0; j < system->count; j++) {
        double x[3] = {0}, p[3] = {0};
        for (size_t a = 0; a < dim; a++) {
            x[a] = system->x[j * dim + a];
            p[a] = system->m[j] * system->v[j * dim + a];
        }
        for (int a = 0; a < 3; a++) {
            const int b = (a + 1) % 3, c = (a + 2) % 3;
            rs_add_compensated(&sum[a], &lost[a], p[a]);
            rs_add_compensated(&sum[3 + a], &lost[3 + a], x[b] * p[c] - x[c] * p[b]);
        }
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
