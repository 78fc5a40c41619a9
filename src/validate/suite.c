#include "validate/suite.h"

#include <math.h>
#include <stdlib.h>

#include "plan/plan.h"
#include "validate/cloud.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The orders with unrolled code and some without, from the singular kernel to one as wide as the
 * cloud. eps is a multiple of the paper's. The far field is within reach in the first four. */
static const struct {
    int order;
    double eps;
} kernels[] = {{0, 1}, {4, 0.1},  {10, 1}, {0, 0},  {1, 1}, {2, 10},
               {4, 1}, {3, 0.01}, {7, 50}, {23, 1}, {64, 1}};

/* Each stage leaves out the methods that have nothing more to show at its size. */
typedef enum { ALL, FAST, SORTED, APPROXIMATE, TREE } entrants;

static bool is_among(const rs_method *method, entrants who) {
    const bool approximate = method->tolerance != RS_TOLERANCE_IGNORED;
    const bool among[] = {[ALL] = true,
                          [FAST] = !method->is_reference,
                          [SORTED] = method->sorts,
                          [APPROXIMATE] = approximate,
                          [TREE] = method->is_hierarchical};
    return among[who];
}

/* Small clouds try every variant and many kernels. Only larger ones have tiles that are far apart,
 * and only the largest give the tree a far field in 3D. */
static const struct {
    size_t sources, targets; /* no targets: a self sum */
    entrants who;
    int kernels_a_cloud, kernels_in_all;
    int cloud_stride;
    rs_call call;
    int count; /* of systems or sets */
    bool dense;
} stages[] = {
    {5, 0, ALL, 1, COUNT(kernels), 1, RS_CALL_SUM, 1, false},
    {30, 0, ALL, 1, COUNT(kernels), 1, RS_CALL_SUM, 1, false},
    {211, 0, ALL, 4, COUNT(kernels), 1, RS_CALL_SUM, 1, false},
    {7, 23, ALL, 1, COUNT(kernels), 1, RS_CALL_SUM, 1, false},
    {301, 77, ALL, 2, COUNT(kernels), 1, RS_CALL_SUM, 1, false},
    {67, 0, ALL, 2, COUNT(kernels), 1, RS_CALL_SUM, 1, true},
    {7, 0, ALL, 1, COUNT(kernels), 1, RS_CALL_BATCH, 11, false},
    {59, 0, ALL, 1, COUNT(kernels), 1, RS_CALL_SETS, 2, false},
    {61, 29, ALL, 1, COUNT(kernels), 1, RS_CALL_SETS, 5, false},
    {61, 0, ALL, 1, COUNT(kernels), 1, RS_CALL_VORTEX, 1, false},
    {1201, 0, SORTED, 1, 4, 1, RS_CALL_SUM, 1, false},
    {1201, 0, SORTED, 1, 4, 5, RS_CALL_SETS, 2, false},
    {3001, 1501, APPROXIMATE, 1, 4, 5, RS_CALL_SUM, 1, false},
    {16001, 0, TREE, 1, 4, 5, RS_CALL_SUM, 1, false},
    {16001, 601, TREE, 1, 4, RS_CLOUD_KINDS, RS_CALL_VORTEX, 1, false},
};

typedef struct {
    regsum_kernel kernel;
    rs_request request;
    const char *cloud;
    entrants who;
    size_t samples;
    rs_call call;
    size_t count;
} trial;

/* With none given, a variant is checked at full accuracy if it has that, and at RS_SUITE_TOLERANCE
 * if a tolerance changes it. Returns how many there are. */
static size_t tolerances_for(const rs_suite *suite, const rs_variant *variant,
                             double tolerances[2]) {
    size_t count = 0;
    if (suite->tolerance > 0 || variant->method->tolerance != RS_TOLERANCE_NEEDED)
        tolerances[count++] = suite->tolerance;
    if (suite->tolerance == 0 && rs_variant_is_approximate(variant))
        tolerances[count++] = RS_SUITE_TOLERANCE;
    return count;
}

static bool takes_part(const rs_suite *suite, const rs_variant *variant, const trial *t) {
    return (!suite->variant || suite->variant == variant) && is_among(variant->method, t->who) &&
           !(t->request.dense && rs_variant_is_approximate(variant)) &&
           rs_variant_check(variant, t->kernel.dim, RS_SUITE_TOLERANCE) == REGSUM_OK;
}

static const char *shape_of(const trial *t) {
    static const char *const calls[] = {
        [RS_CALL_BATCH] = "batch", [RS_CALL_SETS] = "sets", [RS_CALL_VORTEX] = "vortex"};
    if (t->call != RS_CALL_SUM)
        return calls[t->call];
    return t->request.dense ? "dense" : t->request.self ? "self" : "targets";
}

static void keep_worse(rs_worst_case *worst, rs_error error, const trial *t) {
    const double norm =
        isnan(error.norm) || error.norm > worst->error.norm ? error.norm : worst->error.norm;
    if (!worst->cloud || isnan(error.worst) ||
        error.worst / error.bound > worst->error.worst / worst->error.bound)
        *worst = (rs_worst_case){error, t->kernel, t->cloud, shape_of(t)};
    worst->error.norm = norm;
}

static regsum_status check_variant(const rs_suite *suite, const rs_variant *variant, const trial *t,
                                   double tolerance, const rs_answer *answer, rs_tally *tally) {
    regsum_plan *plan;
    regsum_status status = regsum_plan_create(&plan, t->kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(plan, suite->threads);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, tolerance);
    if (status == REGSUM_OK)
        status = regsum_plan_set_variant(plan, variant->name);

    const rs_check_outputs outputs[] = {RS_CHECK_GRADIENT, RS_CHECK_BOTH, RS_CHECK_POTENTIAL};
    const size_t checks = t->call == RS_CALL_VORTEX ? 1 : t->who == ALL ? 3 : 2;
    for (size_t i = 0; status == REGSUM_OK && i < checks; i++) {
        rs_verdict verdict;
        status = rs_answer_check(answer, plan, suite->sum ? suite->sum : rs_plan_run, outputs[i],
                                 &verdict);
        tally->sums++;
        tally->failures += !rs_verdict_passed(&verdict);
        keep_worse(&tally->gradient, verdict.gradient, t);
        keep_worse(&tally->potential, verdict.potential, t);
    }
    regsum_plan_destroy(plan);
    return status;
}

static regsum_status report(const rs_suite *suite, double fraction, const char *activity) {
    const bool cancelled =
        suite->progress && suite->progress(suite->progress_context, fraction, activity);
    return cancelled ? REGSUM_ERROR_CANCELLED : REGSUM_OK;
}

/* The trial is the part of the work from `done` to `done + share`. */
static regsum_status run_trial(const rs_suite *suite, const trial *t, double done, double share,
                               rs_tally *tallies) {
    regsum_status status = rs_kernel_check(t->kernel);
    rs_answer *answer = NULL;
    for (size_t i = 0; status == REGSUM_OK && i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (!takes_part(suite, variant, t))
            continue;
        if (!answer)
            answer = rs_answer_create_for(t->kernel, &t->request, t->call, t->count, t->samples);
        status = answer ? report(suite, done + share * i / rs_variant_count(), t->cloud)
                        : REGSUM_ERROR_MEMORY;
        double tolerances[2];
        const size_t count = tolerances_for(suite, variant, tolerances);
        for (size_t k = 0; status == REGSUM_OK && k < count; k++)
            status = check_variant(suite, variant, t, tolerances[k], answer, &tallies[i]);
    }
    rs_answer_destroy(answer);
    return status;
}

regsum_status rs_suite_run_on(const rs_suite *suite, regsum_kernel kernel,
                              const rs_request *request, rs_tally *tallies) {
    /* Every target up to 10^4 particles, and a few seconds of the reference beyond. Where targets
     * are sampled the reference is no variant worth waiting for, unless it is the one asked for. */
    const size_t samples = 100 + 100000000 / (request->sources + 1);
    const bool whole = samples >= request->targets || suite->variant;
    const trial t = {kernel, *request, "input", whole ? ALL : FAST, samples, RS_CALL_SUM, 1};
    return run_trial(suite, &t, 0, 1, tallies);
}

static size_t cut(const rs_suite *suite, size_t count) {
    return suite->most_particles && suite->most_particles < count ? suite->most_particles : count;
}

static regsum_kernel kernel_for(const rs_suite *suite, int dim, size_t row, double length) {
    const int order = suite->order ? *suite->order : kernels[row].order;
    const double eps = suite->eps ? *suite->eps : kernels[row].eps * rs_paper_eps(dim, order);
    return (regsum_kernel){dim, order, eps * length};
}

/* Rows of weights that do not factor, and are not symmetric. NULL if memory runs out. */
static double *weight_rows(const rs_cloud *cloud, size_t rows) {
    double *weights = malloc(rows * cloud->count * sizeof *weights);
    uint64_t state = 3;
    for (size_t i = 0; weights && i < rows * cloud->count; i++)
        weights[i] = cloud->q[i % cloud->count] * (2 * rs_random_unit(&state) - 1);
    return weights;
}

static regsum_status run_stage(const rs_suite *suite, size_t stage, int dim, rs_cloud_kind kind,
                               double done, rs_tally *tallies) {
    const rs_call call = stages[stage].call;
    if (call == RS_CALL_VORTEX && dim == 1)
        return REGSUM_OK;
    const size_t count = stages[stage].count, each = cut(suite, stages[stage].sources);
    rs_cloud sources, targets = {0};
    regsum_status status =
        rs_cloud_create(&sources, kind, dim, call == RS_CALL_BATCH ? count * each : each, 1);
    sources.count = each;
    if (status == REGSUM_OK)
        status = rs_cloud_create(&targets, kind, dim, cut(suite, stages[stage].targets), 2);
    trial t = {.request = rs_cloud_request(&sources, targets.count ? &targets : NULL),
               .cloud = rs_cloud_name(kind),
               .who = stages[stage].who,
               .samples = 256,
               .call = call,
               .count = count};
    double *weights = NULL;
    t.request.dense = stages[stage].dense;
    const size_t rows = t.request.dense          ? each
                        : call == RS_CALL_VORTEX ? 3
                        : call == RS_CALL_SETS   ? count
                                                 : 0;
    if (status == REGSUM_OK && rows) {
        t.request.q = weights = weight_rows(&sources, rows);
        status = weights ? REGSUM_OK : REGSUM_ERROR_MEMORY;
    }

    /* The kernels take turns, so that each meets several clouds in every dimension. */
    const size_t turns = suite->order && suite->eps ? 1 : stages[stage].kernels_a_cloud;
    for (size_t turn = 0; status == REGSUM_OK && turn < turns; turn++) {
        const size_t row = ((kind + dim) * turns + turn) % stages[stage].kernels_in_all;
        t.kernel = kernel_for(suite, dim, row, sources.length);
        status = run_trial(suite, &t, done, 0, tallies);
    }
    free(weights);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
    return status;
}

regsum_status rs_suite_run(const rs_suite *suite, rs_tally *tallies) {
    regsum_status status = REGSUM_OK;
    for (int kind = 0; kind < RS_CLOUD_KINDS; kind++) {
        for (int dim = 1; dim <= 3; dim++) {
            const double done = (kind + (dim - 1) / 3.0) / RS_CLOUD_KINDS;
            for (size_t stage = 0; status == REGSUM_OK && stage < COUNT(stages); stage++)
                if ((!suite->dim || suite->dim == dim) && kind % stages[stage].cloud_stride == 0)
                    status = run_stage(suite, stage, dim, (rs_cloud_kind)kind, done, tallies);
        }
    }
    return status;
}
