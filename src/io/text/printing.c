#include "io/text/printing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "io/text/decimal.h"

static io_number with_precision(double value, int precision) {
    io_number number;
    if (!io_decimal_print(value, precision, number.text))
        snprintf(number.text, sizeof number.text, "%.*g", precision, value);
    return number;
}

static bool reads_as(const char *text, double value) {
    double read;
    bool has_point;
    return (io_decimal_read(text, strlen(text), &read, &has_point) ? read : strtod(text, NULL)) ==
           value;
}

io_number io_format(double value) {
    const io_number full = with_precision(value, 17);
    /* Seventeen digits always read back. A run of 0s or 9s hints that fewer will, and spares
     * every other number the cost of finding out. */
    if (strstr(full.text, "0000") || strstr(full.text, "9999")) {
        const io_number shorter = with_precision(value, 15);
        if (reads_as(shorter.text, value))
            return shorter;
    }
    return full;
}

io_number io_format_whole(uint64_t bits, bool is_signed) {
    const bool negative = is_signed && bits > INT64_MAX;
    io_number number;
    snprintf(number.text, sizeof number.text, "%s%" PRIu64, negative ? "-" : "",
             negative ? -bits : bits);
    return number;
}

void io_write_row(FILE *stream, const double *values, size_t count, char separator) {
    char line[16 * sizeof(io_number)];
    char *end = line;
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, io_format(values[i]).text);
        *end++ = (char)(i + 1 < count ? separator : '\n');
        if (i + 1 == count || end + sizeof(io_number) > line + sizeof line) {
            fwrite(line, 1, (size_t)(end - line), stream);
            end = line;
        }
    }
}
