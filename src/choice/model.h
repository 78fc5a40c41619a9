/* The cost model: a variant's time on a problem is the work that its method counts, times the rates
 * of that variant on this machine. */
#ifndef REGSUM_CHOICE_MODEL_H
#define REGSUM_CHOICE_MODEL_H

#include "variants/variants.h"

/* The features that change what a pair costs, and so make another kind of sum than the plain one.
 */
enum { RS_KIND_FEATURES = RS_SCREENING | RS_BOX | RS_WIDTHS | RS_HESSIAN };

static inline unsigned rs_problem_kind(const rs_problem *problem) {
    return rs_problem_features(problem) & RS_KIND_FEATURES;
}

typedef struct {
    const rs_variant *variant;
    int threads; /* the most that pay; the plan's and the machine's limits apply on top */
} rs_choice;

/* Nanoseconds for each kind of work. */
typedef struct {
    double of[RS_WORK_KINDS];
} rs_rates;

/* The variant whose rates price a sum: the tree or the reference if the sum is handed to one of
 * those, and else the variant itself, whose loops the stand-in runs. */
const rs_variant *rs_variant_at_work(const rs_variant *variant, const rs_problem *problem);

/* The work of whichever method takes the problem from the variant. */
rs_work rs_variant_work(const rs_variant *variant, const rs_problem *problem);

/* What of it lies on the way from the sum's start to its end, on this many threads. */
rs_work rs_work_on_team(const rs_work *work, int threads);

double rs_work_seconds(const rs_work *work, const rs_rates *rates, int threads);

/* The threads that finish it soonest. */
int rs_work_team(const rs_work *work, const rs_rates *rates);

/* The built-in rates, for a machine with no profile. */
rs_rates rs_usual_rates(const rs_variant *variant, int dim);

/* Those rates are too rough to choose among a method's loops. Whether these are its usual ones. */
bool rs_variant_is_usual(const rs_variant *variant, regsum_kernel kernel);

#endif
