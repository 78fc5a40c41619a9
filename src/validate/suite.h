/* Every variant against the reference, on the built-in clouds or on one given sum. */
#ifndef REGSUM_VALIDATE_SUITE_H
#define REGSUM_VALIDATE_SUITE_H

#include "validate/answer.h"
#include "variants/variants.h"

/* What approximate variants are checked at, unless a tolerance is given. */
#define RS_SUITE_TOLERANCE 1e-6

/* Zeros give the whole suite. */
typedef struct {
    const rs_variant *variant; /* NULL for all that this CPU runs */
    int dim;                   /* 0 for all */
    const int *order;          /* NULL for a range */
    const double *eps;         /* in units of each cloud's length; NULL for a range */
    double tolerance;
    int threads;
    size_t most_particles;     /* cuts the built-in clouds down */
    rs_sum_function *sum;      /* NULL for rs_plan_run */
    regsum_progress *progress; /* may be NULL */
    void *progress_context;
} rs_suite;

/* The sum on which a variant came nearest to a bound, or went furthest past it. */
typedef struct {
    rs_error error;
    regsum_kernel kernel;
    const char *cloud;
    const char *shape; /* "self", "targets", "dense", "batch", "sets" or "vortex" */
} rs_worst_case;

/* One variant's results. Its `norm` errors are the largest of any sum. */
typedef struct {
    size_t sums, failures;
    rs_worst_case gradient, potential;
} rs_tally;

/* Both add to `tallies`, which has a zeroed entry for each row of the variant table. A wrong answer
 * is tallied as a failure; a status other than REGSUM_OK means that a sum could not run. */
regsum_status rs_suite_run(const rs_suite *suite, rs_tally *tallies);
regsum_status rs_suite_run_on(const rs_suite *suite, regsum_kernel kernel,
                              const rs_request *request, rs_tally *tallies);

#endif
