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

/* The same, after "name, line N: ", or for line 0 after "name: ". */
bool io_fail_at(io_error *error, const char *name, size_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

static inline bool io_fail_memory(io_error *error, const char *name) {
    io_fail(error, "%s: out of memory", name);
    return false;
}

/* Adds as much to a text as fits. */
void io_append(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
