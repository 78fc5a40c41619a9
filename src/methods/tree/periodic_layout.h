/* The cells that suit a box: how many lie across each period, and what an even cloud then takes. */
#ifndef REGSUM_METHODS_TREE_PERIODIC_LAYOUT_H
#define REGSUM_METHODS_TREE_PERIODIC_LAYOUT_H

#include "methods/problem.h"

typedef struct {
    double root_width, cells[3]; /* of the cells on level 0, and their number across each period */
    double levels, leaves;
    double families; /* counted as those of a plain level that take as long */
    double near_pairs;
} rs_periodic_layout;

rs_periodic_layout rs_periodic_layout_for(const rs_problem *problem, double family_work);

#endif
