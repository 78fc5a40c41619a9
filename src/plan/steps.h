/* The two steps of a sum, for the calls that hold several. */
#ifndef REGSUM_PLAN_STEPS_H
#define REGSUM_PLAN_STEPS_H

#include "plan/plan.h"

typedef struct {
    /* What the caller fills in. */
    rs_request request;
    const double *target_q; /* these three are the way back, in a mutual sum */
    double *source_gradient, *source_potential;

    /* What rs_sum_prepare finds. */
    rs_survey survey;
    rs_problem problem;
    rs_choice choice;
    const rs_method *method;

    /* Sets of weights that follow the request's. The choice is made for those that there are first.
     */
    int more_sets;
    double more_heaviest[RS_MOST_SETS - 1];
} rs_sum;

/* Checks the input and chooses a variant. */
regsum_status rs_sum_prepare(regsum_plan *plan, rs_sum *sum);

/* What the method is handed. `watch` may be NULL. */
rs_task rs_sum_task(regsum_plan *plan, const rs_sum *sum, rs_watch *watch);

/* `watch` may be NULL. */
regsum_status rs_sum_run(regsum_plan *plan, const rs_sum *sum, rs_watch *watch);

/* Starts `watch` and returns it, or NULL if the plan has no callback. */
static inline rs_watch *rs_plan_watch(const regsum_plan *plan, rs_watch *watch) {
    if (!plan->progress)
        return NULL;
    rs_watch_start(watch, plan->progress, plan->progress_context);
    return watch;
}

#endif
