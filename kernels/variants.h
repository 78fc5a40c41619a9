/* The variant table: the one list of the ways regsum has of computing a sum. */
#ifndef REGSUM_KERNELS_VARIANTS_H
#define REGSUM_KERNELS_VARIANTS_H

#include <stdbool.h>

#include "regsum.h"

typedef struct rs_loops rs_loops;

typedef struct {
    const char *name;
    int lanes; /* doubles in a vector */
    bool (*available)(void);
    const rs_loops *loops[3];        /* by dimension - 1 */
    const rs_loops *single_loops[3]; /* the same in float, or NULL */
} rs_isa;

typedef enum {
    RS_METHOD_REFERENCE, /* scalar, compensated, one thread */
    RS_METHOD_PAIRS,     /* each pair once, in the caller's order */
    RS_METHOD_TILES,     /* sorted into tiles; far tiles take the singular kernel */
    RS_METHOD_MIXED,     /* as tiles, and well-separated tiles in float */
    RS_METHOD_TREE       /* far clusters through proxy points */
} rs_method;

/* How a loop gets from r^2 + eps^2 to the kernel. */
typedef enum {
    RS_RADIAL_DIVIDE = 0,    /* the series, with the hardware's divide and square root */
    RS_RADIAL_ESTIMATE = 1,  /* a refined estimate instead of the divider */
    RS_RADIAL_GEOMETRIC = 2, /* 2D: the geometric sum by doubling, instead of the series */
    RS_RADIAL_GEOMETRIC_ESTIMATE = RS_RADIAL_GEOMETRIC | RS_RADIAL_ESTIMATE,
    RS_RADIAL_COUNT
} rs_radial;

typedef struct {
    const char *name;
    const rs_isa *isa; /* NULL for the reference, and for the tree, which takes the widest */
    rs_method method;
    rs_radial radial;
    unsigned dims; /* bit d is set if it serves dimension d */
} rs_variant;

/* Row 0 is the reference. Rows go from plain to elaborate and from narrow to wide. */
size_t rs_variant_count(void);
const rs_variant *rs_variant_at(size_t index);

/* NULL if there is none of that name. */
const rs_variant *rs_variant_find(const char *name);

bool rs_variant_available(const rs_variant *variant);
bool rs_variant_has_dim(const rs_variant *variant, int dim);
bool rs_variant_is_approximate(const rs_variant *variant);

/* REGSUM_OK if the variant can serve such a plan on this CPU, else the reason why not. */
regsum_status rs_variant_check(const rs_variant *variant, int dim, double tolerance);

/* The widest instruction set that this CPU runs. */
const rs_isa *rs_isa_widest(void);

/* Whether this CPU finds 1/u sooner by dividing than from an estimate. */
bool rs_cpu_divides_fast(void);

/* That set's row with this method and radial form for the dimension, or NULL. */
const rs_variant *rs_variant_widest(rs_method method, rs_radial radial, int dim);

#endif
