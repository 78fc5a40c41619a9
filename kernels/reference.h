/* The scalar reference that every variant is checked and timed against. */
#ifndef REGSUM_KERNELS_REFERENCE_H
#define REGSUM_KERNELS_REFERENCE_H

#include "kernels/request.h"
#include "kernels/series.h"

/* G'(r) / r, so that grad G(x) = x times this. Needs r2 > 0 or eps > 0. */
double rs_reference_slope(const rs_series *series, double r2);

/* G(r). Needs r2 > 0 or eps > 0. */
double rs_reference_value(const rs_series *series, double r2);

void rs_reference_sum(const rs_series *series, const rs_request *request);

/* The same for the targets from `first` to before `end` alone. */
void rs_reference_sum_between(const rs_series *series, const rs_request *request, size_t first,
                              size_t end);

/* One target's field, with the scales that its errors are measured in. */
typedef struct {
    double gradient[3];
    double potential;
    double gradient_scale;  /* sum of |q| |grad G| */
    double potential_scale; /* sum of |q| |G|, with |G| + 1 in 2D */
} rs_field;

/* The request's outputs are not used. */
rs_field rs_reference_field(const rs_series *series, const rs_request *request, size_t target);

#endif
