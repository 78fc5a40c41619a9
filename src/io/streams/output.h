/* Output that appears whole or not at all.
 *
 * A regular file is written beside its destination and renamed over it, through any symbolic links
 * and with the old file's permissions. Devices, pipes and /dev/stdout are written in place.
 * A file that can be written but not replaced, as a bind-mounted one, gets a copy of the whole. */
#ifndef REGSUM_IO_STREAMS_OUTPUT_H
#define REGSUM_IO_STREAMS_OUTPUT_H

#include <stdio.h>

#include "io/error.h"

typedef struct {
    FILE *stream;
    const char *name;  /* for messages */
    char *destination; /* NULL when writing in place */
    char *temporary;   /* NULL while the file has no name */
    bool elsewhere;    /* the destination's folder takes no new file, so this is in $TMPDIR */
} io_output;

/* NULL and "-" are standard output. `path` must outlive the output. Open before long work, so that
 * a bad path is found at once. */
bool io_output_open(io_output *output, const char *path, io_error *error);

/* Puts the file in place, unless any write to the stream failed. Closes the output either way.
 * A whole file that cannot be put in place is kept, and the error says where. */
bool io_output_commit(io_output *output, io_error *error);

/* Closes the output and leaves the destination as it was. Harmless on a zeroed or closed one. */
void io_output_discard(io_output *output);

#endif
