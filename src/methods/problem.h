/* What can be said of a sum without its particles. */
#ifndef REGSUM_METHODS_PROBLEM_H
#define REGSUM_METHODS_PROBLEM_H

#include <math.h>

#include "regsum.h"
#include "tiles/rules.h"

typedef struct {
    regsum_kernel kernel;
    double tolerance;
    size_t sources, targets;
    bool self;
    double extent; /* the longest side of the box around all the points */
    bool dense;
    int clumping;  /* as rs_survey has it */
    int more_sets; /* of weights, after the first */
} rs_problem;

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

/* 0 for the singular kernel, whatever its order. */
static inline int rs_problem_order(const rs_problem *problem) {
    return problem->kernel.eps > 0 ? problem->kernel.order : 0;
}

/* Roughly the distance at which z^(n+1), and so the regularization, stops mattering. */
static inline double rs_problem_far_radius(const rs_problem *problem) {
    const double error = rs_far_field_error(problem->tolerance);
    return problem->kernel.eps * sqrt(pow(error, -1.0 / (problem->kernel.order + 1)) - 1);
}

/* Nearer pairs stay in double for their series. */
static inline double rs_problem_float_gap(const rs_problem *problem) {
    return rs_problem_order(problem) ? sqrt(RS_FLOAT_SERIES_GAP2) * problem->kernel.eps : 0;
}

#endif
