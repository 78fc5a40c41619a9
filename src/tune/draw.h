/* Seeded problems of every kind, for fitting the cost model and for checking it. */
#ifndef REGSUM_TUNE_DRAW_H
#define REGSUM_TUNE_DRAW_H

#include "tune/race.h"
#include "validate/cloud.h"

typedef struct {
    rs_problem problem;
    rs_cloud_kind kind;
    rs_cloud sources, targets;
    rs_track track;
} rs_drawn;

/* A problem with about `size` particles on a side. Its shape, cloud and tolerance go round with
 * `index`, and the rest is random. */
rs_drawn rs_draw(int dim, double size, size_t index, uint64_t *random);

/* Makes its clouds and opens its track. Close it whatever the status. */
regsum_status rs_drawn_open(rs_drawn *drawn, rs_tuner *tuner, uint64_t seed);
void rs_drawn_close(rs_drawn *drawn);

#endif
