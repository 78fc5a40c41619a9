/* The reference's answer to one sum, and how far another answer lies from it. */
#ifndef REGSUM_VALIDATE_ANSWER_H
#define REGSUM_VALIDATE_ANSWER_H

#include "kernels/request.h"
#include "regsum.h"

typedef struct {
    double worst; /* over the targets, |value - exact| / sum of the terms' magnitudes */
    double bound; /* what regsum.h promises for `worst` */
    double norm;  /* |values - exact| / |exact| in the 2-norm over the targets */
} rs_error;

/* An output that was not checked has errors of 0. One that is not finite has errors of NaN. */
typedef struct {
    rs_error gradient, potential;
} rs_verdict;

/* False for NaN. */
bool rs_verdict_passed(const rs_verdict *verdict);

double rs_gradient_bound(int order, double tolerance);
double rs_potential_bound(double tolerance);

typedef struct rs_answer rs_answer;

/* Runs the reference at `samples` targets spread from the first to the last, or at all if there are
 * no more than that. The request's input is borrowed until the answer is destroyed, and its outputs
 * are not used. The kernel must be valid. NULL if memory runs out. */
rs_answer *rs_answer_create(regsum_kernel kernel, const rs_request *request, size_t samples);

typedef enum { RS_CALL_SUM, RS_CALL_BATCH, RS_CALL_SETS, RS_CALL_VORTEX } rs_call;

/* The same for a call that holds `count` sums, with `samples` for each. The request is the first's,
 * and the others follow it in the arrays. Vortices are one sum, whose q holds the strengths and
 * whose gradient is the velocity. */
rs_answer *rs_answer_create_for(regsum_kernel kernel, const rs_request *request, rs_call call,
                                size_t count, size_t samples);

void rs_answer_destroy(rs_answer *answer);

/* Judges outputs that the caller computed; either may be NULL. Every target must be finite, sampled
 * or not. */
rs_verdict rs_answer_judge(const rs_answer *answer, double tolerance, const double *gradient,
                           const double *potential);

/* Each has its own loops in a variant, so each can be wrong alone. */
typedef enum { RS_CHECK_GRADIENT = 1, RS_CHECK_POTENTIAL = 2, RS_CHECK_BOTH = 3 } rs_check_outputs;

/* rs_plan_run, or a test's stand-in for it. */
typedef regsum_status rs_sum_function(regsum_plan *plan, const rs_request *request);

/* Makes the answer's call with the plan, a single sum by way of `sum`, and judges it at the plan's
 * tolerance. The status says whether it ran; if it did not, the verdict fails too. Vortices have no
 * potential to check. */
regsum_status rs_answer_check(const rs_answer *answer, regsum_plan *plan, rs_sum_function *sum,
                              rs_check_outputs outputs, rs_verdict *verdict);

#endif
