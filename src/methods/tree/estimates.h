/* What the tree's parts take, in pairs of the near field. The constants are fits to the truncations
 * that translation.c finds, and to timings. They are the same on every machine, since the layout,
 * and so the bits, depend on them. */
#ifndef REGSUM_METHODS_TREE_ESTIMATES_H
#define REGSUM_METHODS_TREE_ESTIMATES_H

#include "methods/work.h"

/* One pair of ewald_loop.h. */
#define RS_EWALD_PAIR_WORK 2e4

/* That one particle meets in P2M and L2P, on average. */
double rs_expansion_coefficients(const rs_problem *problem);

/* A family's, with what its short loops lose, in the multiplies of a pair loop. */
double rs_translation_multiplies(const rs_problem *problem);

/* Between cells that touch, which are this many of the cloud's widths wide. */
rs_pair_mix rs_near_pairs(const rs_problem *problem, double side);

/* A family's expansions, on a plain level: unscreened, with one channel, and with no sum over
 * images. */
double rs_family_work(const rs_problem *problem);

/* How many times that a family takes on a level whose cells are this wide, in the caller's units,
 * with this many across each period. */
double rs_level_work_factor(const rs_problem *problem, double width, const double cells[3]);

/* Finding one level's translations, in the multiplies of a pair loop. */
double rs_setup_multiplies(const rs_problem *problem);

#endif
