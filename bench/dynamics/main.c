/* What the integrator adds to its sums: 10^6 steps of five bodies beside a plain scalar program,
 * and the share of a run of 4096 particles that the sums take. Exits with 1 on a wrong answer. */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "dynamics/system.h"
#include "plain.h"
#include "validate/cloud.h"

enum { REPEATS = 5, FEW_STEPS = 1000000, MANY_PARTICLES = 4096, MANY_STEPS = 20 };

/* examples/five_body.csv */
static const plain_bodies orbit = {
    .x = {{0.3315332, 0},
          {0.087955, -0.0339434},
          {-0.2537216, -0.0535302},
          {-0.2537216, 0.0535302},
          {0.087955, 0.0339434}},
    .v = {{0, -0.593786},
          {1.822785, 0.128248},
          {1.271564, 0.168645},
          {-1.271564, 0.168645},
          {-1.822785, 0.128248}},
    .m = {0.2, 0.2, 0.2, 0.2, 0.2},
};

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

static void time_five_bodies(int order) {
    const double dt = 2 * M_PI / 5 / FEW_STEPS;
    regsum_plan *plan = plan_of_order(order);
    double ours = INFINITY, plain = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        plain_bodies bodies = orbit;
        regsum_system *system = NULL;
        check(regsum_system_create(&system, plan, PLAIN_BODIES, (const double *)orbit.x,
                                   (const double *)orbit.v, orbit.m, NULL,
                                   regsum_gravity_coupling(3, 1)));
        const double start = omp_get_wtime();
        check(regsum_system_advance(system, dt, FEW_STEPS));
        const double middle = omp_get_wtime();
        plain_advance(&bodies, order, plan->kernel.eps, dt, FEW_STEPS);
        plain = fmin(plain, omp_get_wtime() - middle);
        ours = fmin(ours, middle - start);
        for (int i = 0; i < 3 * PLAIN_BODIES; i++)
            require(fabs(system->x[i] - bodies.x[i / 3][i % 3]) < 1e-6, "the two orbits differ");
        regsum_system_destroy(system);
    }
    printf("%5d %10.3f %10.3f %14.2f\n", order, ours, plain, ours / plain);
    regsum_plan_destroy(plan);
}

static regsum_status timed_sum(void *seconds, regsum_plan *plan, size_t count, const double *x,
                               const double *q, double *gradient, double *potential) {
    const double start = omp_get_wtime();
    const regsum_status status = regsum_sum(plan, count, x, q, gradient, potential);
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
    const rs_ranks timer = {&in_sums, timed_sum, total_of_one_rank};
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
    printf("%d Forest-Ruth steps of five bodies, best of %d\n", FEW_STEPS, REPEATS);
    printf("order regsum (s)  plain (s) regsum / plain\n");
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++)
        time_five_bodies(orders[i]);
    printf("\n%d steps of %d particles\n", MANY_STEPS, MANY_PARTICLES);
    printf("order  step (ms)    in sums  threads  variant\n");
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++)
        time_many_bodies(orders[i]);
    return EXIT_SUCCESS;
}
