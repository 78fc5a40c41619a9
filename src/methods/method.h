/* A method is one way to do a whole sum. Each has a folder here, and rows in variants/variants.c,
 * which is the only other place that names it. All other code asks for its traits. */
#ifndef REGSUM_METHODS_METHOD_H
#define REGSUM_METHODS_METHOD_H

#include "base/buffer.h"
#include "kernels/isa.h"
#include "methods/work.h"

typedef struct rs_task rs_task;

typedef enum {
    RS_TOLERANCE_IGNORED, /* it is always at full accuracy */
    RS_TOLERANCE_USED,    /* it is faster with one */
    RS_TOLERANCE_NEEDED
} rs_tolerance_use;

typedef struct {
    const char *name;
    const char *summary; /* what it does, to follow "which" in a sentence */

    /* As rs_feature bits. It declines a sum that has any feature but these, or lacks one that it
     * needs. Sets and batches are the exceptions: the plan takes them apart for it. */
    unsigned supports, needs;
    bool (*within_limits)(const rs_problem *problem); /* may be NULL; false declines too */

    rs_tolerance_use tolerance;
    double least_useful_tolerance; /* below it, it does the work of a plainer method */
    bool is_reference;             /* what the others are checked against, on one thread */
    bool is_hierarchical;          /* it takes O(N) time, where the direct methods take N^2 */
    bool is_fallback;              /* its variants carry the sums that it declines to a stand-in */
    bool sorts;                    /* and so has far fields, on a cloud that is large enough */
    bool works_in_place; /* on the caller's arrays, which it checks itself: it needs no survey */

    /* What it would take with these loops. The work comes with one call and one job. */
    void (*count_work)(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                       rs_work *work);

    /* If memory runs out it has written nothing. */
    regsum_status (*run)(const rs_task *task);

    /* May be NULL. The same with no units, threads or memory to set up, for sums in free space that
     * take microseconds at most. It is an rs_small_loop, for any counts. */
    regsum_status (*run_tiny)(const rs_isa *isa, const rs_series *series,
                              const rs_request *request);

    /* May be NULL. Takes what later plans can use out of the memory of one that is destroyed. */
    void (*hand_on)(rs_buffer *memory);
} rs_method;

static inline bool rs_method_accepts(const rs_method *method, const rs_problem *problem) {
    const unsigned features = rs_problem_features(problem);
    return !(features & ~(method->supports | RS_SETS | RS_BATCH)) &&
           (features & method->needs) == method->needs &&
           (!method->within_limits || method->within_limits(problem));
}

/* The most sets that it takes in one pass. Widths and Hessians fill the layers that further sets
 * would have (kernels/tile.h). */
static inline int rs_method_sets_at_once(const rs_method *method, const rs_problem *problem) {
    return method->supports & RS_SETS && !problem->widths && !problem->hessian ? RS_MOST_SETS : 1;
}

/* Whether it takes all the systems of a batch in one pass. */
static inline bool rs_method_takes_batch(const rs_method *method, const rs_problem *problem) {
    return method->supports & RS_BATCH && rs_method_accepts(method, problem) && problem->self &&
           !problem->more_sets && problem->sources <= RS_SMALL_MOST;
}

#endif
