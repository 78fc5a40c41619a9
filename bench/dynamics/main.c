/* What the integrator adds to its sums: the share of a run of 4096 particles that they take. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "dynamics/system.h"
#include "validate/cloud.h"

enum { MANY_PARTICLES = 4096, MANY_STEPS = 20 };

static void require(bool holds, const char *fault) {
    if (holds)
        return;
    fprintf(stderr, "regsum-dynamics-bench: %s\n", fault);
    exit(EXIT_FAILURE);
}

static void check(regsum_status status) {
    require(status == REGSUM_OK, regsum_strerror(status));
}

static regsum_plan *plan_of_order(int order) {
    regsum_plan *plan = NULL;
    check(regsum_plan_create(&plan, (regsum_kernel){3, order, rs_paper_eps(3, order)}));
    return plan;
}

static regsum_status timed_sum(void *seconds, regsum_plan *plan, const rs_request *request) {
    const double start = omp_get_wtime();
    const regsum_status status = rs_plan_run(plan, request);
    *(double *)seconds += omp_get_wtime() - start;
    return status;
}

static void total_of_one_rank(void *context, double *values, size_t count) {
    (void)context, (void)values, (void)count;
}

static void time_many_bodies(int order) {
    rs_cloud cloud;
    check(rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, 3, MANY_PARTICLES, 1));
    regsum_plan *plan = plan_of_order(order);
    regsum_system *system = NULL;
    check(regsum_system_create(&system, plan, cloud.count, cloud.x, NULL, cloud.q, NULL,
                               regsum_gravity_coupling(3, 1.0 / MANY_PARTICLES)));
    double in_sums = 0;
    const rs_ranks timer = {&in_sums, timed_sum, total_of_one_rank, NULL};
    system->ranks = &timer;
    const double start = omp_get_wtime();
    check(regsum_system_advance(system, 1e-3, MANY_STEPS));
    const double seconds = omp_get_wtime() - start;
    printf("%5d %10.3f %9.1f%% %8d  %s\n", order, 1e3 * seconds / MANY_STEPS,
           100 * in_sums / seconds, plan->last.threads, regsum_plan_variant(plan));
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    rs_cloud_destroy(&cloud);
}

int main(void) {
    const int orders[] = {0, 4, 10};
    printf("%d steps of %d particles\n", MANY_STEPS, MANY_PARTICLES);
    printf("order  step (ms)    in sums  threads  variant\n");
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++)
        time_many_bodies(orders[i]);
    return EXIT_SUCCESS;
}
