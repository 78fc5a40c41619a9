/* What `auto` chooses from, and what it chooses. */
#ifndef REGSUM_SUM_CHOICE_H
#define REGSUM_SUM_CHOICE_H

#include "variants/variants.h"

typedef struct {
    const rs_variant *variant;
    int threads; /* the most that pay; the plan's and the machine's limits apply on top */
} rs_choice;

/* Sums that are over before a profile could be searched, and what `auto` takes for them. */
typedef struct {
    size_t most; /* particles on a side */
    const rs_variant *scalar, *vector;
} rs_tiny_rule;

rs_tiny_rule rs_tiny_rule_for(regsum_kernel kernel);

static inline const rs_variant *rs_tiny_variant(const rs_tiny_rule *rule, size_t sources,
                                                size_t targets) {
    enum { MOST_SCALAR_TERMS = 4 };
    return sources * targets <= MOST_SCALAR_TERMS ? rule->scalar : rule->vector;
}

/* Whether `auto` takes the small method, whatever the profile and the extent: for a tiny sum, and
 * for one with so short a side that tiling the long one would cost more than its pairs. */
bool rs_problem_is_small(const rs_problem *problem);

/* What must pass the tree's crossover: the size of the self sum that has as many pairs. */
double rs_tree_size(const rs_problem *problem);

/* The built-in rule, for a machine with no profile. */
rs_choice rs_default_choice(const rs_problem *problem);

/* The same for several sets of weights, which only tiles share. */
const rs_variant *rs_default_for_sets(const rs_problem *problem);

/* The most threads that a problem of this size can feed. */
int rs_default_threads(const rs_problem *problem);

#endif
