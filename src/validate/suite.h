/* Every variant against the reference, on the built-in clouds or on one given sum. */
#ifndef REGSUM_VALIDATE_SUITE_H
#define REGSUM_VALIDATE_SUITE_H

#include "validate/trials.h"
#include "variants/variants.h"

/* What approximate variants are checked at, unless a tolerance is given. */
#define RS_SUITE_TOLERANCE 1e-6

/* Zeros give the whole suite. */
typedef struct {
    const rs_variant *variant; /* NULL for all that this CPU runs */
    rs_trial_range range;
    double tolerance;
    int threads;
    rs_sum_function *sum;      /* NULL for rs_plan_run */
    regsum_progress *progress; /* may be NULL */
    void *progress_context;
} rs_suite;

/* The sum on which a variant came nearest to a bound, or went furthest past it. */
typedef struct {
    rs_error error;
    rs_physics physics;
    unsigned kinds; /* as rs_trial_kinds has them */
    double tolerance;
    const char *cloud; /* NULL if there was no such sum */
    const char *shape;
} rs_worst_case;

/* The kinds of sum that are tallied on their own. */
enum { RS_TALLIED_KINDS = 4 };
extern const struct rs_tallied_kind {
    rs_feature feature;
    const char *name;
} rs_tallied_kinds[RS_TALLIED_KINDS];

/* One variant's results. Its `norm` errors are the largest of any sum, but for those whose box or
 * screening the range left open. */
typedef struct {
    size_t sums, failures;
    rs_worst_case gradient, potential, hessian;
    rs_worst_case full_accuracy;             /* the gradient, of the sums with no tolerance */
    rs_worst_case of_kind[RS_TALLIED_KINDS]; /* any output, of the sums that have that kind */
} rs_tally;

/* Whether `a` is nearer to its bound than `b`, or further past it. NaN is the worst. */
bool rs_worst_case_is_worse(const rs_worst_case *a, const rs_worst_case *b);

/* Both add to `tallies`, which has a zeroed entry for each row of the variant table. A wrong answer
 * is tallied as a failure; a status other than REGSUM_OK means that a sum could not run. A variant
 * is not tried on a kind of sum that its method leaves to another. */
regsum_status rs_suite_run(const rs_suite *suite, rs_tally *tallies);

/* The suite's range says whether there is a Hessian, and does not change the sum otherwise. */
regsum_status rs_suite_run_on(const rs_suite *suite, const rs_physics *physics,
                              const rs_request *request, rs_tally *tallies);

#endif
