#include "kernels/isa.h"

#include "kernels/few_bodies.h"

/* The build compiles one rs_loops for each instruction set, precision and dimension. */
#define DECLARE_LOOPS(name)                                                                        \
    extern const rs_loops rs_loops_##name##_1d, rs_loops_##name##_2d, rs_loops_##name##_3d
#define LOOPS(name)                                                                                \
    { &rs_loops_##name##_1d, &rs_loops_##name##_2d, &rs_loops_##name##_3d }
#define DECLARE_SMALL_LOOPS(name)                                                                  \
    extern const rs_small_loops rs_small_loops_##name##_1d, rs_small_loops_##name##_2d,            \
        rs_small_loops_##name##_3d
#define SMALL_LOOPS(name)                                                                          \
    { &rs_small_loops_##name##_1d, &rs_small_loops_##name##_2d, &rs_small_loops_##name##_3d }

static bool always(void) {
    return true;
}

DECLARE_LOOPS(portable_double);
DECLARE_SMALL_LOOPS(portable);
const rs_isa rs_isa_portable = {"portable",           2, always, LOOPS(portable_double), {NULL},
                                SMALL_LOOPS(portable)};
const rs_isa rs_isa_scalar = {
    "scalar", 1,
    always,   LOOPS(portable_double),
    {NULL},   {&rs_few_bodies_loops, &rs_few_bodies_loops, &rs_few_bodies_loops}};

#if defined(__x86_64__)
static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void) {
    return has_avx2() && __builtin_cpu_supports("avx512f");
}

DECLARE_LOOPS(avx2_double);
DECLARE_SMALL_LOOPS(avx2);
DECLARE_LOOPS(avx2_float);
const rs_isa rs_isa_avx2 = {"avx2",           4, has_avx2, LOOPS(avx2_double), LOOPS(avx2_float),
                            SMALL_LOOPS(avx2)};

DECLARE_LOOPS(avx512_double);
DECLARE_SMALL_LOOPS(avx512);
DECLARE_LOOPS(avx512_float);
const rs_isa rs_isa_avx512 = {
    "avx512", 8, has_avx512, LOOPS(avx512_double), LOOPS(avx512_float), SMALL_LOOPS(avx512)};
#elif defined(__aarch64__)
DECLARE_LOOPS(neon_double);
DECLARE_SMALL_LOOPS(neon);
DECLARE_LOOPS(neon_float);
const rs_isa rs_isa_neon = {"neon",           2, always, LOOPS(neon_double), LOOPS(neon_float),
                            SMALL_LOOPS(neon)};
#endif

static const rs_isa *const all[] = {
    &rs_isa_portable,
#if defined(__x86_64__)
    &rs_isa_avx2,
    &rs_isa_avx512,
#elif defined(__aarch64__)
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

bool rs_cpu_divides_fast(void) {
#if defined(__x86_64__)
    return __builtin_cpu_is("amd");
#else
    return true;
#endif
}
