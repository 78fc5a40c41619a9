/* A plan, as the rest of the library and the programs see it. */
#ifndef REGSUM_SUM_PLAN_H
#define REGSUM_SUM_PLAN_H

#include "kernels/request.h"
#include "kernels/series.h"
#include "profile/profile.h"
#include "sum/choice.h"

struct regsum_plan {
    regsum_kernel kernel;
    rs_series series;
    double tolerance;
    int threads;             /* the caller's limit, or 0 */
    bool exact_threads;      /* for timing: start `threads` threads even where they do not pay */
    const rs_variant *named; /* NULL for auto */
    rs_profile *profile;
    rs_choice last;         /* what the last sum ran, and on how many threads */
    double last_multiplies; /* multiplies and FMAs in its pair loops; one in float counts half */
};

typedef enum {
    RS_CHOSEN_BY_NAME,
    RS_CHOSEN_BY_ENVIRONMENT,
    RS_CHOSEN_BY_PROFILE,
    RS_CHOSEN_BY_DEFAULT
} rs_chosen_by;

/* What the plan would run for these counts and this extent, with every thread limit applied. */
regsum_status rs_plan_choose(const regsum_plan *plan, const rs_problem *problem, rs_choice *choice,
                             rs_chosen_by *chosen_by);

/* Checks the request's input, and describes it. */
regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem);

/* What regsum_sum, regsum_sum_at and regsum_sum_weighted all come to. */
regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request);

#endif
