/* What `auto` chooses from, and what it chooses. */
#ifndef REGSUM_SUM_CHOICE_H
#define REGSUM_SUM_CHOICE_H

#include "kernels/few_bodies.h"
#include "variants/variants.h"

typedef struct {
    const rs_variant *variant;
    int threads; /* the most that pay; the plan's and the machine's limits apply on top */
} rs_choice;

/* Such a sum is over before a profile could be searched, so `auto` has one variant for them all. */
static inline bool rs_problem_is_tiny(const rs_problem *problem) {
    return problem->self && !problem->dense && problem->sources <= RS_FEW_BODIES;
}

/* What must pass the tree's crossover: the size of the self sum that has as many pairs. */
double rs_tree_size(const rs_problem *problem);

/* The built-in rule, for a machine with no profile. */
rs_choice rs_default_choice(const rs_problem *problem);

/* The most threads that a problem of this size can feed. */
int rs_default_threads(const rs_problem *problem);

#endif
