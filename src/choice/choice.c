#include "choice/choice.h"

/* A later and more elaborate variant must be this much faster. The tree's time is the hardest to
 * foresee. */
static double margin_of(const rs_variant *variant) {
    return variant->method->is_hierarchical ? 1.05 : 1.02;
}

/* The races are not asked about a lead that is larger than this. */
static const double sure_lead = 3;

static rs_rates rates_for(const rs_profile *profile, const rs_variant *variant, int dim) {
    const rs_rates *fitted = rs_profile_rates(profile, variant, dim);
    return fitted ? *fitted : rs_usual_rates(variant, dim);
}

/* The variant must not depend on the threads. So variants are compared by the geometric mean of
 * their times on one thread and on up to two, which costs either kind of caller little. */
static double seconds_of(const rs_profile *profile, const rs_variant *variant,
                         const rs_problem *problem) {
    const rs_work work = rs_variant_work(variant, problem);
    const rs_rates rates = rates_for(profile, variant, problem->physics.kernel.dim);
    const double alone = rs_work_seconds(&work, &rates, 1);
    return sqrt(alone * fmin(alone, rs_work_seconds(&work, &rates, 2)));
}

/* At a tolerance its near field has more pairs in float than tiles can, given a few blocks. */
bool rs_tree_needs_far_field(const rs_problem *problem) {
    return !rs_problem_kind(problem) &&
           (problem->tolerance < RS_FLOAT_TOLERANCE || rs_problem_size(problem) <= RS_BLOCK);
}

bool rs_is_only_tiles(const rs_variant *variant, const rs_problem *problem) {
    return rs_variant_method(variant, problem)->is_hierarchical &&
           rs_tree_needs_far_field(problem) &&
           rs_variant_work(variant, problem).of[RS_WORK_TRANSLATION] == 0;
}

bool rs_has_no_loops_for(const rs_variant *variant, const rs_problem *problem) {
    return rs_variant_at_work(variant, problem) != variant;
}

/* The reference competes but for plain sums: a few particles in a box are summed sooner by its
 * Ewald sums than by an expansion. */
bool rs_variant_competes(const rs_variant *variant, const rs_problem *problem) {
    const rs_method *method = variant->method;
    if (method->is_reference)
        return rs_problem_kind(problem);
    return rs_variant_check(variant, problem->physics.kernel.dim, problem->tolerance) ==
               REGSUM_OK &&
           (method->is_fallback ? !rs_has_no_loops_for(variant, problem)
                                : rs_method_accepts(method, problem)) &&
           problem->tolerance >= method->least_useful_tolerance &&
           !(method->is_hierarchical && rs_is_only_tiles(variant, problem));
}

/* Whether the profile has rates for any variant that competes. */
static bool is_fitted_for(const rs_profile *profile, const rs_problem *problem, bool direct_only) {
    for (size_t i = 0; profile && i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (rs_profile_rates(profile, variant, problem->physics.kernel.dim) &&
            !(direct_only && variant->method->is_hierarchical) &&
            rs_variant_competes(variant, problem))
            return true;
    }
    return false;
}

/* With a `profile`, only the variants for which it has rates, and the reference, which needs none.
 */
static size_t forecast(const rs_profile *profile, const rs_problem *problem, bool direct_only,
                       rs_forecast forecasts[RS_MOST_METHODS]) {
    size_t count = 0;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        const bool has_rates =
            variant->method->is_reference ||
            (profile ? rs_profile_rates(profile, variant, problem->physics.kernel.dim) != NULL
                     : rs_variant_is_usual(variant, problem->physics.kernel));
        if (!has_rates || (direct_only && variant->method->is_hierarchical) ||
            !rs_variant_competes(variant, problem))
            continue;
        const double seconds = seconds_of(profile, variant, problem);
        size_t place = 0;
        while (place < count && forecasts[place].variant->method != variant->method)
            place++;
        if (place == count || margin_of(variant) * seconds < forecasts[place].seconds)
            forecasts[place] = (rs_forecast){variant, seconds};
        count += place == count;
    }
    return count;
}

size_t rs_forecast_methods(const rs_profile *profile, const rs_problem *problem, bool direct_only,
                           rs_forecast forecasts[RS_MOST_METHODS]) {
    return forecast(is_fitted_for(profile, problem, direct_only) ? profile : NULL, problem,
                    direct_only, forecasts);
}

const rs_variant *rs_fastest(const rs_profile *profile, const rs_problem *problem,
                             bool direct_only) {
    rs_forecast forecasts[RS_MOST_METHODS] = {{NULL, 0}};
    const size_t count = rs_forecast_methods(profile, problem, direct_only, forecasts);
    const rs_forecast *best = forecasts;
    for (const rs_forecast *next = forecasts + 1; next < forecasts + count; next++) {
        double ratio = margin_of(next->variant) * next->seconds / best->seconds;
        if (ratio < sure_lead && ratio > 1 / sure_lead)
            ratio *=
                rs_profile_correction(profile, problem, rs_variant_method(next->variant, problem),
                                      rs_variant_method(best->variant, problem));
        best = ratio < 1 ? next : best;
    }
    return best->variant;
}

/* A direct sum that won before the tree had full accuracy must not keep it out. */
static const rs_entry *entry_for(const rs_profile *profile, const rs_problem *problem,
                                 const rs_variant *predicted) {
    const rs_entry *entry = rs_profile_find(profile, problem, predicted);
    if (!entry || entry->variant == predicted || !predicted->method->is_hierarchical ||
        rs_problem_kind(problem))
        return entry;
    const rs_variant *direct = rs_fastest(profile, problem, true);
    const double lead =
        seconds_of(profile, direct, problem) / seconds_of(profile, predicted, problem);
    const bool may_have_raced = entry->kind == RS_ENTRY_PROBLEM || entry->problem.tolerance > 0;
    return lead > (may_have_raced ? 2 : 1.2) ? NULL : entry;
}

static double rounded(double length) {
    int exponent = 0;
    const double fraction = frexp(length, &exponent);
    return ldexp(floor(32 * fraction + 0.5) / 32, exponent);
}

/* Rounds to within 1/32, so that a cloud which drifts keeps asking the same question. The potential
 * does not count, so that a gradient has the same bits with it as without. */
static rs_problem as_question(const rs_problem *problem) {
    rs_problem question = *problem;
    question.extent = rounded(problem->extent);
    question.widest = problem->widths ? rounded(problem->widest) : 0;
    question.narrowest = problem->widths ? rounded(problem->narrowest) : 0;
    for (int axis = 0; axis < 3; axis++) /* only the layout of a box depends on it */
        question.flatness[axis] =
            rs_periodic_axes(problem->physics.box) ? 1 - rounded(1 - problem->flatness[axis]) : 0;
    question.potential = false;
    return question;
}

rs_decision rs_decide(const rs_profile *profile, const rs_problem *problem,
                      const rs_variant *named) {
    const rs_problem question = as_question(problem);
    rs_decision decision = {.choice.variant = named};
    if (!named) {
        const rs_variant *predicted = rs_fastest(profile, &question, false);
        decision.entry = entry_for(profile, &question, predicted);
        decision.choice.variant = decision.entry ? decision.entry->variant : predicted;
        decision.by_profile =
            decision.entry || rs_profile_rates(profile, predicted, problem->physics.kernel.dim);
    }
    const rs_work work = rs_variant_work(decision.choice.variant, &question);
    const rs_rates rates =
        rates_for(profile, rs_variant_at_work(decision.choice.variant, &question),
                  problem->physics.kernel.dim);
    decision.seconds = rs_work_seconds(&work, &rates, 1);
    decision.choice.threads = rs_work_team(&work, &rates);
    if (decision.entry)
        decision.choice.threads =
            rs_entry_threads(decision.entry, problem, decision.choice.threads);
    return decision;
}

const rs_decision *rs_decide_once(rs_memo *memo, const rs_profile *profile,
                                  const rs_problem *problem, const rs_variant *named) {
    const rs_problem question = as_question(problem);
    for (size_t i = 0; i < RS_MEMO_SIZE; i++)
        if (memo->kept[i].named == named && rs_problem_equal(&question, &memo->kept[i].problem))
            return &memo->kept[i].decision;
    const size_t i = memo->oldest;
    memo->oldest = (i + 1) % RS_MEMO_SIZE;
    memo->kept[i].problem = question;
    memo->kept[i].named = named;
    memo->kept[i].decision = rs_decide(profile, problem, named);
    return &memo->kept[i].decision;
}

/* No method sorts a lopsided sum of the plain kind. */
bool rs_decides_unseen(const rs_profile *profile, const rs_problem *problem) {
    return (rs_problem_features(problem) & ~RS_SETS) == RS_LOPSIDED &&
           rs_problem_shorter_side(problem) <
               rs_profile_least_tuned(profile, problem->physics.kernel.dim);
}

/* It reaches as far as the small method wins a self sum in which no tile is far. */
rs_tiny_rule rs_tiny_rule_for(const rs_profile *profile, regsum_kernel kernel) {
    enum { STEP = 16 };
    rs_tiny_rule rule = {STEP, rs_variant_find("small"),
                         rs_variant_widest("small", RS_RADIAL_DIVIDE, kernel.dim)};
    for (size_t count = 2 * (size_t)STEP; count <= rule.vector->isa->small_loops[0]->most;
         count += STEP) {
        const rs_problem problem = {rs_free_space(kernel), 0, count, count, .self = true};
        if (!rs_fastest(profile, &problem, false)->method->works_in_place)
            break;
        rule.most = count;
    }
    const size_t tuned = rs_profile_least_tuned(profile, kernel.dim);
    rule.most = rule.most < tuned ? rule.most : tuned - 1;
    return rule;
}
