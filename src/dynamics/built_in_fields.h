/* The outside fields that have names. include/regsum.h gives their potentials. */
#ifndef REGSUM_DYNAMICS_BUILT_IN_FIELDS_H
#define REGSUM_DYNAMICS_BUILT_IN_FIELDS_H

#include <stdbool.h>

typedef struct {
    enum { RS_HARMONIC, RS_UNIFORM, RS_LOGARITHMIC, RS_NFW, RS_BUILT_IN_KINDS } kind;
    double parameter[3];
} rs_built_in_field;

/* Reads a text such as "harmonic:2". Returns what is wrong with it, as a clause, or NULL. */
const char *rs_built_in_field_parse(const char *text, int dim, rs_built_in_field *field);

/* Adds the acceleration at the point x to `acceleration`, and returns the potential there. */
double rs_built_in_field_at(const rs_built_in_field *field, int dim, const double *x,
                            double *acceleration);

/* Whether the acceleration is the same at every image of a point, in a box with these periods. */
bool rs_built_in_field_is_periodic(const rs_built_in_field *field, const double box[3]);

#endif
