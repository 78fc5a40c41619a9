/* A plan, as the rest of the library and the programs see it. */
#ifndef REGSUM_SUM_PLAN_H
#define REGSUM_SUM_PLAN_H

#include "kernels/request.h"
#include "kernels/series.h"
#include "profile/profile.h"
#include "sum/choice.h"
#include "sum/pack.h"
#include "tree/tree.h"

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

    /* Read once, when the plan is created. */
    bool overridden;            /* $REGSUM_VARIANT is set */
    const rs_variant *override; /* what it names, or NULL if that is unknown */
    int allowed_threads;
    size_t block_tiles;

    double far_radius[2];                 /* over eps: at full accuracy, and at the tolerance */
    const rs_variant *few_bodies_variant; /* what auto calls a sum of few bodies */
    rs_packed packed[2];
    rs_tree_memory tree_memory;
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

/* A sum at separate targets, of weights `target_q`, that also overwrites the field which they make
 * at the sources, for one evaluation of each pair. Either output may be NULL. */
regsum_status rs_plan_run_mutual(regsum_plan *plan, const rs_request *request,
                                 const double *target_q, double *source_gradient,
                                 double *source_potential);

/* The variant that the plan or the environment names, or NULL if the choice is left to auto. */
regsum_status rs_plan_forced_variant(const regsum_plan *plan, const rs_variant **variant);

/* The most threads that the plan may start here and now. */
int rs_plan_thread_limit(const regsum_plan *plan);

#endif
