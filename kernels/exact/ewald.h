/* The kernel of one pair in a periodic box: the sum of the free kernel over all images. This is the
 * reference that the fast methods are held to, and shares no code with them.
 *
 * With every axis periodic and kappa = 0, a uniform background cancels the charge and the mean over
 * the box is 0. With some, the mean over those axes is the free kernel of the others, over the
 * cell's length or area.
 *
 * A result is within about 4 ulps of the sum of these unscreened magnitudes: the nearest image's
 * term (unless it is skipped), a term at the shortest period, and the result. Where the result
 * passes through 0 in a long box, its size elsewhere along the box stands in for it.
 *
 * The work grows as the logarithm of the longest period over the shortest, and with nothing else
 * but the order. */
#ifndef REGSUM_KERNELS_EXACT_EWALD_H
#define REGSUM_KERNELS_EXACT_EWALD_H

#include <stdbool.h>

#include "kernels/exact/radial.h"

/* box[a] is 0 on a free axis, and otherwise from 1e-100 to 1e100; at least one of the first dim is
 * periodic. `offset` is that of the nearest image, which `skip_nearest` leaves out: it must, if the
 * offset and eps are both 0. */
rs_pair_field rs_ewald_pair(int dim, int order, double eps, double kappa, const double box[3],
                            const double offset[3], bool skip_nearest);

#endif
