/* What `auto` chooses from, and what it chooses. */
#ifndef REGSUM_SUM_CHOICE_H
#define REGSUM_SUM_CHOICE_H

#include "kernels/few_bodies.h"
#include "kernels/variants.h"

typedef struct {
    regsum_kernel kernel;
    double tolerance;
    size_t sources, targets;
    bool self;
    double extent; /* the longest side of the box around all the points */
} rs_problem;

typedef struct {
    const rs_variant *variant;
    int threads; /* the most that pay; the plan's and the machine's limits apply on top */
} rs_choice;

/* Every variant but the reference sums these alike, so there is nothing to choose. */
static inline bool rs_problem_is_few_bodies(const rs_problem *problem) {
    return problem->self && problem->sources <= RS_FEW_BODIES;
}

/* Such a sum streams its long side past the short one, unsorted, whatever the variant. */
bool rs_problem_is_lopsided(const rs_problem *problem);

/* What must pass the tree's crossover: the size of the self sum that has as many pairs. */
double rs_tree_size(const rs_problem *problem);

/* The built-in rule, for a machine with no profile. */
rs_choice rs_default_choice(const rs_problem *problem);

/* The most threads that a problem of this size can feed. */
int rs_default_threads(const rs_problem *problem);

#endif
