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

/* The self sum on which the tree gains as much. It costs sources + targets where a direct sum costs
 * their product, and separate targets cannot take each pair once. */
static inline double rs_tree_size(const rs_problem *problem) {
    const double sources = (double)problem->sources;
    const double targets = (double)problem->targets;
    return problem->self ? sources : 3 * sources * targets / (sources + targets);
}

/* The built-in rule, for a machine with no profile. */
rs_choice rs_default_choice(const rs_problem *problem);

/* The most threads that a problem of this size can feed. */
int rs_default_threads(const rs_problem *problem);

#endif
