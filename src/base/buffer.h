/* Memory that a plan keeps between sums, so that a repeated call allocates nothing. */
#ifndef REGSUM_BASE_BUFFER_H
#define REGSUM_BASE_BUFFER_H

#include <stdlib.h>
#include <string.h>

typedef struct {
    void *data;
    size_t bytes;
} rs_buffer;

enum { RS_CACHE_LINE = 64 };

static inline size_t rs_whole_lines(size_t bytes) {
    return (bytes + RS_CACHE_LINE - 1) / RS_CACHE_LINE * RS_CACHE_LINE;
}

/* Frees the buffer and allocates it anew, on a cache line. */
void rs_buffer_replace(rs_buffer *buffer, size_t bytes);

/* Room for `count` items, or NULL. Growing it loses what it held. */
static inline void *rs_buffer_reserve(rs_buffer *buffer, size_t count, size_t item_bytes) {
    if (count * item_bytes >= buffer->bytes)
        rs_buffer_replace(buffer, count * item_bytes + 1);
    return buffer->data;
}

/* The same, but it keeps what it held, on failure too. */
void *rs_buffer_extend(rs_buffer *buffer, size_t count, size_t item_bytes);

/* The next `bytes` of a buffer, or NULL for none. */
static inline void *rs_carve(char **cursor, size_t bytes) {
    void *piece = bytes ? *cursor : NULL;
    *cursor += bytes;
    return piece;
}

#endif
