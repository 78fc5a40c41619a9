/* Whole calls of `auto` on one thread, at the shapes that a large self sum says nothing about. Each
 * row is a speed over a rival's, beside its floor and its goal. A wrong answer exits with 1. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/yardsticks/yardsticks.h"
#include "contest.h"
#include "plain.h"
#include "plan/plan.h"
#include "validate/answer.h"
#include "validate/cloud.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { SETS = 3, SYSTEMS = 4096, SAMPLES = 16, STEPS = 1000000, CHECKED_STEPS = 1000 };

/* `count` is of systems or sets, or 1. No targets make a self sum. */
typedef struct {
    int dim, order;
    size_t sources, targets;
    rs_call call;
    size_t count;
    double tolerance;
} shape;

typedef struct {
    double floor, goal; /* 0 if there is none */
} target;

typedef struct {
    regsum_plan *plan;
    rs_request first;
    size_t count;
    double *columns; /* the compiler loop's */
    bench_compiler_loop *loop;
} job;

static bool timed = true;
static int rows, rows_below_floor;

static void require(bool holds, const char *fault) {
    if (holds)
        return;
    fprintf(stderr, "regsum-shapes-bench: %s\n", fault);
    exit(EXIT_FAILURE);
}

static void check(regsum_status status) {
    require(status == REGSUM_OK, regsum_strerror(status));
}

static regsum_plan *plan_for(const shape *s) {
    regsum_plan *plan = NULL;
    check(regsum_plan_create(&plan,
                             (regsum_kernel){s->dim, s->order, rs_paper_eps(s->dim, s->order)}));
    check(regsum_plan_set_threads(plan, 1));
    check(regsum_plan_set_tolerance(plan, s->tolerance));
    return plan;
}

static void print_row(const shape *s, target wanted, contest_way *ours, contest_way *rival,
                      job *j) {
    printf("%3d %5d %8zu %8zu  %-26s", s->dim, s->order, s->sources, s->targets,
           regsum_plan_variant(j->plan));
    rows++;
    if (!timed) {
        puts(" right");
        return;
    }
    const contest_result result = contest_run(ours, rival, j);
    const double ratio = result.lead.ratio;
    printf(" %9.3g %5.2f [%4.2f, %4.2f] %5.2g", result.seconds, ratio, result.lead.low,
           result.lead.high, wanted.floor);
    wanted.goal > 0 ? printf(" %4.2g", wanted.goal) : printf(" %4s", "-");
    puts(ratio < wanted.floor                      ? " BELOW"
         : wanted.goal > 0 && ratio >= wanted.goal ? " goal"
                                                   : " floor");
    fflush(stdout);
    rows_below_floor += ratio < wanted.floor;
}

/* ---- Sums ---------------------------------------------------------------------------------- */

static bench_compiler_loop *widest_compiler_loop(void) {
#if defined(__x86_64__)
    if (rs_isa_widest() == &rs_isa_avx512)
        return bench_compiler_loop_avx512;
    if (rs_isa_widest() == &rs_isa_avx2)
        return bench_compiler_loop_avx2;
#endif
    return bench_compiler_loop_base;
}

static void one_sum(void *context) {
    const job *j = context;
    const rs_request *r = &j->first;
    check(r->self ? regsum_sum(j->plan, r->sources, r->x, r->q, r->gradient, NULL)
                  : regsum_sum_at(j->plan, r->sources, r->x, r->q, r->targets, r->at, r->gradient,
                                  NULL));
}

static void one_loop(void *context) {
    const job *j = context;
    j->loop(&j->plan->series, &j->first, j->columns, 1);
}

static void batch(void *context) {
    const job *j = context;
    const rs_request *r = &j->first;
    check(regsum_sum_batch(j->plan, j->count, r->sources, r->x, r->q, r->gradient, NULL));
}

static void loop_on_each_system(void *context) {
    const job *j = context;
    for (size_t i = 0; i < j->count; i++) {
        const rs_request system = rs_request_of_system(&j->first, j->plan->physics.kernel.dim, i);
        j->loop(&j->plan->series, &system, j->columns, 1);
    }
}

static void sets(void *context) {
    const job *j = context;
    const rs_request *r = &j->first;
    check(regsum_sum_many(j->plan, r->sources, r->x, j->count, r->q, 0, NULL, r->gradient, NULL));
}

static void sum_for_each_set(void *context) {
    const job *j = context;
    const rs_request *r = &j->first;
    for (size_t i = 0; i < j->count; i++)
        check(regsum_sum(j->plan, r->sources, r->x, r->q + i * r->sources,
                         r->gradient + i * r->sources * j->plan->physics.kernel.dim, NULL));
}

static void vortices(void *context) {
    const job *j = context;
    const rs_request *r = &j->first;
    check(regsum_vortex_velocity(j->plan, r->sources, r->x, r->q, 0, NULL, r->gradient));
}

static void require_right(const rs_answer *answer, double tolerance, const double *gradient) {
    const rs_verdict verdict = rs_answer_judge(answer, tolerance, gradient, NULL);
    require(rs_verdict_passed(&verdict), "a sum is not within its bound");
}

static void race_sum(shape s, target wanted) {
    static contest_way *const ways[][2] = {[RS_CALL_SUM] = {one_sum, one_loop},
                                           [RS_CALL_BATCH] = {batch, loop_on_each_system},
                                           [RS_CALL_SETS] = {sets, sum_for_each_set},
                                           [RS_CALL_VORTEX] = {vortices, one_sum}};
    contest_way *const ours = ways[s.call][0], *const rival = ways[s.call][1];
    const size_t weights = s.sources * (s.call == RS_CALL_VORTEX ? 3 : s.count);
    rs_cloud sources, targets;
    check(rs_cloud_create(&sources, RS_CLOUD_UNIFORM, s.dim, weights, 1));
    check(rs_cloud_create(&targets, RS_CLOUD_UNIFORM, s.dim, s.targets, 2));
    sources.count = s.sources;
    job j = {plan_for(&s), rs_cloud_request(&sources, s.targets ? &targets : NULL), s.count,
             calloc(s.sources * s.dim, sizeof(double)), widest_compiler_loop()};
    j.first.gradient = calloc(s.count * j.first.targets * s.dim, sizeof(double));
    rs_answer *answer = rs_answer_create_for(j.plan->physics.kernel, &j.first, s.call, s.count,
                                             s.sources * SAMPLES > 1000000 ? 2 : SAMPLES);
    require(j.columns && j.first.gradient && answer, regsum_strerror(REGSUM_ERROR_MEMORY));

    rival(&j);
    if (s.call != RS_CALL_VORTEX) /* whose rival does another job */
        require_right(answer, fmax(s.tolerance, 1e-10), j.first.gradient);
    memset(j.first.gradient, 0xff, s.count * j.first.targets * s.dim * sizeof(double));
    ours(&j);
    require_right(answer, s.tolerance, j.first.gradient);
    print_row(&s, wanted, ours, rival, &j);

    rs_answer_destroy(answer);
    free(j.columns);
    free(j.first.gradient);
    regsum_plan_destroy(j.plan);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
}

static void race_in_each_dimension(size_t sources, size_t targets, int high_order, target wanted) {
    for (int dim = 1; dim <= 3; dim++)
        for (int order = 0; order <= high_order; order += high_order)
            race_sum((shape){dim, order, sources, targets, RS_CALL_SUM, 1, 0}, wanted);
}

static void small_sums(void) {
    for (size_t count = 8; count <= 128; count *= 2)
        race_in_each_dimension(count, 0, 4, (target){count < 32 ? 0.8 : 1, 1.2});
    for (size_t count = 8; count <= 32; count *= 2)
        race_in_each_dimension(count, count, 4, (target){count < 32 ? 0.8 : 1, 1.2});
}

static void batches(void) {
    for (int order = 0; order <= 4; order += 4) {
        race_sum((shape){3, order, 5, 0, RS_CALL_BATCH, SYSTEMS, 0}, (target){2, 3});
        race_sum((shape){3, order, 16, 0, RS_CALL_BATCH, SYSTEMS, 0}, (target){2, 3});
    }
}

static void lopsided_sums(void) {
    race_in_each_dimension(1000000, 10, 10, (target){1.2, 0});
}

static void separate_targets(void) {
    race_in_each_dimension(8192, 8192, 10, (target){1.5, 0});
}

static void direct_sets(void) {
    race_sum((shape){3, 4, 8192, 0, RS_CALL_SETS, SETS, 0}, (target){1.5, 2});
}

static void tree_sets(void) {
    race_sum((shape){3, 4, 65536, 0, RS_CALL_SETS, SETS, 0}, (target){1.2, 0});
    race_sum((shape){3, 4, 65536, 0, RS_CALL_SETS, SETS, 1e-6}, (target){1.2, 0});
}

static void vortex_velocities(void) {
    for (int order = 0; order <= 4; order += 4)
        race_sum((shape){3, order, 8192, 0, RS_CALL_VORTEX, 1, 0}, (target){0.5, 0});
}

/* ---- Steps --------------------------------------------------------------------------------- */

static const double dt = 2 * M_PI / 5 / STEPS;

/* Both leave the last positions in the job's gradient. */
static void our_steps(void *context) {
    const job *j = context;
    regsum_system *system = NULL;
    check(regsum_system_create(&system, j->plan, PLAIN_BODIES, (const double *)plain_orbit.x,
                               (const double *)plain_orbit.v, plain_orbit.m, NULL,
                               regsum_gravity_coupling(3, 1)));
    check(regsum_system_advance(system, dt, j->count));
    check(regsum_system_state(system, j->first.gradient, NULL));
    regsum_system_destroy(system);
}

static void plain_steps(void *context) {
    const job *j = context;
    plain_bodies bodies = plain_orbit;
    plain_advance(&bodies, j->plan->physics.kernel.order, j->plan->physics.kernel.eps, dt,
                  j->count);
    memcpy(j->first.gradient, bodies.x, sizeof bodies.x);
}

static void five_bodies(void) {
    for (int order = 0; order <= 10; order += order ? 6 : 4) {
        const shape s = {.dim = 3, .order = order, .sources = PLAIN_BODIES};
        double x[3 * PLAIN_BODIES], plain_x[3 * PLAIN_BODIES];
        job j = {plan_for(&s), {.gradient = plain_x}, .count = timed ? STEPS : CHECKED_STEPS};
        plain_steps(&j);
        j.first.gradient = x;
        our_steps(&j);
        for (size_t i = 0; i < COUNT(x); i++)
            require(fabs(x[i] - plain_x[i]) < 1e-6, "the two orbits differ");
        print_row(&s, (target){1, 0}, our_steps, plain_steps, &j);
        regsum_plan_destroy(j.plan);
    }
}

/* ---- The program --------------------------------------------------------------------------- */

static const struct {
    const char *name, *title;
    void (*run)(void);
} groups[] = {
    {"small", "Small sums, against the compiler loop", small_sums},
    {"steps", "10^6 Forest-Ruth steps, against a plain scalar program", five_bodies},
    {"batch", "4096 systems, against the compiler loop on each", batches},
    {"lopsided", "Lopsided sums, against the compiler loop", lopsided_sums},
    {"targets", "Separate targets, against the compiler loop", separate_targets},
    {"sets", "Three sets of weights, against three calls", direct_sets},
    {"tree-sets", "The same in the tree, at full accuracy and then at 1e-6", tree_sets},
    {"vortex", "Vortex velocities, against one gradient", vortex_velocities},
};

static int usage(void) {
    fputs("usage: regsum-shapes-bench [--check] [GROUP...]\n\n"
          "  --check    check the answers, and time nothing\n",
          stderr);
    for (size_t i = 0; i < COUNT(groups); i++)
        fprintf(stderr, "  %-10s %s\n", groups[i].name, groups[i].title);
    return 2;
}

int main(int argc, char **argv) {
    unsigned chosen = 0;
    for (int i = 1; i < argc; i++) {
        size_t group = 0;
        while (group < COUNT(groups) && strcmp(argv[i], groups[group].name) != 0)
            group++;
        if (group < COUNT(groups))
            chosen |= 1U << group;
        else if (strcmp(argv[i], "--check") == 0)
            timed = false;
        else
            return usage();
    }
    printf("dim order  sources  targets  %-26s%s\n", "variant",
           timed ? "   seconds speed   interval   floor goal meets" : " answer");
    for (size_t group = 0; group < COUNT(groups); group++)
        if (!chosen || chosen >> group & 1) {
            printf("%s\n", groups[group].title);
            groups[group].run();
        }
    if (timed)
        printf("%d of %d rows meet their floors.\n", rows - rows_below_floor, rows);
    return EXIT_SUCCESS;
}
