#include "tune/stages.h"

#include "plan/plan.h"

enum { LEAST_SIZE = 2, MOST_SIZE = 100000000 };

/* The table runs from plain to elaborate, so this is the last row with the variant's method. */
size_t rs_stage_rank(const rs_variant *variant) {
    size_t row = rs_variant_count() - 1;
    while (rs_variant_at(row)->method != variant->method)
        row--;
    return row;
}

/* The next smaller number with two significant digits. */
static size_t size_below(size_t size) {
    size_t step = 1;
    while (size > 100 * step)
        step *= 10;
    return size - step;
}

/* The one that is about a quarter smaller, or the least size. */
static size_t size_well_below(size_t size) {
    size_t below = size;
    while (below > LEAST_SIZE && 4 * below > 3 * size)
        below = size_below(below);
    return below;
}

/* The choice cannot fail once the forced variant has been found good. */
static const rs_variant *variant_at(const regsum_plan *plan, rs_problem problem, size_t size) {
    problem.sources = problem.targets = size;
    rs_choice choice = {rs_variant_at(0), 1};
    rs_chosen_by chosen_by;
    rs_plan_choose(plan, &problem, &choice, &chosen_by);
    return choice.variant;
}

/* It goes down in long steps, and in short ones only where the method changes. */
regsum_status rs_stages_of(const regsum_plan *plan, rs_problem like, rs_stages *stages) {
    const rs_variant *forced;
    const regsum_status status = rs_plan_forced_variant(plan, &forced);
    if (status != REGSUM_OK)
        return status;
    rs_stage falling[RS_MOST_METHODS] = {{variant_at(plan, like, MOST_SIZE), MOST_SIZE}};
    rs_stage *last = falling;
    while (last->from > LEAST_SIZE) {
        const size_t rank = rs_stage_rank(last->variant), far = size_well_below(last->from);
        const bool changes = rs_stage_rank(variant_at(plan, like, far)) < rank;
        const size_t size = changes ? size_below(last->from) : far;
        const rs_variant *variant = changes ? variant_at(plan, like, size) : last->variant;
        if (rs_stage_rank(variant) < rank)
            (++last)->variant = variant;
        last->from = size;
    }
    for (stages->count = 0; stages->count <= (size_t)(last - falling); stages->count++)
        stages->of[stages->count] = *(last - stages->count);
    return REGSUM_OK;
}
