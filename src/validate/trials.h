/* The sums that validation tries when it is given none: clouds, kernels and kinds of sum in turn.
 */
#ifndef REGSUM_VALIDATE_TRIALS_H
#define REGSUM_VALIDATE_TRIALS_H

#include "validate/answer.h"

/* Each size of trial leaves out the methods that have nothing more to show at it. */
typedef enum {
    RS_FOR_ALL,
    RS_FOR_FAST, /* all but the reference */
    RS_FOR_SORTED,
    RS_FOR_APPROXIMATE,
    RS_FOR_HIERARCHICAL
} rs_entrants;

typedef struct {
    rs_physics physics;
    rs_request request;
    rs_check_outputs outputs; /* all that are checked */
    size_t samples;
    rs_entrants who;
    const char *cloud;
    double done; /* the share of all trials that came before it */
} rs_trial;

/* Zeros and NULLs give a range of each. Lengths are in each cloud's own unit. */
typedef struct {
    int dim;
    const int *order;
    const double *eps, *screening, *box;
    bool hessian;          /* only sums with one */
    size_t most_particles; /* cuts the clouds down */
    bool few_boxes;        /* a box's set-up takes as long, however few the particles */
} rs_trial_range;

typedef regsum_status rs_trial_function(void *context, const rs_trial *trial);

/* Stops at the first status that is not REGSUM_OK. */
regsum_status rs_trials_visit(const rs_trial_range *range, rs_trial_function *visit, void *context);

/* Which of RS_SCREENING, RS_BOX, RS_WIDTHS and RS_HESSIAN it has. */
unsigned rs_trial_kinds(const rs_trial *trial);

/* "self", "targets", "dense", "batch", "sets" or "vortex" */
const char *rs_trial_shape(const rs_trial *trial);

#endif
