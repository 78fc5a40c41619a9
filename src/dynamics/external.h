/* Outside fields: the four that are built in, and the caller's own. */
#ifndef REGSUM_DYNAMICS_EXTERNAL_H
#define REGSUM_DYNAMICS_EXTERNAL_H

#include <stdbool.h>

#include "regsum.h"

typedef struct {
    enum { RS_HARMONIC, RS_UNIFORM, RS_LOGARITHMIC, RS_NFW, RS_BUILT_IN_KINDS } kind;
    double parameter[3];
} rs_built_in_field;

/* Reads a text such as "harmonic:2". Returns what is wrong with it, as a clause, or NULL. */
const char *rs_built_in_field_parse(const char *text, int dim, rs_built_in_field *field);

/* Adds the acceleration at the point x to `acceleration`, and returns the potential there. */
double rs_built_in_field_at(const rs_built_in_field *field, int dim, const double *x,
                            double *acceleration);

/* A system's fields, which add up. */
typedef struct {
    rs_built_in_field *built_in;
    size_t built_in_count;
    regsum_external *callback; /* or NULL */
    void *context;
} rs_external;

static inline bool rs_external_is_set(const rs_external *external) {
    return external->built_in_count > 0 || external->callback;
}

/* Overwrites one output, of which the other is NULL, with the field at the system's particles. */
regsum_status rs_system_external_field(const regsum_system *system, double time,
                                       double *acceleration, double *potential);

/* Gives a new system the fields and the time of another. */
regsum_status rs_system_copy_external(regsum_system *copy, const regsum_system *original);

/* REGSUM_ERROR_ENERGY if the callback's potential is seen to change within `span` of the system's
 * time. */
regsum_status rs_system_check_steady(regsum_system *system, double span);

#endif
