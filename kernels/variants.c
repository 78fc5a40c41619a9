#include "kernels/variants.h"

#include <string.h>

#include "kernels/tile.h"

/* The build compiles one rs_loops for each instruction set, precision and dimension. */
#define DECLARE_LOOPS(name)                                                                        \
    extern const rs_loops rs_loops_##name##_1d, rs_loops_##name##_2d, rs_loops_##name##_3d
#define LOOPS(name)                                                                                \
    { &rs_loops_##name##_1d, &rs_loops_##name##_2d, &rs_loops_##name##_3d }

static bool always(void) {
    return true;
}

DECLARE_LOOPS(portable_double);
static const rs_isa portable = {"portable", 2, always, LOOPS(portable_double), {NULL}};

#if defined(__x86_64__)
static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void) {
    return has_avx2() && __builtin_cpu_supports("avx512f");
}

DECLARE_LOOPS(avx2_double);
DECLARE_LOOPS(avx2_float);
static const rs_isa avx2 = {"avx2", 4, has_avx2, LOOPS(avx2_double), LOOPS(avx2_float)};

DECLARE_LOOPS(avx512_double);
DECLARE_LOOPS(avx512_float);
static const rs_isa avx512 = {"avx512", 8, has_avx512, LOOPS(avx512_double), LOOPS(avx512_float)};
#elif defined(__aarch64__)
DECLARE_LOOPS(neon_double);
DECLARE_LOOPS(neon_float);
static const rs_isa neon = {"neon", 2, always, LOOPS(neon_double), LOOPS(neon_float)};
#endif

enum { D1 = 1 << 1, D2 = 1 << 2, D3 = 1 << 3, ANY = D1 | D2 | D3 };

/* The printed tables have room for names of 26 characters. */
static const rs_variant table[] = {
    {"reference", NULL, RS_METHOD_REFERENCE, RS_RADIAL_DIVIDE, ANY},
    {"portable-pairs", &portable, RS_METHOD_PAIRS, RS_RADIAL_DIVIDE, ANY},
    {"portable-pairs-geometric", &portable, RS_METHOD_PAIRS, RS_RADIAL_GEOMETRIC, D2},
    {"portable-tiles", &portable, RS_METHOD_TILES, RS_RADIAL_DIVIDE, ANY},
    {"portable-tiles-geometric", &portable, RS_METHOD_TILES, RS_RADIAL_GEOMETRIC, D2},
#if defined(__x86_64__)
    {"avx2-pairs", &avx2, RS_METHOD_PAIRS, RS_RADIAL_DIVIDE, ANY},
    {"avx2-pairs-estimate", &avx2, RS_METHOD_PAIRS, RS_RADIAL_ESTIMATE, D1 | D3},
    {"avx2-pairs-geometric", &avx2, RS_METHOD_PAIRS, RS_RADIAL_GEOMETRIC, D2},
    {"avx2-tiles", &avx2, RS_METHOD_TILES, RS_RADIAL_DIVIDE, ANY},
    {"avx2-tiles-estimate", &avx2, RS_METHOD_TILES, RS_RADIAL_ESTIMATE, D1 | D3},
    {"avx2-tiles-geometric", &avx2, RS_METHOD_TILES, RS_RADIAL_GEOMETRIC, D2},
    {"avx2-mixed", &avx2, RS_METHOD_MIXED, RS_RADIAL_ESTIMATE, ANY},
    {"avx512-pairs", &avx512, RS_METHOD_PAIRS, RS_RADIAL_DIVIDE, ANY},
    {"avx512-pairs-estimate", &avx512, RS_METHOD_PAIRS, RS_RADIAL_ESTIMATE, ANY},
    {"avx512-pairs-geometric", &avx512, RS_METHOD_PAIRS, RS_RADIAL_GEOMETRIC, D2},
    {"avx512-pairs-geometric-est", &avx512, RS_METHOD_PAIRS, RS_RADIAL_GEOMETRIC_ESTIMATE, D2},
    {"avx512-tiles", &avx512, RS_METHOD_TILES, RS_RADIAL_DIVIDE, ANY},
    {"avx512-tiles-estimate", &avx512, RS_METHOD_TILES, RS_RADIAL_ESTIMATE, ANY},
    {"avx512-tiles-geometric", &avx512, RS_METHOD_TILES, RS_RADIAL_GEOMETRIC, D2},
    {"avx512-tiles-geometric-est", &avx512, RS_METHOD_TILES, RS_RADIAL_GEOMETRIC_ESTIMATE, D2},
    {"avx512-mixed", &avx512, RS_METHOD_MIXED, RS_RADIAL_ESTIMATE, ANY},
#elif defined(__aarch64__)
    {"neon-pairs", &neon, RS_METHOD_PAIRS, RS_RADIAL_DIVIDE, ANY},
    {"neon-pairs-estimate", &neon, RS_METHOD_PAIRS, RS_RADIAL_ESTIMATE, D1 | D3},
    {"neon-pairs-geometric", &neon, RS_METHOD_PAIRS, RS_RADIAL_GEOMETRIC, D2},
    {"neon-tiles", &neon, RS_METHOD_TILES, RS_RADIAL_DIVIDE, ANY},
    {"neon-tiles-estimate", &neon, RS_METHOD_TILES, RS_RADIAL_ESTIMATE, D1 | D3},
    {"neon-tiles-geometric", &neon, RS_METHOD_TILES, RS_RADIAL_GEOMETRIC, D2},
    {"neon-mixed", &neon, RS_METHOD_MIXED, RS_RADIAL_ESTIMATE, ANY},
#endif
    {"tree", NULL, RS_METHOD_TREE, RS_RADIAL_ESTIMATE, ANY},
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

const rs_isa *rs_isa_widest(void) {
    size_t i = rs_variant_count() - 1;
    while (!table[i].isa || !table[i].isa->available())
        i--;
    return table[i].isa;
}

bool rs_cpu_divides_fast(void) {
#if defined(__x86_64__)
    return __builtin_cpu_is("amd");
#else
    return true;
#endif
}

const rs_variant *rs_variant_widest(rs_method method, rs_radial radial, int dim) {
    const rs_isa *widest = rs_isa_widest();
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *row = &table[i];
        if ((!row->isa || row->isa == widest) && row->method == method && row->radial == radial &&
            rs_variant_has_dim(row, dim))
            return row;
    }
    return NULL;
}
