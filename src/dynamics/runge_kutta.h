/* A step of a system of vortices, by its tableau. */
#ifndef REGSUM_DYNAMICS_RUNGE_KUTTA_H
#define REGSUM_DYNAMICS_RUNGE_KUTTA_H

#include "regsum.h"

/* From system->before. It needs the velocities in v, and leaves the new ones there. */
regsum_status rs_runge_kutta_step(regsum_system *system, double dt);

#endif
