#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/text/decimal.h"
#include "io/text/printing.h"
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

static bool prints_as_printf(double value, int precision) {
    char ours[32], theirs[32];
    if (!io_decimal_print(value, precision, ours))
        return false;
    snprintf(theirs, sizeof theirs, "%.*g", precision, value);
    assert_string_equal(ours, theirs);
    return true;
}

static bool reads_as_strtod(const char *text) {
    double ours;
    bool has_point;
    if (!io_decimal_read(text, strlen(text), &ours, &has_point))
        return false;
    const double theirs = strtod(text, NULL);
    if (ours != theirs || signbit(ours) != signbit(theirs))
        fail_msg("%s reads as %a, not %a", text, ours, theirs);
    return true;
}

static void the_fast_conversions_match_the_c_library(void **state) {
    (void)state;
    enum { TRIES = 100000 };
    uint64_t seed = 2;
    int printed = 0, read = 0;
    for (int i = 0; i < TRIES; i++) {
        const double value = ldexp(rs_random_unit(&seed) - 0.5, i % 101 - 45);
        printed += prints_as_printf(value, 17);
        prints_as_printf(value, 15);
        char text[64];
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "%.*f", i / 2 % 21, value);
        read += reads_as_strtod(text);
    }
    assert_true(printed > TRIES / 2 && read > TRIES / 2);
}

static void ties_and_powers_of_ten_round_as_in_the_c_library(void **state) {
    (void)state;
    static const char *const texts[] = {"9007199254740993",
                                        "9007199254740995",
                                        "4503599627370496.5",
                                        "4503599627370497.5",
                                        "4503599627370496.501",
                                        "9999999999999999999e27",
                                        "1e-27",
                                        "-0.0",
                                        "9999999999999999999e-1",
                                        "0.0000000000000000000000001",
                                        "1.",
                                        "+.5E+1"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_true(reads_as_strtod(texts[i]));
    for (int precision = 15; precision <= 17; precision += 2)
        for (int k = -40; k <= 60; k++) {
            const double power = pow(10, k);
            const double values[] = {power,         nextafter(power, 0), nextafter(power, INFINITY),
                                     ldexp(1, k),   ldexp(3, k),         1e14 + k / 2.0,
                                     1e15 + k / 4.0};
            for (size_t i = 0; i < sizeof values / sizeof *values; i++)
                prints_as_printf(values[i], precision);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back_exactly),
        cmocka_unit_test(short_numbers_stay_short),
        cmocka_unit_test(the_fast_conversions_match_the_c_library),
        cmocka_unit_test(ties_and_powers_of_ten_round_as_in_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
