/* The reference's answer to one sum, and how far another answer lies from it. */
#ifndef REGSUM_VALIDATE_ANSWER_H
#define REGSUM_VALIDATE_ANSWER_H

#include "kernels/physics.h"
#include "kernels/request.h"
#include "regsum.h"

typedef struct {
    double worst; /* over the targets, |value - exact| / sum of the terms' magnitudes */
    double bound; /* what regsum.h promises for `worst` */
    double norm;  /* |values - exact| / |exact| in the 2-norm over the targets */
} rs_error;

/* An output that was not checked has errors of 0. One that is not finite has errors of NaN. */
typedef struct {
    rs_error gradient, potential, hessian;
} rs_verdict;

/* False for NaN. */
bool rs_verdict_passed(const rs_verdict *verdict);

double rs_gradient_bound(int order, double tolerance);
double rs_potential_bound(double tolerance);

/* A bit for each regsum_quantity. Each has its own loops in a variant, so each can be wrong alone.
 * A velocity goes alone, and is judged as the gradient is. */
typedef enum {
    RS_CHECK_POTENTIAL = 1 << REGSUM_POTENTIAL,
    RS_CHECK_GRADIENT = 1 << REGSUM_GRADIENT,
    RS_CHECK_HESSIAN = 1 << REGSUM_HESSIAN,
    RS_CHECK_VELOCITY = 1 << REGSUM_VELOCITY,
    RS_CHECK_BOTH = RS_CHECK_POTENTIAL | RS_CHECK_GRADIENT,
    RS_CHECK_ALL = RS_CHECK_BOTH | RS_CHECK_HESSIAN
} rs_check_outputs;

typedef struct rs_answer rs_answer;

/* Runs the reference at `samples` targets of each system and set, spread from the first to the
 * last, or at all if there are no more than that. The request's input is borrowed until the answer
 * is destroyed, and its outputs are not used. The physics must be valid. NULL if memory runs out.
 *
 * The answer always has the gradient and the potential, unless `outputs` asks for the velocity.
 * Then q holds the strengths as regsum_vortex_velocity takes them, and there are no sets.
 *
 * A term in a box takes a thousand times as long as a plain one. A weight of 0 takes no time. */
rs_answer *rs_answer_create_in(const rs_physics *physics, const rs_request *request,
                               rs_check_outputs outputs, size_t samples);

/* The same for the gradient and potential in free space. */
rs_answer *rs_answer_create(regsum_kernel kernel, const rs_request *request, size_t samples);

typedef enum { RS_CALL_SUM, RS_CALL_BATCH, RS_CALL_SETS, RS_CALL_VORTEX } rs_call;

/* The same for a call that holds `count` sums, of which the request is the first. */
rs_answer *rs_answer_create_for(regsum_kernel kernel, const rs_request *request, rs_call call,
                                size_t count, size_t samples);

void rs_answer_destroy(rs_answer *answer);

/* Judges outputs that the caller computed; any may be NULL. Every target must be finite, sampled or
 * not. The Hessian is held to the bound that every variant keeps. */
rs_verdict rs_answer_judge_outputs(const rs_answer *answer, double tolerance, rs_outputs outputs);

/* The same without a Hessian. */
rs_verdict rs_answer_judge(const rs_answer *answer, double tolerance, const double *gradient,
                           const double *potential);

/* rs_plan_run, or a test's stand-in for it. */
typedef regsum_status rs_sum_function(regsum_plan *plan, const rs_request *request);

/* Does the answer's sum with the plan, and judges it by the bounds of the plan's tolerance and of
 * the variant that ran. Batches, sets and vortices go by their own public calls where those serve,
 * and all else by `sum`. The status says whether it ran; if it did not, the verdict fails too. */
regsum_status rs_answer_check(const rs_answer *answer, regsum_plan *plan, rs_sum_function *sum,
                              rs_check_outputs outputs, rs_verdict *verdict);

#endif
