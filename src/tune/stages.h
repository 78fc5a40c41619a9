/* The sizes at which `auto` goes over from one method to the next. */
#ifndef REGSUM_TUNE_STAGES_H
#define REGSUM_TUNE_STAGES_H

#include "variants/variants.h"

typedef struct {
    const rs_variant *variant;
    size_t from; /* particles, to two digits */
} rs_stage;

typedef struct {
    size_t count;
    rs_stage of[RS_MOST_METHODS];
} rs_stages;

/* Larger for a method that wins at larger sizes. The variants of one method share it. */
size_t rs_stage_rank(const rs_variant *variant);

/* What the plan takes for self sums like this one, of 2 to 10^8 particles. Each method has at most
 * one stage, which starts at the size from which no earlier method is taken again. */
regsum_status rs_stages_of(const regsum_plan *plan, rs_problem like, rs_stages *stages);

#endif
