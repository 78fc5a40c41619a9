#include <float.h>
#include <stdlib.h>

#include "io/format.h"
#include "support/test.h"
#include "validate/cloud.h"

static void numbers_read_back_exactly(void **state) {
    (void)state;
    static const double edges[] = {0.1 + 0.2, 1 - DBL_EPSILON / 2, DBL_MAX, -DBL_MIN, 5e-324, 1e23};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
        assert_true(strtod(io_format(edges[i]).text, NULL) == edges[i]);
    uint64_t seed = 1;
    for (int i = 0; i < 50000; i++) {
        const double value = ldexp(rs_random_unit(&seed) - 0.5, i % 2000 - 1000);
        assert_true(strtod(io_format(value).text, NULL) == value);
    }
}

static void short_numbers_stay_short(void **state) {
    (void)state;
    assert_string_equal(io_format(0.3).text, "0.3");
    assert_string_equal(io_format(-0.1).text, "-0.1");
    assert_string_equal(io_format(1e-7).text, "1e-07");
    assert_string_equal(io_format(10000).text, "10000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back_exactly),
        cmocka_unit_test(short_numbers_stay_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
