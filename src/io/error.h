/* Why a file could not be read or written, as a sentence for the user. */
#ifndef REGSUM_IO_ERROR_H
#define REGSUM_IO_ERROR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char message[1024];
} io_error;

/* Sets the message. Always false, so that a caller can return it. */
bool io_fail(io_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The same, after "name, line N: ". */
bool io_fail_at(io_error *error, const char *name, size_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
