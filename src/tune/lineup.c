#include "tune/lineup.h"

#include "choice/choice.h"

enum { REFERENCE_NARROWNESS = 8 };

int rs_variant_narrowness(const rs_variant *variant) {
    const rs_isa *widest = rs_isa_widest();
    if (variant->method->is_reference)
        return REFERENCE_NARROWNESS;
    if (!variant->isa || variant->isa == widest)
        return 1;
    return variant->isa->lanes < widest->lanes ? widest->lanes / variant->isa->lanes : 2;
}

static bool hands_over(const rs_problem *problem, const rs_variant *variant) {
    return rs_variant_method(variant, problem) != variant->method;
}

/* A kernel with no series has none to double. */
static unsigned radial_of(const rs_problem *problem, const rs_variant *variant) {
    const bool has_series = rs_problem_order(problem) > 0;
    return has_series ? variant->radial : variant->radial & ~(unsigned)RS_RADIAL_GEOMETRIC;
}

/* Such a variant is there for its method alone, and brings no loops of its own to another. */
static bool is_idle(const rs_problem *problem, const rs_variant *variant) {
    return hands_over(problem, variant) && (!variant->isa || rs_variant_is_approximate(variant));
}

static bool repeats_tiles(const rs_problem *problem, const rs_variant *tree,
                          const rs_variant *other) {
    return rs_variant_method(other, problem)->sorts &&
           rs_variant_isa(other) == rs_variant_isa(tree) && rs_is_only_tiles(tree, problem);
}

bool rs_same_work(const rs_problem *problem, const rs_variant *a, const rs_variant *b) {
    if (rs_variant_at_work(a, problem) == rs_variant_at_work(b, problem) ||
        repeats_tiles(problem, a, b) || repeats_tiles(problem, b, a))
        return true;
    return rs_variant_method(a, problem) == rs_variant_method(b, problem) &&
           rs_variant_isa(a) == rs_variant_isa(b) &&
           (radial_of(problem, a) == radial_of(problem, b) || is_idle(problem, a) ||
            is_idle(problem, b));
}

static size_t precedence(const rs_problem *problem, const rs_variant *built_in,
                         const rs_variant *variant) {
    const size_t row = (size_t)(variant - rs_variant_at(0));
    const bool repeats =
        rs_has_no_loops_for(variant, problem) || rs_is_only_tiles(variant, problem);
    const size_t narrowness = repeats ? REFERENCE_NARROWNESS + 1 : rs_variant_narrowness(variant);
    const size_t standing = is_idle(problem, variant) ? 2 : hands_over(problem, variant);
    const size_t rank = variant == built_in ? 0 : 3 * narrowness + standing;
    return rank * rs_variant_count() + row;
}

size_t rs_line_up(const rs_problem *problem, const rs_variant **variants, size_t count) {
    const rs_variant *built_in = rs_default_choice(problem).variant;
    size_t kept = 0;
    for (size_t next = 0; next < count; next++) {
        size_t first = next;
        for (size_t i = next + 1; i < count; i++)
            if (precedence(problem, built_in, variants[i]) <
                precedence(problem, built_in, variants[first]))
                first = i;
        const rs_variant *variant = variants[first];
        variants[first] = variants[next];
        bool repeats = false;
        for (size_t i = 0; i < kept; i++)
            repeats = repeats || rs_same_work(problem, variants[i], variant);
        if (!repeats)
            variants[kept++] = variant;
    }
    return kept;
}
