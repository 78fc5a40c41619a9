/* A system's outside fields: those that are built in, and the caller's own. */
#ifndef REGSUM_DYNAMICS_EXTERNAL_H
#define REGSUM_DYNAMICS_EXTERNAL_H

#include "dynamics/system.h"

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
