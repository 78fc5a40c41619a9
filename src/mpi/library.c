/* The functions of regsum_mpi.h. */
#include <stdlib.h>

#include "mpi/sum.h"
#include "regsum_mpi.h"

struct regsum_mpi_plan {
    rs_rank_group ranks;
    regsum_plan *local;
};

regsum_status regsum_mpi_plan_create(regsum_mpi_plan **plan, MPI_Comm communicator,
                                     regsum_kernel kernel) {
    if (plan)
        *plan = NULL;
    if (communicator == MPI_COMM_NULL)
        return REGSUM_ERROR_NULL;
    regsum_mpi_plan *created = plan ? calloc(1, sizeof *created) : NULL;
    if (!created)
        return rs_ranks_agree(communicator, plan ? REGSUM_ERROR_MEMORY : REGSUM_ERROR_NULL);
    regsum_status status = rs_ranks_agree(communicator, REGSUM_OK);
    if (status == REGSUM_OK)
        status = rs_ranks_init(&created->ranks, communicator);
    if (status != REGSUM_OK) {
        free(created);
        return status;
    }
    rs_cpus_assume_allowed(&created->ranks.node.tuned);
    status = regsum_plan_create(&created->local, kernel);
    rs_cpus_assume_allowed(NULL);
    status = rs_ranks_agree(created->ranks.communicator, status);
    if (status != REGSUM_OK) {
        regsum_mpi_plan_destroy(created);
        return status;
    }
    *plan = created;
    return REGSUM_OK;
}

void regsum_mpi_plan_destroy(regsum_mpi_plan *plan) {
    if (!plan)
        return;
    rs_ranks_free(&plan->ranks);
    regsum_plan_destroy(plan->local);
    free(plan);
}

/* Keeps a change to the local plan only if every rank's was accepted. */
static regsum_status settle(regsum_mpi_plan *plan, const regsum_plan *before,
                            regsum_status status) {
    status = rs_ranks_agree(plan->ranks.communicator, status);
    if (status != REGSUM_OK)
        *plan->local = *before;
    return status;
}

regsum_status regsum_mpi_plan_set_threads(regsum_mpi_plan *plan, int threads) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    const regsum_plan before = *plan->local;
    return settle(plan, &before, regsum_plan_set_threads(plan->local, threads));
}

regsum_status regsum_mpi_plan_set_tolerance(regsum_mpi_plan *plan, double tolerance) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    const regsum_plan before = *plan->local;
    return settle(plan, &before, regsum_plan_set_tolerance(plan->local, tolerance));
}

regsum_status regsum_mpi_plan_set_variant(regsum_mpi_plan *plan, const char *name) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    const regsum_plan before = *plan->local;
    return settle(plan, &before, regsum_plan_set_variant(plan->local, name));
}

regsum_status regsum_mpi_plan_set_box(regsum_mpi_plan *plan, const double *periods) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    const regsum_plan before = *plan->local;
    return settle(plan, &before, regsum_plan_set_box(plan->local, periods));
}

regsum_status regsum_mpi_plan_set_screening(regsum_mpi_plan *plan, double kappa) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    const regsum_plan before = *plan->local;
    return settle(plan, &before, regsum_plan_set_screening(plan->local, kappa));
}

const char *regsum_mpi_plan_variant(const regsum_mpi_plan *plan) {
    return regsum_plan_variant(plan ? plan->local : NULL);
}

int regsum_mpi_plan_threads(const regsum_mpi_plan *plan) {
    return plan ? rs_node_threads(&plan->ranks.node, plan->local) : 0;
}

static regsum_status run(regsum_mpi_plan *plan, rs_request request, double *gradient,
                         double *potential) {
    request.gradient = gradient;
    request.potential = potential;
    return plan ? rs_ranks_sum(&plan->ranks, plan->local, &request) : REGSUM_ERROR_NULL;
}

regsum_status regsum_mpi_sum(regsum_mpi_plan *plan, size_t count, const double *x, const double *q,
                             double *gradient, double *potential) {
    return run(plan, rs_request_self(count, x, q), gradient, potential);
}

regsum_status regsum_mpi_sum_at(regsum_mpi_plan *plan, size_t sources, const double *x,
                                const double *q, size_t targets, const double *at, double *gradient,
                                double *potential) {
    return run(plan, rs_request_at(sources, x, q, targets, at), gradient, potential);
}

regsum_status regsum_mpi_evaluate(regsum_mpi_plan *plan, size_t sources, const double *x,
                                  const double *q, const double *eps, size_t targets,
                                  const double *at, const double *target_eps, size_t output_count,
                                  const regsum_output *outputs) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    rs_request request = rs_ranks_all(&plan->ranks, !at)
                             ? rs_request_self(sources, x, q)
                             : rs_request_at(sources, x, q, at ? targets : 0, at);
    request.eps = eps;
    request.target_eps = at ? target_eps : NULL;
    double *velocity = NULL;
    regsum_status status = rs_request_take_outputs(&request, output_count, outputs, &velocity);
    status = rs_ranks_agree(plan->ranks.communicator, velocity ? REGSUM_ERROR_QUANTITY : status);
    return status == REGSUM_OK ? rs_ranks_sum(&plan->ranks, plan->local, &request) : status;
}
