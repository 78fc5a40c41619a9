/* One pair's term in any kind of sum, for the reference. */
#ifndef REGSUM_KERNELS_EXACT_TERM_H
#define REGSUM_KERNELS_EXACT_TERM_H

#include "kernels/request.h"
#include "kernels/series.h"

/* One target's field, with the sums of its terms' magnitudes as regsum.h defines them. */
typedef struct {
    double gradient[3], potential, hessian[9]; /* laid out as the caller's */
    double gradient_scale, potential_scale, hessian_scale;
} rs_field;

static inline const double *rs_field_values(const rs_field *field, int quantity) {
    return quantity == REGSUM_POTENTIAL  ? &field->potential
           : quantity == REGSUM_GRADIENT ? field->gradient
                                         : field->hessian;
}

static inline double rs_field_scale(const rs_field *field, int quantity) {
    return quantity == REGSUM_POTENTIAL  ? field->potential_scale
           : quantity == REGSUM_GRADIENT ? field->gradient_scale
                                         : field->hessian_scale;
}

/* The field of a unit weight. If `is_own`, the source is the target, which feels only its images.
 */
rs_field rs_exact_term(const rs_series *series, const double *target, double target_eps,
                       const double *source, double source_eps, bool is_own);

#endif
