/* A failing test prints the seeds that it took last. */
#ifndef REGSUM_TESTS_SEEDS_H
#define REGSUM_TESTS_SEEDS_H

#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { SEEDS_KEPT = 4 };
static uint64_t kept_seeds[SEEDS_KEPT];
static size_t seeds_taken;

/* Every seed passes through this on its way to the generator. */
static inline uint64_t seeded(uint64_t seed) {
    kept_seeds[__atomic_fetch_add(&seeds_taken, 1, __ATOMIC_RELAXED) % SEEDS_KEPT] = seed;
    return seed;
}

/* cmocka tells only how many of a group failed, so each test is a group of its own. */
static inline int run_seeded_tests(const struct CMUnitTest *tests, size_t count,
                                   CMFixtureFunction setup, CMFixtureFunction teardown) {
    int failures = 0;
    for (const struct CMUnitTest *test = tests; test < tests + count; test++) {
        seeds_taken = 0;
        if (_cmocka_run_group_tests(test->name, test, 1, setup, teardown) == 0)
            continue;
        failures++;
        if (seeds_taken == 0)
            continue;
        print_error("%s failed with the seed, latest first:", test->name);
        for (size_t back = 1; back <= seeds_taken && back <= SEEDS_KEPT; back++)
            print_error(" %" PRIu64, kept_seeds[(seeds_taken - back) % SEEDS_KEPT]);
        print_error("\n");
    }
    return failures;
}

#undef cmocka_run_group_tests
#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    run_seeded_tests(tests, sizeof(tests) / sizeof *(tests), setup, teardown)

#endif
