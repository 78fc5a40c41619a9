#include "io/format.h"

#include <stdlib.h>
#include <string.h>

io_number io_format(double value) {
    io_number full;
    snprintf(full.text, sizeof full.text, "%.17g", value);
    /* Seventeen digits always read back. A run of 0s or 9s hints that fewer will, and spares
     * every other number the cost of finding out. */
    if (strstr(full.text, "0000") || strstr(full.text, "9999")) {
        io_number shorter;
        snprintf(shorter.text, sizeof shorter.text, "%.15g", value);
        if (strtod(shorter.text, NULL) == value)
            return shorter;
    }
    return full;
}

void io_write_row(FILE *stream, const double *values, size_t count, char separator) {
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            fputc(separator, stream);
        fputs(io_format(values[i]).text, stream);
    }
    fputc('\n', stream);
}
