/* regsum_mpi: the sums of regsum.h over particles that are spread across an MPI communicator.
 *
 * Ranks may hold any particles in any counts, none included, and get their own results back. A
 * large sum is one tree across the ranks, which share out its work among themselves. For a small
 * sum, or if any rank names another variant, blocks of particles travel round a ring instead.
 *
 * A function marked collective is called by every rank, and returns the same status on each: bad
 * input on one rank fails the call on all of them. MPI must be initialized, with
 * MPI_THREAD_FUNNELED or more. Errors of MPI itself abort the job. */
#ifndef REGSUM_MPI_H
#define REGSUM_MPI_H

#include <mpi.h>

#include "regsum.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A plan on each rank, and a private copy of the communicator. */
typedef struct regsum_mpi_plan regsum_mpi_plan;

/* Collective. A kernel that differs between ranks fails the first sum, with the status for the
 * part that differs. On failure *plan is NULL. */
REGSUM_API regsum_status regsum_mpi_plan_create(regsum_mpi_plan **plan, MPI_Comm communicator,
                                                regsum_kernel kernel);

/* Collective. NULL on every rank is allowed. */
REGSUM_API void regsum_mpi_plan_destroy(regsum_mpi_plan *plan);

/* Collective, and otherwise as in regsum.h. Threads and variants may differ between ranks; the
 * tolerance, the box and the screening may not. Whatever `threads` is, a rank keeps to its share of
 * the node's cores. If any rank's value is refused, no rank's setting changes. */
REGSUM_API regsum_status regsum_mpi_plan_set_threads(regsum_mpi_plan *plan, int threads);
REGSUM_API regsum_status regsum_mpi_plan_set_tolerance(regsum_mpi_plan *plan, double tolerance);
REGSUM_API regsum_status regsum_mpi_plan_set_variant(regsum_mpi_plan *plan, const char *name);
REGSUM_API regsum_status regsum_mpi_plan_set_box(regsum_mpi_plan *plan, const double *periods);
REGSUM_API regsum_status regsum_mpi_plan_set_screening(regsum_mpi_plan *plan, double kappa);

/* What this rank last ran, and the most threads that it may use. */
REGSUM_API const char *regsum_mpi_plan_variant(const regsum_mpi_plan *plan);
REGSUM_API int regsum_mpi_plan_threads(const regsum_mpi_plan *plan);

/* Collective: regsum_sum over the particles of all ranks, at this rank's `count` particles, to the
 * same accuracy. A failed call leaves the outputs as they were. */
REGSUM_API regsum_status regsum_mpi_sum(regsum_mpi_plan *plan, size_t count, const double *x,
                                        const double *q, double *gradient, double *potential);

/* Collective: regsum_sum_at from the sources of all ranks, at this rank's targets. */
REGSUM_API regsum_status regsum_mpi_sum_at(regsum_mpi_plan *plan, size_t sources, const double *x,
                                           const double *q, size_t targets, const double *at,
                                           double *gradient, double *potential);

/* Collective: regsum_evaluate for one system and one set, of a potential, a gradient and a Hessian.
 * It is a self sum if `at` is NULL on every rank; otherwise a rank whose `at` is NULL has no
 * targets.
 */
REGSUM_API regsum_status regsum_mpi_evaluate(regsum_mpi_plan *plan, size_t sources, const double *x,
                                             const double *q, const double *eps, size_t targets,
                                             const double *at, const double *target_eps,
                                             size_t output_count, const regsum_output *outputs);

#ifdef __cplusplus
}
#endif

#endif
