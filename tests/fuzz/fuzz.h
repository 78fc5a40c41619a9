/* Besides not crashing, a reader must keep its promises about whatever it accepts. */
#ifndef REGSUM_TESTS_FUZZ_H
#define REGSUM_TESTS_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* An assertion that a release build keeps. */
static inline void require(bool holds, const char *promise) {
    if (holds)
        return;
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

#endif
