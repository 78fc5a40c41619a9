/* cmocka with the headers that it needs, and assertions on doubles. */
#ifndef REGSUM_TESTS_TEST_H
#define REGSUM_TESTS_TEST_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "regsum.h"
#include "support/seeds.h"

#define assert_ok(call) assert_string_equal(regsum_strerror(call), regsum_strerror(REGSUM_OK))

/* Both fail on NaN. They are macros so that a failure names the caller's line. */
#define assert_at_most(value, bound)                                                               \
    do {                                                                                           \
        const double value_ = (value), bound_ = (bound);                                           \
        if (!(value_ <= bound_))                                                                   \
            fail_msg("%s = %.17g exceeds %.17g", #value, value_, bound_);                          \
    } while (0)

#define assert_close(value, expected, relative)                                                    \
    assert_at_most(fabs((value) - (double)(expected)), fabs((double)(expected)) * (relative))

#endif
