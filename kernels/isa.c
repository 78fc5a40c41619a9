#include "kernels/isa.h"

#include <limits.h>
#include <string.h>

#include "kernels/few_bodies.h"

/* The build compiles each instruction set's loops once for each dimension. */
#define DECLARE(type, name) extern const type rs_##name##_1d, rs_##name##_2d, rs_##name##_3d
#define BY_DIM(name)                                                                               \
    { &rs_##name##_1d, &rs_##name##_2d, &rs_##name##_3d }
#define DECLARE_LOOPS(isa)                                                                         \
    DECLARE(rs_loops, loops_##isa##_double);                                                       \
    DECLARE(rs_loops, loops_##isa##_float);                                                        \
    DECLARE(rs_small_loops, small_loops_##isa);                                                    \
    DECLARE(rs_expansion_loops, expansions_##isa)
#define DOUBLE_LOOPS(isa)                                                                          \
    .loops = BY_DIM(loops_##isa##_double), .small_loops = BY_DIM(small_loops_##isa),               \
    .expansions = BY_DIM(expansions_##isa)
#define LOOPS(isa) DOUBLE_LOOPS(isa), .single_loops = BY_DIM(loops_##isa##_float)

static int most_lanes = INT_MAX;

static bool always(void) {
    return true;
}

DECLARE_LOOPS(portable);
const rs_isa rs_isa_portable = {"portable", 2, always, DOUBLE_LOOPS(portable)};
const rs_isa rs_isa_scalar = {
    "scalar",
    1,
    always,
    BY_DIM(loops_portable_double),
    .expansions = BY_DIM(expansions_portable),
    .small_loops = {&rs_few_bodies_loops, &rs_few_bodies_loops, &rs_few_bodies_loops}};

#ifdef RS_HAS_AVX2
static bool has_avx2(void) {
    return most_lanes >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

DECLARE_LOOPS(avx2);
const rs_isa rs_isa_avx2 = {"avx2", 4, has_avx2, LOOPS(avx2)};
#endif

#ifdef RS_HAS_AVX512
static bool has_avx512(void) {
    return most_lanes >= 8 && has_avx2() && __builtin_cpu_supports("avx512f");
}

DECLARE_LOOPS(avx512);
const rs_isa rs_isa_avx512 = {"avx512", 8, has_avx512, LOOPS(avx512)};
#endif

#ifdef RS_HAS_NEON
DECLARE_LOOPS(neon);
const rs_isa rs_isa_neon = {"neon", 2, always, LOOPS(neon)};
#endif

static const rs_isa *const all[] = {
    &rs_isa_portable,
#ifdef RS_HAS_AVX2
    &rs_isa_avx2,
#endif
#ifdef RS_HAS_AVX512
    &rs_isa_avx512,
#endif
#ifdef RS_HAS_NEON
    &rs_isa_neon,
#endif
};

enum { ISA_COUNT = sizeof all / sizeof all[0] };

const rs_isa *rs_isa_at(size_t index) {
    return index < ISA_COUNT ? all[index] : NULL;
}

const rs_isa *rs_isa_widest(void) {
    size_t index = ISA_COUNT - 1;
    while (index > 0 && !all[index]->available())
        index--;
    return all[index];
}

bool rs_isa_hide_wider_than(const char *name) {
    for (size_t index = 0; index < ISA_COUNT; index++)
        if (strcmp(all[index]->name, name) == 0 && all[index]->available()) {
            most_lanes = all[index]->lanes;
            return rs_isa_widest() == all[index];
        }
    return false;
}

bool rs_cpu_divides_fast(void) {
#if defined(__x86_64__)
    return __builtin_cpu_is("amd");
#else
    return true;
#endif
}
