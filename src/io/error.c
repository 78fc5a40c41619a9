#include "io/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool io_fail(io_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool io_fail_at(io_error *error, const char *name, size_t line, const char *format, ...) {
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return line ? io_fail(error, "%.400s, line %zu: %s", name, line, cause)
                : io_fail(error, "%.400s: %s", name, cause);
}

void io_append(char *text, size_t size, const char *format, ...) {
    const size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, size - length, format, arguments);
    va_end(arguments);
}
