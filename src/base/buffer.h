/* Memory that a plan keeps between sums, so that a repeated call allocates nothing. */
#ifndef REGSUM_SUM_BUFFER_H
#define REGSUM_SUM_BUFFER_H

#include <stdlib.h>

typedef struct {
    void *data;
    size_t bytes;
} rs_buffer;

/* Room for `count` items on a cache line, or NULL. Growing it loses what it held. */
static inline void *rs_buffer_reserve(rs_buffer *buffer, size_t count, size_t item_bytes) {
    enum { LINE = 64 };
    const size_t bytes = (count * item_bytes / LINE + 1) * LINE;
    if (bytes > buffer->bytes) {
        free(buffer->data);
        buffer->data = aligned_alloc(LINE, bytes);
        buffer->bytes = buffer->data ? bytes : 0;
    }
    return buffer->data;
}

/* The next `bytes` of a buffer, or NULL for none. */
static inline void *rs_carve(char **cursor, size_t bytes) {
    void *piece = bytes ? *cursor : NULL;
    *cursor += bytes;
    return piece;
}

#endif
