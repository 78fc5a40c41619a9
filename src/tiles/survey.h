/* The one look at a sum's input: is it finite, and how large is it? */
#ifndef REGSUM_TILES_SURVEY_H
#define REGSUM_TILES_SURVEY_H

#include "kernels/request.h"
#include "kernels/summary.h"

/* The most distinct widths that are told apart. */
enum { RS_MOST_WIDTH_CLASSES = 4 };

/* Of sources and targets. All zeros if the particles have none of their own. */
typedef struct {
    double narrowest, widest;
    int classes; /* distinct values, or RS_MOST_WIDTH_CLASSES + 1 if there are more */
    double values[RS_MOST_WIDTH_CLASSES]; /* rising */
} rs_width_survey;

typedef struct {
    rs_box box; /* around sources and targets; along a periodic axis, the period about 0 */
    /* 0 for a cloud that fills its box, and 2 more for each halving of its typical distance. */
    int clumping;
    /* The largest |weight| of each set. In a batch, or with more sets, the first is that of all. */
    double heaviest[RS_MOST_SETS];
    rs_width_survey widths;
} rs_survey;

/* Of every system and set. */
regsum_status rs_survey_request(const rs_request *request, const rs_physics *physics, int threads,
                                rs_survey *survey);

/* Adds the survey of other particles, whose share of them all is `share`. */
void rs_survey_merge(rs_survey *survey, const rs_survey *other, double share);

/* The largest magnitude of a coordinate. */
double rs_box_largest(const rs_box *box);

#endif
