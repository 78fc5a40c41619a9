/* The built-in rates, for a machine with no profile. */
#ifndef REGSUM_CHOICE_USUAL_H
#define REGSUM_CHOICE_USUAL_H

#include "choice/model.h"

typedef struct {
    const char *method; /* NULL ends a table */
    int dim;
    rs_rates rates; /* 0 for a kind of work that was not measured */
} rs_usual_row;

typedef struct {
    const char *cpu; /* that they were measured on */
    const rs_usual_row *rows;
} rs_usual_table;

/* For vectors of this many doubles. */
extern const rs_usual_table rs_usual_four_lanes, rs_usual_eight_lanes;

#endif
