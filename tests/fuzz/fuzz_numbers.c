/* The fast conversions against the C library's. */
#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "io/text/decimal.h"

static void print(double value) {
    for (int precision = 15; precision <= 17 && isfinite(value); precision++) {
        char ours[32], theirs[32];
        snprintf(theirs, sizeof theirs, "%.*g", precision, value);
        require(!io_decimal_print(value, precision, ours) || strcmp(ours, theirs) == 0,
                "a number prints as with printf");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    double value = 0;
    bool has_point;
    if (io_decimal_read((const char *)data, size, &value, &has_point)) {
        char *text = strndup((const char *)data, size), *end = NULL;
        require(strtod(text, &end) == value && end == text + size, "a text reads as with strtod");
        free(text);
    } else if (size >= sizeof value) {
        memcpy(&value, data, sizeof value);
    }
    print(value);
    return 0;
}
