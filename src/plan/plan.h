/* A plan, as the rest of the library and the programs see it. */
#ifndef REGSUM_SUM_PLAN_H
#define REGSUM_SUM_PLAN_H

#include "choice/choice.h"
#include "kernels/request.h"
#include "kernels/series.h"
#include "methods/task.h"

#define RS_MAX_PARTICLES ((size_t)1 << 31)

struct regsum_plan {
    regsum_kernel kernel;
    rs_series series;
    double tolerance;
    int threads;             /* the caller's limit, or 0 */
    bool exact_threads;      /* for timing: start `threads` threads even where they do not pay */
    const rs_variant *named; /* NULL for auto */
    rs_profile *profile;
    rs_choice last;  /* what the last sum ran, and on how many threads */
    rs_meter *meter; /* for the benchmark, or NULL */
    regsum_progress *progress;
    void *progress_context;

    /* Read once, when the plan is created. */
    bool overridden;            /* $REGSUM_VARIANT is set */
    const rs_variant *override; /* what it names, or NULL if that is unknown */
    int allowed_threads;

    double far_radius[2]; /* over eps: at full accuracy, and at the tolerance */
    rs_tiny_rule tiny;
    rs_memo *memo, memo_storage; /* through a pointer, so that a const plan can remember */
    rs_buffer memory[RS_MOST_METHODS][RS_METHOD_BUFFERS];
};

/* The plan's own buffers are the row of `memory` after the last method's. */
typedef enum { RS_BUFFER_RESULTS, RS_BUFFER_VORTEX } rs_plan_buffer_use;

static inline rs_buffer *rs_plan_buffer(regsum_plan *plan, rs_plan_buffer_use use) {
    return &plan->memory[RS_MOST_METHODS - 1][use];
}

typedef enum {
    RS_CHOSEN_BY_NAME,
    RS_CHOSEN_BY_ENVIRONMENT,
    RS_CHOSEN_BY_PROFILE,
    RS_CHOSEN_BY_DEFAULT
} rs_chosen_by;

/* The plan frees the profile that it had, and owns this one, which may be NULL. */
void rs_plan_take_profile(regsum_plan *plan, rs_profile *profile);

/* What the plan would run for these counts and this extent, with every thread limit applied. */
regsum_status rs_plan_choose(const regsum_plan *plan, const rs_problem *problem, rs_choice *choice,
                             rs_chosen_by *chosen_by);

/* Whether `auto` takes the tiny rule's variant. */
static inline bool rs_plan_is_tiny(const regsum_plan *plan, const rs_problem *problem) {
    return !problem->dense && !problem->more_sets && problem->sources <= plan->tiny.most &&
           problem->targets <= plan->tiny.most;
}

/* Checks the request's input, and describes it. */
regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem);

/* Checks the request's input, and measures it. */
regsum_status rs_plan_survey(const regsum_plan *plan, const rs_request *request, rs_survey *survey);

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
