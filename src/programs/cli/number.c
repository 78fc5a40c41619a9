#include "programs/cli/number.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

double cli_parse_number(const char *first, const char *last) {
    char *end = NULL;
    errno = 0;
    const double value = strtod(first, &end);
    const bool lost = errno == ERANGE && (value == 0 || isinf(value));
    return end == first || end != last || isspace((unsigned char)*first) || lost ? NAN : value;
}
