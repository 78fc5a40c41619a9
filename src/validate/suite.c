#include "validate/suite.h"

#include <math.h>

#include "kernels/reference.h"
#include "plan/plan.h"

const struct rs_tallied_kind rs_tallied_kinds[] = {
    {RS_SCREENING, "screening"}, {RS_BOX, "box"}, {RS_WIDTHS, "widths"}, {RS_HESSIAN, "hessian"}};

static bool is_among(const rs_method *method, rs_entrants who) {
    const bool among[] = {[RS_FOR_ALL] = true,
                          [RS_FOR_FAST] = !method->is_reference,
                          [RS_FOR_SORTED] = method->sorts,
                          [RS_FOR_APPROXIMATE] = method->tolerance != RS_TOLERANCE_IGNORED,
                          [RS_FOR_HIERARCHICAL] = method->is_hierarchical};
    return among[who];
}

static bool takes_part(const rs_suite *suite, const rs_variant *variant, const rs_trial *trial) {
    return (!suite->variant || suite->variant == variant) &&
           is_among(variant->method, trial->who) &&
           !(rs_trial_kinds(trial) & ~variant->method->supports) &&
           !(trial->request.dense && rs_variant_is_approximate(variant)) &&
           rs_variant_check(variant, trial->physics.kernel.dim, RS_SUITE_TOLERANCE) == REGSUM_OK;
}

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

/* The trial's highest derivative alone, all of its outputs, and on small clouds the potential with
 * no gradient. Returns how many there are. */
static size_t checks_for(const rs_trial *trial, rs_check_outputs checks[3]) {
    checks[0] = trial->outputs & RS_CHECK_HESSIAN ? RS_CHECK_HESSIAN : RS_CHECK_GRADIENT;
    checks[1] = trial->outputs;
    checks[2] = trial->outputs & ~RS_CHECK_GRADIENT;
    return trial->outputs & RS_CHECK_VELOCITY ? 1 : trial->who == RS_FOR_ALL ? 3 : 2;
}

bool rs_worst_case_is_worse(const rs_worst_case *a, const rs_worst_case *b) {
    return a->cloud && (!b->cloud || isnan(a->error.worst) ||
                        a->error.worst / a->error.bound > b->error.worst / b->error.bound);
}

static void keep_worse(rs_worst_case *worst, rs_worst_case sum, rs_error error) {
    const double norm =
        isnan(error.norm) || error.norm > worst->error.norm ? error.norm : worst->error.norm;
    sum.error = error;
    if (rs_worst_case_is_worse(&sum, worst))
        *worst = sum;
    worst->error.norm = norm;
}

static void add_verdict(rs_tally *tally, const rs_trial *trial, double tolerance,
                        const rs_verdict *verdict) {
    const rs_worst_case sum = {.physics = trial->physics,
                               .kinds = rs_trial_kinds(trial),
                               .tolerance = tolerance,
                               .cloud = trial->cloud,
                               .shape = rs_trial_shape(trial)};
    tally->sums++;
    tally->failures += !rs_verdict_passed(verdict);
    keep_worse(&tally->gradient, sum, verdict->gradient);
    keep_worse(&tally->potential, sum, verdict->potential);
    if (sum.kinds & RS_HESSIAN)
        keep_worse(&tally->hessian, sum, verdict->hessian);
    if (tolerance == 0)
        keep_worse(&tally->full_accuracy, sum, verdict->gradient);
    const rs_error errors[] = {verdict->gradient, verdict->potential, verdict->hessian};
    for (int kind = 0; kind < RS_TALLIED_KINDS; kind++)
        for (int i = 0; sum.kinds & rs_tallied_kinds[kind].feature && i < RS_QUANTITIES; i++)
            keep_worse(&tally->of_kind[kind], sum, errors[i]);
}

/* The strongest screenings and smallest boxes of the range leave next to no field to divide by. */
static bool has_telling_norm(const rs_suite *suite, const rs_trial *trial) {
    const unsigned kinds = rs_trial_kinds(trial);
    return (!(kinds & RS_SCREENING) || suite->range.screening) &&
           (!(kinds & RS_BOX) || suite->range.box);
}

static regsum_status check_variant(const rs_suite *suite, const rs_variant *variant,
                                   const rs_trial *trial, double tolerance, const rs_answer *answer,
                                   rs_tally *tally) {
    regsum_plan *plan;
    regsum_status status = rs_plan_create_for(&plan, &trial->physics);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(plan, suite->threads);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, tolerance);
    if (status == REGSUM_OK)
        status = regsum_plan_set_variant(plan, variant->name);

    rs_check_outputs checks[3];
    const size_t count = checks_for(trial, checks);
    for (size_t i = 0; status == REGSUM_OK && i < count; i++) {
        rs_verdict verdict;
        status = rs_answer_check(answer, plan, suite->sum ? suite->sum : rs_plan_run, checks[i],
                                 &verdict);
        if (!has_telling_norm(suite, trial))
            verdict.gradient.norm = verdict.potential.norm = verdict.hessian.norm = 0;
        add_verdict(tally, trial, tolerance, &verdict);
    }
    regsum_plan_destroy(plan);
    return status;
}

typedef struct {
    const rs_suite *suite;
    rs_tally *tallies;
    double share; /* of all the work, that one trial is */
} suite_run;

static regsum_status report(const rs_suite *suite, double fraction, const char *activity) {
    const bool cancelled =
        suite->progress && suite->progress(suite->progress_context, fraction, activity);
    return cancelled ? REGSUM_ERROR_CANCELLED : REGSUM_OK;
}

static regsum_status run_trial(void *context, const rs_trial *trial) {
    const suite_run *run = context;
    const rs_suite *suite = run->suite;
    regsum_status status = rs_physics_check(&trial->physics);
    rs_answer *answer = NULL;
    for (size_t i = 0; status == REGSUM_OK && i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (!takes_part(suite, variant, trial))
            continue;
        if (!answer)
            answer = rs_answer_create_in(&trial->physics, &trial->request, trial->outputs,
                                         trial->samples);
        status =
            answer ? report(suite, trial->done + run->share * i / rs_variant_count(), trial->cloud)
                   : REGSUM_ERROR_MEMORY;
        double tolerances[2];
        const size_t count = tolerances_for(suite, variant, tolerances);
        for (size_t k = 0; status == REGSUM_OK && k < count; k++)
            status = check_variant(suite, variant, trial, tolerances[k], answer, &run->tallies[i]);
    }
    rs_answer_destroy(answer);
    return status;
}

regsum_status rs_suite_run(const rs_suite *suite, rs_tally *tallies) {
    return rs_trials_visit(&suite->range, run_trial, &(suite_run){suite, tallies, 0});
}

/* A few seconds of the reference, which for a plain sum is every target up to 10^4 particles. Where
 * targets are sampled it is no variant worth waiting for, unless it is the one asked for. */
regsum_status rs_suite_run_on(const rs_suite *suite, const rs_physics *physics,
                              const rs_request *request, rs_tally *tallies) {
    rs_trial trial = {*physics, *request, suite->range.hessian ? RS_CHECK_ALL : RS_CHECK_BOTH,
                      .cloud = "input"};
    const size_t cost = rs_reference_term_cost(physics, rs_trial_kinds(&trial) != 0);
    trial.samples = 4 + 96 / cost + 100000000 / cost / (request->sources + 1);
    trial.who = trial.samples >= request->targets || suite->variant ? RS_FOR_ALL : RS_FOR_FAST;
    return run_trial(&(suite_run){suite, tallies, 1}, &trial);
}
