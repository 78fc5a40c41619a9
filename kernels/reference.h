/* The scalar reference that every variant is checked and timed against. */
#ifndef REGSUM_KERNELS_REFERENCE_H
#define REGSUM_KERNELS_REFERENCE_H

#include "kernels/exact/term.h"

/* G'(r) / r, so that grad G(x) = x times this. Needs r2 > 0 or eps > 0. */
double rs_reference_slope(const rs_series *series, double r2);

/* G(r). Needs r2 > 0 or eps > 0. */
double rs_reference_value(const rs_series *series, double r2);

/* Roughly the time of one term, in plain ones. `is_general` if it has widths or a Hessian. */
static inline size_t rs_reference_term_cost(const rs_physics *physics, bool is_general) {
    return rs_periodic_axes(physics->box) ? 2000 : is_general || physics->screening > 0 ? 80 : 1;
}

void rs_reference_sum(const rs_series *series, const rs_request *request);

/* The same for the targets from `first` to before `end` alone. */
void rs_reference_sum_between(const rs_series *series, const rs_request *request, size_t first,
                              size_t end);

/* Of one system and one set. Nothing is written to the request's outputs, and the Hessian is found
 * only if it has one. */
rs_field rs_reference_field(const rs_series *series, const rs_request *request, size_t target);

#endif
