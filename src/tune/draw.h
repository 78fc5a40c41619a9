/* Seeded problems of every kind, for fitting the cost model and for checking it. */
#ifndef REGSUM_TUNE_DRAW_H
#define REGSUM_TUNE_DRAW_H

#include "tune/race.h"
#include "tune/synthetic.h"

typedef struct {
    rs_problem problem;
    rs_cloud_kind kind;
    rs_width_pattern widths;
    /* Set by rs_drawn_create. */
    rs_cloud sources, targets;
    double *eps, *target_eps;
    rs_request request;
    rs_track track;
} rs_drawn;

/* A problem with about `size` particles on a side. Its shape, cloud and tolerance go round with
 * `index`, and the rest is random. */
rs_drawn rs_draw(int dim, double size, size_t index, uint64_t *random);

/* The same, with screening, a box, widths or a Hessian as `index` goes round. */
rs_drawn rs_draw_other_kind(int dim, double size, size_t index, uint64_t *random);

/* Makes its particles, which fill the box if there is one. Close it whatever the status. */
regsum_status rs_drawn_create(rs_drawn *drawn, uint64_t seed);

/* The same, and opens its track. */
regsum_status rs_drawn_open(rs_drawn *drawn, rs_tuner *tuner, uint64_t seed);
void rs_drawn_close(rs_drawn *drawn);

#endif
