/* The descriptor of a sum: all that can be said of it without its particles. Methods accept or
 * decline it, the cost model prices it, and profiles are keyed by it. */
#ifndef REGSUM_METHODS_PROBLEM_H
#define REGSUM_METHODS_PROBLEM_H

#include <math.h>

#include "tiles/rules.h"

typedef struct {
    rs_physics physics;
    double tolerance;

    /* The shape. */
    size_t sources, targets;
    bool self;
    bool dense;     /* a matrix of weights */
    bool widths;    /* each particle has its own */
    int more_sets;  /* of weights, after the first */
    size_t systems; /* of a batch; 0 if it is no batch */

    /* The outputs besides the gradient, which every loop finds. */
    bool potential, hessian;

    /* What the survey finds: see rs_survey. */
    double extent;
    double flatness[3]; /* 1 - the side of the cloud's box along an axis, over its extent */
    int clumping;
    int width_classes;
    double narrowest, widest;
} rs_problem;

/* What a sum may have beyond one set of weights in free space. */
typedef enum {
    RS_LOPSIDED = 1 << 0, /* see rs_problem_is_lopsided */
    RS_DENSE = 1 << 1,
    RS_SETS = 1 << 2,
    RS_BATCH = 1 << 3,
    RS_SCREENING = 1 << 4,
    RS_BOX = 1 << 5,
    RS_WIDTHS = 1 << 6,
    RS_HESSIAN = 1 << 7
} rs_feature;

/* Before the survey. Sets beyond RS_MOST_SETS are left out, since they make further sums. */
rs_problem rs_problem_of(const rs_physics *physics, double tolerance, const rs_request *request);

/* `wanted` is as rs_outputs_wanted has it. */
void rs_problem_add_outputs(rs_problem *problem, unsigned wanted);

void rs_problem_add_survey(rs_problem *problem, const rs_survey *survey);

bool rs_problem_equal(const rs_problem *a, const rs_problem *b);

/* Its rs_feature bits. */
unsigned rs_problem_features(const rs_problem *problem);

/* REGSUM_ERROR_COMBINATION if its features are not offered together. */
regsum_status rs_problem_check(const rs_problem *problem);

/* Separate targets, with at most a block on one side. */
static inline bool rs_problem_is_lopsided(const rs_problem *problem) {
    return !problem->self && (problem->sources <= RS_BLOCK || problem->targets <= RS_BLOCK);
}

static inline size_t rs_problem_shorter_side(const rs_problem *problem) {
    return problem->sources < problem->targets ? problem->sources : problem->targets;
}

/* sqrt(sources x targets), which for a self sum is the particle count. */
static inline double rs_problem_size(const rs_problem *problem) {
    return sqrt((double)problem->sources * (double)problem->targets);
}

static inline double rs_problem_particles(const rs_problem *problem) {
    return (double)problem->sources + (problem->self ? 0 : (double)problem->targets);
}

static inline double rs_problem_pairs(const rs_problem *problem) {
    return (double)problem->sources * (double)problem->targets / (problem->self ? 2 : 1);
}

/* The width of the part of the cloud that holds most of its particles. */
static inline double rs_problem_core_width(const rs_problem *problem) {
    return problem->extent * exp2(-problem->clumping / 2.0);
}

static inline double rs_problem_eps(const rs_problem *problem) {
    return problem->widths ? problem->widest : problem->physics.kernel.eps;
}

/* 0 for the singular kernel, whatever its order. */
static inline int rs_problem_order(const rs_problem *problem) {
    return rs_problem_eps(problem) > 0 ? problem->physics.kernel.order : 0;
}

/* Roughly the distance at which z^(n+1), and so the regularization, stops mattering. */
static inline double rs_problem_far_radius(const rs_problem *problem) {
    const double error = rs_far_field_error(problem->tolerance);
    return rs_problem_eps(problem) *
           sqrt(pow(error, -1.0 / (problem->physics.kernel.order + 1)) - 1);
}

/* Nearer pairs stay in double for their series. */
static inline double rs_problem_float_gap(const rs_problem *problem) {
    return rs_problem_order(problem) ? sqrt(RS_FLOAT_SERIES_GAP2) * rs_problem_eps(problem) : 0;
}

#endif
