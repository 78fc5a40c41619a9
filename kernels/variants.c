#include "kernels/variants.h"

#include <string.h>

enum { D1 = 1 << 1, D2 = 1 << 2, D3 = 1 << 3, ANY = D1 | D2 | D3 };

static const rs_variant table[] = {
    {"reference", NULL, RS_METHOD_REFERENCE, RS_RADIAL_DIVIDE, ANY},
};

size_t rs_variant_count(void) {
    return sizeof table / sizeof *table;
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
    return variant->method == RS_METHOD_MIXED || variant->method == RS_METHOD_TREE;
}

regsum_status rs_variant_check(const rs_variant *variant, int dim, double tolerance) {
    if (!rs_variant_available(variant))
        return REGSUM_ERROR_VARIANT_CPU;
    if (!rs_variant_has_dim(variant, dim))
        return REGSUM_ERROR_VARIANT_DIMENSION;
    if (rs_variant_is_approximate(variant) && tolerance == 0)
        return REGSUM_ERROR_VARIANT_APPROXIMATE;
    return REGSUM_OK;
}

static bool always(void) {
    return true;
}

const rs_isa *rs_isa_widest(void) {
    static const rs_isa portable = {"portable", 2, always, {0}, {0}};
    return &portable;
}
