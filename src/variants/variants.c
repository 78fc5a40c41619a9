#include "variants/variants.h"

#include <string.h>

#include "methods/dense/dense.h"
#include "methods/direct/direct.h"
#include "methods/lopsided/lopsided.h"
#include "methods/reference/reference.h"
#include "methods/small/small.h"
#include "methods/tree/tree.h"

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

/* A sum that a variant's own method declines goes to the first of these that accepts it. The last
 * accepts every sum that is offered. */
static const rs_method *const methods[] = {
    &rs_dense_method, &rs_lopsided_method, &rs_pairs_method, &rs_tiles_method,
    &rs_mixed_method, &rs_tree_method,     &rs_small_method, &rs_reference_method,
};
_Static_assert(COUNT(methods) < RS_MOST_METHODS, "a plan keeps memory for each, and for itself");

enum { D1 = 1 << 1, D2 = 1 << 2, D3 = 1 << 3, ANY = D1 | D2 | D3 };

/* The printed tables have room for names of 26 characters. */
static const rs_variant table[] = {
    {"reference", NULL, &rs_reference_method, RS_RADIAL_DIVIDE, ANY},
    {"small", &rs_isa_scalar, &rs_small_method, RS_RADIAL_DIVIDE, ANY},
    {"portable-small", &rs_isa_portable, &rs_small_method, RS_RADIAL_DIVIDE, ANY},
    {"portable-pairs", &rs_isa_portable, &rs_pairs_method, RS_RADIAL_DIVIDE, ANY},
    {"portable-pairs-geometric", &rs_isa_portable, &rs_pairs_method, RS_RADIAL_GEOMETRIC, D2},
    {"portable-tiles", &rs_isa_portable, &rs_tiles_method, RS_RADIAL_DIVIDE, ANY},
    {"portable-tiles-geometric", &rs_isa_portable, &rs_tiles_method, RS_RADIAL_GEOMETRIC, D2},
#ifdef RS_HAS_AVX2
    {"avx2-small", &rs_isa_avx2, &rs_small_method, RS_RADIAL_DIVIDE, ANY},
    {"avx2-pairs", &rs_isa_avx2, &rs_pairs_method, RS_RADIAL_DIVIDE, ANY},
    {"avx2-pairs-estimate", &rs_isa_avx2, &rs_pairs_method, RS_RADIAL_ESTIMATE, D1 | D3},
    {"avx2-pairs-geometric", &rs_isa_avx2, &rs_pairs_method, RS_RADIAL_GEOMETRIC, D2},
    {"avx2-tiles", &rs_isa_avx2, &rs_tiles_method, RS_RADIAL_DIVIDE, ANY},
    {"avx2-tiles-estimate", &rs_isa_avx2, &rs_tiles_method, RS_RADIAL_ESTIMATE, D1 | D3},
    {"avx2-tiles-geometric", &rs_isa_avx2, &rs_tiles_method, RS_RADIAL_GEOMETRIC, D2},
    {"avx2-mixed", &rs_isa_avx2, &rs_mixed_method, RS_RADIAL_ESTIMATE, ANY},
#endif
#ifdef RS_HAS_AVX512
    {"avx512-small", &rs_isa_avx512, &rs_small_method, RS_RADIAL_DIVIDE, ANY},
    {"avx512-pairs", &rs_isa_avx512, &rs_pairs_method, RS_RADIAL_DIVIDE, ANY},
    {"avx512-pairs-estimate", &rs_isa_avx512, &rs_pairs_method, RS_RADIAL_ESTIMATE, ANY},
    {"avx512-pairs-geometric", &rs_isa_avx512, &rs_pairs_method, RS_RADIAL_GEOMETRIC, D2},
    {"avx512-pairs-geometric-est", &rs_isa_avx512, &rs_pairs_method, RS_RADIAL_GEOMETRIC_ESTIMATE,
     D2},
    {"avx512-tiles", &rs_isa_avx512, &rs_tiles_method, RS_RADIAL_DIVIDE, ANY},
    {"avx512-tiles-estimate", &rs_isa_avx512, &rs_tiles_method, RS_RADIAL_ESTIMATE, ANY},
    {"avx512-tiles-geometric", &rs_isa_avx512, &rs_tiles_method, RS_RADIAL_GEOMETRIC, D2},
    {"avx512-tiles-geometric-est", &rs_isa_avx512, &rs_tiles_method, RS_RADIAL_GEOMETRIC_ESTIMATE,
     D2},
    {"avx512-mixed", &rs_isa_avx512, &rs_mixed_method, RS_RADIAL_ESTIMATE, ANY},
#endif
#ifdef RS_HAS_NEON
    {"neon-small", &rs_isa_neon, &rs_small_method, RS_RADIAL_DIVIDE, ANY},
    {"neon-pairs", &rs_isa_neon, &rs_pairs_method, RS_RADIAL_DIVIDE, ANY},
    {"neon-pairs-estimate", &rs_isa_neon, &rs_pairs_method, RS_RADIAL_ESTIMATE, D1 | D3},
    {"neon-pairs-geometric", &rs_isa_neon, &rs_pairs_method, RS_RADIAL_GEOMETRIC, D2},
    {"neon-tiles", &rs_isa_neon, &rs_tiles_method, RS_RADIAL_DIVIDE, ANY},
    {"neon-tiles-estimate", &rs_isa_neon, &rs_tiles_method, RS_RADIAL_ESTIMATE, D1 | D3},
    {"neon-tiles-geometric", &rs_isa_neon, &rs_tiles_method, RS_RADIAL_GEOMETRIC, D2},
    {"neon-mixed", &rs_isa_neon, &rs_mixed_method, RS_RADIAL_ESTIMATE, ANY},
#endif
    {"tree", NULL, &rs_tree_method, RS_RADIAL_ESTIMATE, ANY},
};

size_t rs_variant_count(void) {
    return COUNT(table);
}

const rs_variant *rs_variant_at(size_t index) {
    return &table[index];
}

const rs_variant *rs_variant_find(const char *name) {
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (strcmp(table[i].name, name) == 0)
            return &table[i];
    return NULL;
}

bool rs_variant_available(const rs_variant *variant) {
    return !variant->isa || variant->isa->available();
}

bool rs_variant_has_dim(const rs_variant *variant, int dim) {
    return (variant->dims >> dim) & 1;
}

bool rs_variant_is_approximate(const rs_variant *variant) {
    return variant->method->tolerance != RS_TOLERANCE_IGNORED;
}

regsum_status rs_variant_check(const rs_variant *variant, int dim, double tolerance) {
    if (!rs_variant_available(variant))
        return REGSUM_ERROR_VARIANT_CPU;
    if (!rs_variant_has_dim(variant, dim))
        return REGSUM_ERROR_VARIANT_DIMENSION;
    if (variant->method->tolerance == RS_TOLERANCE_NEEDED && tolerance == 0)
        return REGSUM_ERROR_VARIANT_APPROXIMATE;
    return REGSUM_OK;
}

const rs_method *rs_variant_method(const rs_variant *variant, const rs_problem *problem) {
    const rs_problem own = rs_variant_problem(variant, problem);
    const rs_method *method = variant->method;
    for (size_t i = 0; i < COUNT(methods) && !rs_method_accepts(method, &own); i++)
        method = methods[i];
    return method;
}

size_t rs_method_number(const rs_method *method) {
    size_t number = 0;
    while (number < COUNT(methods) && methods[number] != method)
        number++;
    return number;
}

const rs_method *rs_method_at(size_t number) {
    return number < COUNT(methods) ? methods[number] : NULL;
}

const rs_variant *rs_variant_widest(const char *method, rs_radial radial, int dim) {
    const rs_isa *widest = rs_isa_widest();
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *row = &table[i];
        if ((!row->isa || row->isa == widest) && strcmp(row->method->name, method) == 0 &&
            row->radial == radial && rs_variant_has_dim(row, dim))
            return row;
    }
    return NULL;
}
