/* What `auto` takes: a profile's entry for the very problem, or else what the model says is
 * fastest. */
#ifndef REGSUM_CHOICE_CHOICE_H
#define REGSUM_CHOICE_CHOICE_H

#include "choice/profile/profile.h"

typedef struct {
    rs_choice choice;
    double seconds;        /* that the model predicts on one thread */
    bool by_profile;       /* its rates decided, or else */
    const rs_entry *entry; /* this entry of it did */
} rs_decision;

/* `profile` may be NULL. With a `named` variant, only the threads are left to decide. The variant
 * does not depend on how many threads there are, so neither do the bits. Allocates nothing. */
rs_decision rs_decide(const rs_profile *profile, const rs_problem *problem,
                      const rs_variant *named);

typedef struct {
    const rs_variant *variant;
    double seconds;
} rs_forecast;

/* By the rates alone, the fastest variant of each method that competes, from plain to elaborate. If
 * `direct_only`, of those that are not hierarchical. Returns their number. */
size_t rs_forecast_methods(const rs_profile *profile, const rs_problem *problem, bool direct_only,
                           rs_forecast forecasts[RS_MOST_METHODS]);

/* The fastest of those, as the profile's races correct them. */
const rs_variant *rs_fastest(const rs_profile *profile, const rs_problem *problem,
                             bool direct_only);

/* False if it cannot serve the problem, or would only do the work of a plainer variant. */
bool rs_variant_competes(const rs_variant *variant, const rs_problem *problem);

/* Whether a tree with no far field would be a tile loop under another name. */
bool rs_tree_needs_far_field(const rs_problem *problem);

/* Whether the variant is such a tree, by the model. */
bool rs_is_only_tiles(const rs_variant *variant, const rs_problem *problem);

/* Whether it hands the problem to the tree or the reference, which are variants themselves. */
bool rs_has_no_loops_for(const rs_variant *variant, const rs_problem *problem);

static inline rs_choice rs_default_choice(const rs_problem *problem) {
    return rs_decide(NULL, problem, NULL).choice;
}

/* The last few decisions, for a caller who repeats a sum or takes turns among shapes. */
enum { RS_MEMO_SIZE = 8 };
typedef struct {
    struct {
        rs_problem problem;
        const rs_variant *named;
        rs_decision decision;
    } kept[RS_MEMO_SIZE];
    size_t oldest;
} rs_memo;

const rs_decision *rs_decide_once(rs_memo *memo, const rs_profile *profile,
                                  const rs_problem *problem, const rs_variant *named);

/* Whether the decision is the same for any extent, so that no survey need come before it. */
bool rs_decides_unseen(const rs_profile *profile, const rs_problem *problem);

/* Sums that are over before anything could be decided, and what `auto` takes for them. */
typedef struct {
    size_t most; /* particles on a side */
    const rs_variant *scalar, *vector;
} rs_tiny_rule;

rs_tiny_rule rs_tiny_rule_for(const rs_profile *profile, regsum_kernel kernel);

static inline const rs_variant *rs_tiny_variant(const rs_tiny_rule *rule, size_t sources,
                                                size_t targets) {
    enum { MOST_SCALAR_TERMS = 4 };
    return sources * targets <= MOST_SCALAR_TERMS ? rule->scalar : rule->vector;
}

#endif
