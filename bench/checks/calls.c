/* Sets, vortices and steps on one thread, against the plainer calls or program that they replace.
 * Each row is a speed over that rival's, beside its floor and its goal. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/checks/checks.h"
#include "bench/checks/contest.h"
#include "bench/checks/five_bodies.h"
#include "programs/cli/cli.h"
#include "validate/answer.h"
#include "validate/cloud.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { SETS = 3, SAMPLES = 16, STEPS = 1000000, CHECKED_STEPS = 1000 };

/* A self sum in 3D. `count` is of sets, or 1. */
typedef struct {
    int order;
    size_t sources;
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
    regsum_kernel kernel;
    regsum_system *system;
} job;

static bool timed = true;
static int rows, rows_below_floor;

static void require(bool holds, const char *fault) {
    if (!holds)
        exit(cli_error(CLI_FAILED, "%s", fault));
}

static void check(regsum_status status) {
    require(status == REGSUM_OK, regsum_strerror(status));
}

static job job_for(const shape *s) {
    job j = {.count = s->count, .kernel = {3, s->order, rs_paper_eps(3, s->order)}};
    check(regsum_plan_create(&j.plan, j.kernel));
    check(regsum_plan_set_threads(j.plan, 1));
    check(regsum_plan_set_tolerance(j.plan, s->tolerance));
    return j;
}

static void print_row(const shape *s, target wanted, contest_way *ours, contest_way *rival,
                      job *j) {
    printf("%5d %9zu  %-26s", s->order, s->sources, regsum_plan_variant(j->plan));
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
                         r->gradient + 3 * i * r->sources, NULL));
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
    const bool is_vortex = s.call == RS_CALL_VORTEX;
    contest_way *const ours = is_vortex ? vortices : sets;
    const size_t values = 3 * s.count * s.sources;
    rs_cloud cloud;
    check(rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, 3, s.sources * (is_vortex ? 3 : s.count), 1));
    cloud.count = s.sources;
    job j = job_for(&s);
    j.first = rs_cloud_request(&cloud, NULL);
    j.first.gradient = calloc(values, sizeof(double));
    rs_answer *answer = rs_answer_create_for(j.kernel, &j.first, s.call, s.count, SAMPLES);
    require(j.first.gradient && answer, regsum_strerror(REGSUM_ERROR_MEMORY));

    sum_for_each_set(&j);
    if (!is_vortex) /* whose rival does another job */
        require_right(answer, s.tolerance, j.first.gradient);
    memset(j.first.gradient, 0xff, values * sizeof(double));
    ours(&j);
    require_right(answer, s.tolerance, j.first.gradient);
    print_row(&s, wanted, ours, sum_for_each_set, &j);

    rs_answer_destroy(answer);
    free(j.first.gradient);
    regsum_plan_destroy(j.plan);
    rs_cloud_destroy(&cloud);
}

static void direct_sets(void) {
    race_sum((shape){4, 8192, RS_CALL_SETS, SETS, 0}, (target){1.5, 2});
}

static void tree_sets(void) {
    race_sum((shape){4, 65536, RS_CALL_SETS, SETS, 0}, (target){1.2, 0});
    race_sum((shape){4, 65536, RS_CALL_SETS, SETS, 1e-6}, (target){1.2, 0});
}

static void vortex_velocities(void) {
    for (int order = 0; order <= 4; order += 4)
        race_sum((shape){order, 8192, RS_CALL_VORTEX, 1, 0}, (target){0.5, 0});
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
    plain_advance(&bodies, j->kernel.order, j->kernel.eps, dt, j->count);
    memcpy(j->first.gradient, bodies.x, sizeof bodies.x);
}

static void five_bodies(void) {
    for (int order = 0; order <= 10; order += order ? 6 : 4) {
        const shape s = {order, PLAIN_BODIES, .count = timed ? STEPS : CHECKED_STEPS};
        double x[3 * PLAIN_BODIES], plain_x[3 * PLAIN_BODIES];
        job j = job_for(&s);
        j.first.gradient = plain_x;
        plain_steps(&j);
        j.first.gradient = x;
        our_steps(&j);
        for (size_t i = 0; i < COUNT(x); i++)
            require(fabs(x[i] - plain_x[i]) < 1e-6, "the two orbits differ");
        print_row(&s, (target){1, 0}, our_steps, plain_steps, &j);
        regsum_plan_destroy(j.plan);
    }
}

static void one_step(void *context) {
    const job *j = context;
    check(regsum_system_advance(j->system, 1e-6, 1));
}

/* A Forest-Ruth step has three. */
static void sums_of_a_step(void *context) {
    for (int i = 0; i < 3; i++)
        sum_for_each_set(context);
}

static void many_bodies(void) {
    const shape s = {4, 4096, .count = 1};
    rs_cloud cloud;
    check(rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, 3, s.sources, 1));
    job j = job_for(&s);
    j.first = rs_cloud_request(&cloud, NULL);
    j.first.gradient = calloc(3 * s.sources, sizeof(double));
    require(j.first.gradient, regsum_strerror(REGSUM_ERROR_MEMORY));
    check(regsum_system_create(&j.system, j.plan, cloud.count, cloud.x, NULL, cloud.q, NULL,
                               regsum_gravity_coupling(3, 1.0 / (double)s.sources)));
    one_step(&j);
    print_row(&s, (target){0.9, 0}, one_step, sums_of_a_step, &j);
    regsum_system_destroy(j.system);
    free(j.first.gradient);
    regsum_plan_destroy(j.plan);
    rs_cloud_destroy(&cloud);
}

/* ---- The command --------------------------------------------------------------------------- */

static const struct {
    const char *name, *title;
    void (*run)(void);
} groups[] = {
    {"steps", "10^6 Forest-Ruth steps, against a plain scalar program", five_bodies},
    {"share", "A step, against its sums alone: the share of a run that they take", many_bodies},
    {"sets", "Three sets of weights, against three calls", direct_sets},
    {"tree-sets", "The same in the tree, at full accuracy and then at 1e-6", tree_sets},
    {"vortex", "Vortex velocities, against one gradient", vortex_velocities},
};

static void list_groups(void) {
    puts("\nGroups (default: all):");
    for (size_t i = 0; i < COUNT(groups); i++)
        printf("  %-10s %s\n", groups[i].name, groups[i].title);
}

int check_calls(int argc, char **argv) {
    bool untimed = false;
    const cli_option own[] = {
        {"check", NULL, "check the answers, and time nothing", .flag = &untimed},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "calls [GROUP] [--check]",
        .description = "Times calls in 3D against what they replace. A wrong answer exits with 1.",
        .operand = CLI_OPTIONAL_FILE,
        .options = own,
        .more_help = list_groups,
    };
    cli_shared shared;
    const int code = cli_parse(argc, argv, &syntax, &shared);
    if (code != CLI_OK)
        return code;
    timed = !untimed;
    for (size_t i = 0; i < COUNT(groups); i++) {
        if (shared.file && strcmp(shared.file, groups[i].name) != 0)
            continue;
        if (rows == 0)
            printf("order particles  %-26s%s\n", "variant",
                   timed ? "   seconds speed   interval   floor goal meets" : " answer");
        puts(groups[i].title);
        groups[i].run();
    }
    if (rows == 0)
        return cli_error(CLI_USAGE, "no group is called '%s' (see --help)", shared.file);
    if (timed)
        printf("%d of %d rows meet their floors.\n", rows - rows_below_floor, rows);
    return CLI_OK;
}
