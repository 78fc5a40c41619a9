/* Made-up particles for timing the kinds of sum: a cloud that fills a box, and a width for each. */
#ifndef REGSUM_TUNE_SYNTHETIC_H
#define REGSUM_TUNE_SYNTHETIC_H

#include "methods/problem.h"
#include "validate/cloud.h"

typedef enum {
    RS_ONE_WIDTH,      /* the kernel's own */
    RS_THREE_WIDTHS,   /* eps / 3, eps and 3 eps, mixed through the cloud */
    RS_SPACING_WIDTHS, /* in proportion to the local spacing, with a median of eps */
    RS_WIDTH_PATTERNS
} rs_width_pattern;

const char *rs_width_pattern_name(rs_width_pattern pattern);

/* False if no pattern has that name. */
bool rs_width_pattern_find(const char *name, rs_width_pattern *pattern);

/* Scales [-1, 1] to a length of sides[a] along each axis a for which that is not 0. */
void rs_cloud_stretch(rs_cloud *cloud, int dim, const double sides[3]);

/* The longest side of [-1, 1]^dim after that. */
double rs_stretched_extent(int dim, const double sides[3]);

/* *widths is the caller's to free, and is NULL for RS_ONE_WIDTH. */
regsum_status rs_cloud_widths(const rs_cloud *cloud, int dim, rs_width_pattern pattern, double eps,
                              double **widths);

/* Adds what a survey would find of such widths in a uniform cloud, with the kernel's eps. */
void rs_problem_add_widths(rs_problem *problem, rs_width_pattern pattern);

#endif
