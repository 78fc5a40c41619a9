/* A stream as bytes, unpacked if it is gzip, with the first of them on view. */
#ifndef REGSUM_IO_STREAMS_INPUT_H
#define REGSUM_IO_STREAMS_INPUT_H

#include <stdint.h>
#include <stdio.h>

#include "io/error.h"

/* Beyond its allowance, gzip may expand this many times. Tables of numbers expand far less. */
enum { IO_MAX_EXPANSION = 100, IO_ALLOWANCE_MIB = 32, IO_CHUNK = 1 << 16, IO_PREVIEW = IO_CHUNK };

typedef struct {
    FILE *stream;
    const char *name;
    io_error *error;
    char preview[IO_PREVIEW];
    size_t preview_size, preview_read;
    struct io_gzip *gzip; /* or NULL */
    uint64_t allowance;   /* in bytes */
} io_input;

/* Opens a path for reading; "-" is standard input. *name is what messages should call it. */
FILE *io_stream_open(const char *path, const char **name, io_error *error);
void io_stream_close(FILE *stream);

/* Free the input even after a failure. */
bool io_input_start(io_input *input, FILE *stream, const char *name, io_error *error);
void io_input_free(io_input *input);

/* Past the preview it can look only into a regular file. A signature has up to 16 bytes. */
bool io_input_has(const io_input *input, uint64_t offset, const char *signature);

/* *got is less than `size` only at the end. */
bool io_input_read(io_input *input, void *bytes, size_t size, size_t *got);

/* Reads up to `most` bytes into *bytes, which grows only as they come. The caller frees it. */
bool io_input_load(io_input *input, size_t most, char **bytes, size_t *got);

#endif
