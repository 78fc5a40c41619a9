/* Holding a system to one variant. */
#ifndef REGSUM_DYNAMICS_PIN_H
#define REGSUM_DYNAMICS_PIN_H

#include "regsum.h"

/* Asks auto once, and names its answer in the system's plan, with the profile's threads if it came
 * from there. The bits then depend on neither where the particles go nor a later profile. For every
 * rank. */
regsum_status rs_system_pin_variant(regsum_system *system);

#endif
