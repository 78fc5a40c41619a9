/* Clouds spread over the ranks, and their sums against the reference. Every rank runs every test,
 * and a failure aborts them all. */
#ifndef REGSUM_TESTS_MPI_SPREAD_H
#define REGSUM_TESTS_MPI_SPREAD_H

#include "regsum_mpi.h"
#include "support/random_sums.h"

static int rank, ranks;

typedef enum { EVEN, UNEVEN, FIRST_EMPTY, LAST_EMPTY, ALL_ON_LAST, SPREADS } spread;

/* The first of `count` particles that a rank holds. */
static inline size_t first_of(int holder, size_t count, spread how) {
    if (holder == 0 || holder == ranks)
        return holder ? count : 0;
    switch (how) {
    case UNEVEN:
        return count * holder * holder / (ranks * ranks + 1);
    case FIRST_EMPTY:
        return count * (holder - 1) / (ranks - 1);
    case LAST_EMPTY:
        return count * holder / (ranks - 1);
    case ALL_ON_LAST:
        return 0;
    default:
        return count * holder / ranks;
    }
}

/* This rank's particles; an empty rank has NULL arrays. */
static inline rs_cloud share_of(const rs_cloud *cloud, int dim, spread how) {
    const size_t first = first_of(rank, cloud->count, how);
    const size_t count = first_of(rank + 1, cloud->count, how) - first;
    return count ? (rs_cloud){count, cloud->x + first * dim, cloud->q + first, 1} : (rs_cloud){0};
}

static inline regsum_mpi_plan *create(regsum_kernel kernel) {
    regsum_mpi_plan *plan = NULL;
    assert_ok(regsum_mpi_plan_create(&plan, MPI_COMM_WORLD, kernel));
    return plan;
}

/* Each rank sums into its place in zeroed arrays, which are then merged. No targets is a self sum.
 */
static inline void check_spread(regsum_mpi_plan *plan, regsum_kernel kernel, double tolerance,
                                const rs_cloud *sources, const rs_cloud *targets, spread how) {
    enum { SAMPLES = 700 };
    const rs_request whole = rs_cloud_request(sources, targets);
    double *field = doubles(4 * whole.targets), *potentials = field + 3 * whole.targets;
    const spread target_spread = targets ? (how + 1) % SPREADS : how;
    const rs_cloud own = share_of(sources, kernel.dim, how);
    const rs_cloud at = share_of(targets ? targets : sources, kernel.dim, target_spread);
    const size_t first = first_of(rank, whole.targets, target_spread);
    double *gradient = at.count ? field + first * kernel.dim : NULL;
    double *potential = at.count ? potentials + first : NULL;
    assert_ok(targets ? regsum_mpi_sum_at(plan, own.count, own.x, own.q, at.count, at.x, gradient,
                                          potential)
                      : regsum_mpi_sum(plan, own.count, own.x, own.q, gradient, potential));
    MPI_Allreduce(MPI_IN_PLACE, field, 4 * (int)whole.targets, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0) {
        rs_answer *answer = rs_answer_create(kernel, &whole, SAMPLES);
        const rs_verdict verdict = rs_answer_judge(answer, tolerance, field, potentials);
        assert_at_most(verdict.gradient.worst, verdict.gradient.bound);
        assert_at_most(verdict.potential.worst, verdict.potential.bound);
        rs_answer_destroy(answer);
    }
    free(field);
}

/* The same for a sum of any kind. */
static inline void check_random_sum(const char *variant, int dim, size_t count, uint64_t seed) {
    random_sum sum = random_sum_of(dim, count, seed);
    const rs_request *whole = &sum.request;
    regsum_mpi_plan *plan = create(sum.physics.kernel);
    assert_ok(regsum_mpi_plan_set_box(plan, sum.physics.box));
    assert_ok(regsum_mpi_plan_set_screening(plan, sum.physics.screening));
    assert_ok(regsum_mpi_plan_set_tolerance(plan, sum.tolerance));
    assert_ok(regsum_mpi_plan_set_variant(plan, variant));

    const spread how = seed % 2 ? UNEVEN : EVEN;
    const size_t source = first_of(rank, whole->sources, how);
    const size_t target = first_of(rank, whole->targets, how);
    const size_t size = whole->targets * rs_outputs_size(sum.outputs, dim);
    double *values = doubles(size);
    const rs_outputs all = rs_outputs_in(values, sum.outputs, dim, whole->targets);
    const rs_outputs own = rs_outputs_from(all, dim, target);
    regsum_output outputs[RS_QUANTITIES];
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        outputs[quantity] = (regsum_output){quantity, own.of[quantity]};
    assert_ok(regsum_mpi_evaluate(
        plan, first_of(rank + 1, whole->sources, how) - source, whole->x + source * dim,
        whole->q + source, rs_array_from(whole->eps, source),
        first_of(rank + 1, whole->targets, how) - target,
        whole->self ? NULL : whole->at + target * dim, rs_array_from(whole->target_eps, target),
        RS_QUANTITIES, outputs));
    MPI_Allreduce(MPI_IN_PLACE, values, (int)size, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0) {
        const size_t samples = rs_periodic_axes(sum.physics.box) ? 4 : 100;
        rs_answer *answer = rs_answer_create_in(&sum.physics, whole, sum.outputs, samples);
        const rs_verdict verdict = rs_answer_judge_outputs(answer, sum.tolerance, all);
        if (!rs_verdict_passed(&verdict))
            fail_msg("%s: errors of %g, %g and %g", sum.name, verdict.gradient.worst,
                     verdict.potential.worst, verdict.hessian.worst);
        rs_answer_destroy(answer);
    }
    free(values);
    regsum_mpi_plan_destroy(plan);
    random_sum_end(&sum);
}

static inline void start_ranks(int *argc, char ***argv) {
    int support;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &support);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

#endif
