/* Which variants are worth racing on a problem, and which of them takes a tie. */
#ifndef REGSUM_TUNE_LINEUP_H
#define REGSUM_TUNE_LINEUP_H

#include "variants/variants.h"

/* How many times narrower than the CPU's widest the variant's vectors are. Portable code counts as
 * narrower than any other set, and the reference as narrower still. */
int rs_variant_narrowness(const rs_variant *variant);

/* Whether the two come to the same loops on this problem, so that only noise could part them. */
bool rs_same_work(const rs_problem *problem, const rs_variant *a, const rs_variant *b);

/* Sorts the variants into the order that settles ties: the built-in choice, wide before narrow, and
 * plain before elaborate. Drops each that is the same work as an earlier one, and returns how many
 * are left. */
size_t rs_line_up(const rs_problem *problem, const rs_variant **variants, size_t count);

#endif
