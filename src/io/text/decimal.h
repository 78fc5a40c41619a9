/* Exact conversions between doubles and decimal digits, for the common magnitudes. They give what
 * strtod and printf give, in a fraction of the time, or they decline. */
#ifndef REGSUM_IO_TEXT_DECIMAL_H
#define REGSUM_IO_TEXT_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>

/* Reads the whole of a text such as -1.25e3. */
bool io_decimal_read(const char *text, size_t length, double *value, bool *has_point);

/* As "%.*g", for a precision of up to 17. `text` has room for 32 characters. */
bool io_decimal_print(double value, int precision, char *text);

#endif
