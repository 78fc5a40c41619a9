/* The variant table: the one list of the ways regsum has of computing a sum. */
#ifndef REGSUM_VARIANTS_VARIANTS_H
#define REGSUM_VARIANTS_VARIANTS_H

#include "methods/method.h"

/* A method, and the loops that it runs on. */
typedef struct {
    const char *name;
    const rs_isa *isa; /* NULL if it has no loops, or takes the widest */
    const rs_method *method;
    rs_radial radial;
    unsigned dims; /* bit d is set if it serves dimension d */
} rs_variant;

/* Row 0 is the reference. Rows go from plain to elaborate and from narrow to wide. */
size_t rs_variant_count(void);
const rs_variant *rs_variant_at(size_t index);

/* NULL if there is none of that name. */
const rs_variant *rs_variant_find(const char *name);

/* The widest instruction set's row for the dimension, with the method of this name and this radial
 * form, or NULL. */
const rs_variant *rs_variant_widest(const char *method, rs_radial radial, int dim);

static inline const rs_isa *rs_variant_isa(const rs_variant *variant) {
    return variant->isa ? variant->isa : rs_isa_widest();
}

bool rs_variant_available(const rs_variant *variant);
bool rs_variant_has_dim(const rs_variant *variant, int dim);

/* Whether a tolerance changes its answer. */
bool rs_variant_is_approximate(const rs_variant *variant);

/* REGSUM_OK if the variant can serve such a plan on this CPU, else the reason why not. */
regsum_status rs_variant_check(const rs_variant *variant, int dim, double tolerance);

/* The variant's own method if that accepts the problem, else the stand-in that takes it. */
const rs_method *rs_variant_method(const rs_variant *variant, const rs_problem *problem);

/* The problem as the variant sees it: with no tolerance, unless it uses one. */
static inline rs_problem rs_variant_problem(const rs_variant *variant, const rs_problem *problem) {
    rs_problem own = *problem;
    own.tolerance = rs_variant_is_approximate(variant) ? problem->tolerance : 0;
    return own;
}

/* Methods are numbered from 0, so that a plan can keep memory for each. */
enum { RS_MOST_METHODS = 12 };
size_t rs_method_number(const rs_method *method);

/* NULL past the last. */
const rs_method *rs_method_at(size_t number);

#endif
