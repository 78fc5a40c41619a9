/* A plan, as the rest of the library and the programs see it. */
#ifndef REGSUM_PLAN_PLAN_H
#define REGSUM_PLAN_PLAN_H

#include "choice/choice.h"
#include "methods/task.h"

#define RS_MAX_PARTICLES ((size_t)1 << 31)

struct regsum_plan {
    /* The caller's settings. */
    rs_physics physics;
    double tolerance;
    int threads;             /* a limit, or 0 */
    bool exact_threads;      /* for timing: start `threads` threads even where they do not pay */
    const rs_variant *named; /* NULL for auto */
    rs_meter *meter;         /* for the benchmark, or NULL */
    regsum_progress *progress;
    void *progress_context;

    /* Read once, when the plan is created. */
    bool overridden;            /* $REGSUM_VARIANT is set */
    const rs_variant *override; /* what it names, or NULL if that is unknown */
    int allowed_threads;
    rs_profile *profile;

    /* What follows from those. */
    rs_series series;
    rs_screened_series screened[2]; /* singular and regularized; unset with no screening */
    rs_tiny_rule tiny;

    rs_choice last;              /* what the last sum ran, and on how many threads */
    rs_memo *memo, memo_storage; /* through a pointer, so that a const plan can remember */
    rs_buffer memory[RS_MOST_METHODS][RS_METHOD_BUFFERS];
};

/* The plan's own buffers are the row of `memory` after the last method's. */
typedef enum { RS_BUFFER_RESULTS, RS_BUFFER_VORTEX, RS_BUFFER_GRADIENTS } rs_plan_buffer_use;

static inline rs_buffer *rs_plan_buffer(regsum_plan *plan, rs_plan_buffer_use use) {
    return &plan->memory[RS_MOST_METHODS - 1][use];
}

/* regsum_plan_create, with a box and screening. */
regsum_status rs_plan_create_for(regsum_plan **plan, const rs_physics *physics);

/* A new plan with every setting of this one but its kernel. On failure *copy is NULL. */
regsum_status rs_plan_copy(regsum_plan **copy, const regsum_plan *plan, regsum_kernel kernel);

/* The plan frees the profile that it had, and owns this one, which may be NULL. */
void rs_plan_take_profile(regsum_plan *plan, rs_profile *profile);

/* The variant that the plan or the environment names, or NULL if the choice is left to auto. */
regsum_status rs_plan_forced_variant(const regsum_plan *plan, const rs_variant **variant);

/* The most threads that the plan may start here and now. */
int rs_plan_thread_limit(const regsum_plan *plan);

/* ---- The steps of every sum (sum.c) -------------------------------------------------------- */

/* Its pointers and counts alone. */
regsum_status rs_plan_check_arguments(const regsum_plan *plan, const rs_request *request);

/* Checks the request's input, and measures it. */
regsum_status rs_plan_survey(const regsum_plan *plan, const rs_request *request, rs_survey *survey);

/* The same, and describes it. */
regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem);

typedef enum {
    RS_CHOSEN_BY_NAME,
    RS_CHOSEN_BY_ENVIRONMENT,
    RS_CHOSEN_BY_PROFILE,
    RS_CHOSEN_BY_DEFAULT
} rs_chosen_by;

/* What `auto` takes for a sum that is over before the model could be asked, or NULL. */
const rs_variant *rs_plan_tiny_variant(const regsum_plan *plan, const rs_problem *problem);

/* What the plan would run, with every thread limit applied. */
regsum_status rs_plan_choose(const regsum_plan *plan, const rs_problem *problem, rs_choice *choice,
                             rs_chosen_by *chosen_by);

/* Completes a task whose problem and survey are set, but for its arrays and its watch. Returns the
 * method that takes it. */
const rs_method *rs_plan_fill_task(regsum_plan *plan, rs_choice choice, rs_task *task);

/* Starts `watch` and returns it, or NULL if the plan has no callback. */
rs_watch *rs_plan_watch(const regsum_plan *plan, rs_watch *watch);

/* All the steps. Every public sum comes to this. */
regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request);

/* Sets the request's outputs from those of a public call, and *velocity to the vortices', or NULL.
 */
regsum_status rs_request_take_outputs(rs_request *request, size_t count,
                                      const regsum_output *outputs, double **velocity);

#endif
