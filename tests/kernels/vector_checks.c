/* Each primitive of one instruction set's header, lane by lane against scalar arithmetic. */
#include <float.h>
#include <stdbool.h>

#include "support/test.h"
#include "validate/cloud.h"

#include HEADER

enum { TRIALS = 4000, STORED_LANES = VECTOR_BYTES / sizeof(double) };

/* The widest range of exponents whose products stay normal, and that which a float holds. */
enum { WIDE = SINGLE ? 60 : 500, FLOAT_RANGE = 120 };

#if SINGLE
#define EPSILON FLT_EPSILON
#define scalar_fma fmaf
#else
#define EPSILON DBL_EPSILON
#define scalar_fma fma
#endif

/* With the sign of a zero. */
#define assert_same(value, expected)                                                               \
    do {                                                                                           \
        const double got_ = (value), wanted_ = (expected);                                         \
        if (got_ != wanted_ || !signbit(got_) != !signbit(wanted_))                                \
            fail_msg("%s = %a, not %a", #value, got_, wanted_);                                    \
    } while (0)

/* From 2^-exponents to 2^exponents. */
static double positive(uint64_t *random, int exponents) {
    const int exponent = (int)floor((2 * rs_random_unit(random) - 1) * exponents);
    return ldexp(1 + rs_random_unit(random), exponent);
}

static double either_sign(uint64_t *random, int exponents) {
    return positive(random, exponents) * (rs_random_unit(random) < 0.5 ? -1 : 1);
}

static vec lanes_of(double (*draw)(uint64_t *, int), uint64_t *random, int exponents) {
    vec values = {0};
    for (int lane = 0; lane < LANES; lane++)
        values[lane] = (real)draw(random, exponents);
    return values;
}

static void set_and_lane_numbers(uint64_t *random) {
    const double value = either_sign(random, WIDE);
    for (int lane = 0; lane < LANES; lane++) {
        assert_same(vec_set(value)[lane], (real)value);
        assert_same(vec_set(-0.0)[lane], -0.0);
        assert_same(vec_lane_numbers()[lane], lane);
    }
}

/* Memory is aligned to 16 bytes and no more, and its neighbours are left alone. */
static void loads_and_stores(uint64_t *random) {
    _Alignas(64) double memory[2 + LANES + 1], before[2 + LANES + 1];
    for (int i = 0; i < 2 + LANES + 1; i++)
        memory[i] = before[i] = either_sign(random, 4);
    double *const place = memory + 2;
    const double origin = either_sign(random, 4), scale = either_sign(random, 4);
    const vec loaded = vec_load(place), moved = vec_load_position(place, origin);
    for (int lane = 0; lane < LANES; lane++) {
        assert_same(loaded[lane], (real)place[lane]);
        assert_same(moved[lane], SINGLE ? (real)(place[lane] - origin) : place[lane]);
    }

    const vec terms = lanes_of(either_sign, random, 4);
    vec_add_to(place, terms, scale);
    for (int lane = 0; lane < LANES; lane++)
        assert_same(place[lane], before[2 + lane] + scale * terms[lane]);
    vec_store(place, terms);
    for (int lane = 0; lane < LANES; lane++)
        assert_same(place[lane], terms[lane]);
    assert_same(place[-1], before[1]);
    assert_same(place[LANES], before[2 + LANES]);
}

static void narrow_and_widen(uint64_t *random) {
    const vec values = lanes_of(either_sign, random, WIDE);
    for (int lane = 0; lane < LANES; lane++)
        assert_same(vec_widen(values, lane / STORED_LANES)[lane % STORED_LANES], values[lane]);
#if SINGLE
    stored_vec halves[2] = {{0}, {0}};
    for (int lane = 0; lane < LANES; lane++)
        halves[lane / STORED_LANES][lane % STORED_LANES] = either_sign(random, WIDE);
    const vec narrowed = vec_narrow(halves[0], halves[1]);
    for (int lane = 0; lane < LANES; lane++)
        assert_same(narrowed[lane], (float)halves[lane / STORED_LANES][lane % STORED_LANES]);
#endif
}

static void multiply_and_add(uint64_t *random) {
    const vec a = lanes_of(either_sign, random, 2), b = lanes_of(either_sign, random, 2);
    const vec c = lanes_of(either_sign, random, 2);
    const vec plus = vec_fma(a, b, c), minus = vec_fnma(a, b, c);
    for (int lane = 0; lane < LANES; lane++) {
        const real x = a[lane], y = b[lane], z = c[lane];
        assert_same(plus[lane], FUSED ? scalar_fma(x, y, z) : z + x * y);
        assert_same(minus[lane], FUSED ? scalar_fma(-x, y, z) : z - x * y);
    }
}

static void square_root(uint64_t *random) {
    vec u = lanes_of(positive, random, 2 * WIDE);
    u[(int)(rs_random_unit(random) * LANES)] = 0;
    const vec root = vec_sqrt(u);
    for (int lane = 0; lane < LANES; lane++)
        assert_same(root[lane], (real)sqrt(u[lane]));
}

/* glibc promises 4 units in the last place of its vector logarithm. */
static void logarithm(uint64_t *random) {
    const vec far = lanes_of(positive, random, 2 * WIDE);
    const vec near_one = 1 + lanes_of(either_sign, random, 10) * (real)0x1p-12;
    for (int lane = 0; lane < LANES; lane++) {
        assert_close(vec_log(far)[lane], logl(far[lane]), 4 * EPSILON);
        assert_close(vec_log(near_one)[lane], logl(near_one[lane]), 4 * EPSILON);
        assert_same(vec_log(vec_set(1))[lane], 0);
    }
}

static void estimates(uint64_t *random) {
    const vec u = lanes_of(positive, random, LEAST_ESTIMATED > 0 || SINGLE ? FLOAT_RANGE : 1000);
    const vec rsqrt = vec_rsqrt_estimate(u), reciprocal = vec_reciprocal_estimate(u);
    const long double bound = ldexp(1, -ESTIMATE_BITS);
    for (int lane = 0; lane < LANES; lane++) {
        assert_at_most(LEAST_ESTIMATED, u[lane]);
        assert_at_most(fabsl(rsqrt[lane] * sqrtl(u[lane]) - 1), bound);
        assert_at_most(fabsl(reciprocal[lane] * (long double)u[lane] - 1), bound);
    }
}

static void fold(uint64_t *random) {
    const vec a = lanes_of(either_sign, random, 4), b = lanes_of(either_sign, random, 4);
    const vec folded = vec_fold(a, b);
    for (int pair = 0; pair < LANES / 2; pair++) {
        assert_same(folded[pair], a[2 * pair] + a[2 * pair + 1]);
        assert_same(folded[LANES / 2 + pair], b[2 * pair] + b[2 * pair + 1]);
    }
}

/* What it hides is the infinity or NaN of a particle's term on itself. */
static void zero_where_equal(uint64_t *random) {
    const vec a = lanes_of(either_sign, random, 4);
    vec b = -a, value = lanes_of(either_sign, random, 4);
    for (int lane = 0; lane < LANES; lane++)
        if (rs_random_unit(random) < 0.5) {
            b[lane] = a[lane];
            value[lane] = rs_random_unit(random) < 0.5 ? NAN : -INFINITY;
        }
    const vec masked = vec_zero_where_equal(value, a, b);
    for (int lane = 0; lane < LANES; lane++)
        assert_same(masked[lane], a[lane] == b[lane] ? 0 : value[lane]);
}

static void comparisons(uint64_t *random) {
    const vec a = lanes_of(either_sign, random, 1), b = lanes_of(either_sign, random, 1);
    for (int lane = 0; lane < LANES; lane++) {
        const bool below = a[lane] < b[lane];
        assert_same(vec_min(a, b)[lane], below ? a[lane] : b[lane]);
        assert_same(vec_max(a, b)[lane], below ? b[lane] : a[lane]);
        assert_same(vec_select_below(a, b, -a, -b)[lane], below ? -a[lane] : -b[lane]);
        assert_same(vec_zero_from(a, a, b)[lane], below ? a[lane] : 0);
        assert_same(vec_zero_from(vec_set(NAN), a, a)[lane], 0);
    }
}

/* Only a row's lowest bits count. */
static void lookup(uint64_t *random) {
    enum { STRIDE = 3 };
    real table[TABLE_ROWS * STRIDE];
    for (int k = 0; k < TABLE_ROWS * STRIDE; k++)
        table[k] = (real)either_sign(random, 4);
    const vec_word row = (vec_word)lanes_of(either_sign, random, 4) >> 3;
    vec one, two[2];
    vec_lookup(table, STRIDE, row, 1, &one);
    vec_lookup(table + 1, STRIDE, row, 2, two);
    for (int lane = 0; lane < LANES; lane++) {
        const real *const expected = table + row[lane] % TABLE_ROWS * STRIDE;
        assert_same(one[lane], expected[0]);
        assert_same(two[0][lane], expected[1]);
        assert_same(two[1][lane], expected[2]);
    }
}

typedef struct {
    void (*check)(uint64_t *random);
} primitive;

static void holds(void **state) {
    for (uint64_t seed = 0; seed < TRIALS; seed++)
        ((const primitive *)*state)->check(&(uint64_t){seeded(seed)});
}

#define CHECK(name)                                                                                \
    {                                                                                              \
#name, holds, NULL, NULL, &(primitive) {                                                   \
            name                                                                                   \
        }                                                                                          \
    }

int run_vector_checks(void) {
    const struct CMUnitTest tests[] = {
        CHECK(set_and_lane_numbers),
        CHECK(loads_and_stores),
        CHECK(narrow_and_widen),
        CHECK(multiply_and_add),
        CHECK(square_root),
        CHECK(logarithm),
        CHECK(estimates),
        CHECK(fold),
        CHECK(zero_where_equal),
        CHECK(comparisons),
        CHECK(lookup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
