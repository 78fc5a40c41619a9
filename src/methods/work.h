/* What a sum takes, counted. Each kind of work has a rate on a machine (choice/model.h), and the
 * sum's time is the total of the amounts times their rates. */
#ifndef REGSUM_METHODS_WORK_H
#define REGSUM_METHODS_WORK_H

#include "kernels/tile.h"
#include "methods/problem.h"

/* A profile stores the rates in this order. */
typedef enum {
    RS_WORK_CALL,
    RS_WORK_PARTICLE,    /* checked, packed and unpacked */
    RS_WORK_SORT,        /* a particle, in one halving */
    RS_WORK_TILE_PAIR,   /* looked at, to choose its loop */
    RS_WORK_PAIR,        /* in double, at order 0 and for one side */
    RS_WORK_FLOAT_PAIR,  /* the same in float, where what follows counts half */
    RS_WORK_REACTION,    /* a pair's other side */
    RS_WORK_GUARD,       /* a pair that may be too near for an estimate */
    RS_WORK_SERIES,      /* a pair that needs one */
    RS_WORK_TERM,        /* a multiply in a series */
    RS_WORK_LOOP,        /* a series that is not unrolled */
    RS_WORK_COEFFICIENT, /* of an expansion, for one particle */
    RS_WORK_TRANSLATION, /* a multiply between expansions */
    RS_WORK_TEAM,        /* starting the threads once, for each doubling of their number */
    RS_WORK_KINDS
} rs_work_kind;

typedef struct {
    double of[RS_WORK_KINDS];
    double jobs;        /* the most threads that it can feed */
    bool serial_passes; /* one thread does the particles and the sort */
} rs_work;

/* Some pairs, and the shares of them that are in double, need a series in each precision, and lie
 * in tiles that touch. */
typedef struct {
    double count;
    double in_double, double_series, float_series, touching;
    bool mutual; /* both sides receive */
} rs_pair_mix;

void rs_work_add_pairs(rs_work *work, const rs_problem *problem, rs_radial radial, rs_pair_mix mix);

/* One start of a team that shares these particles, whose cache lines must cross between cores. */
static inline double rs_team_starts(double particles) {
    return 1 + particles / 256;
}

/* Of all pairs of boxes in the cloud, `side` of its widths wide, the share that is less than `gap`
 * apart. */
double rs_share_within(const rs_problem *problem, double side, double gap);

#endif
