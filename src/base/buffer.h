/* Memory that a plan keeps between sums, so that a repeated call allocates nothing. */
#ifndef REGSUM_SUM_BUFFER_H
#define REGSUM_SUM_BUFFER_H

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

/* Room for `count` items on a cache line, or NULL. Growing it loses what it held. */
static inline void *rs_buffer_reserve(rs_buffer *buffer, size_t count, size_t item_bytes) {
    const size_t bytes = rs_whole_lines(count * item_bytes + 1);
    if (bytes > buffer->bytes) {
        free(buffer->data);
        buffer->data = aligned_alloc(RS_CACHE_LINE, bytes);
        buffer->bytes = buffer->data ? bytes : 0;
    }
    return buffer->data;
}

/* The same, but it keeps what it held, on failure too. */
static inline void *rs_buffer_extend(rs_buffer *buffer, size_t count, size_t item_bytes) {
    if (count * item_bytes < buffer->bytes)
        return buffer->data;
    rs_buffer larger = {0};
    if (!rs_buffer_reserve(&larger, count + count / 2, item_bytes))
        return NULL;
    if (buffer->data)
        memcpy(larger.data, buffer->data, buffer->bytes);
    free(buffer->data);
    *buffer = larger;
    return buffer->data;
}

/* The next `bytes` of a buffer, or NULL for none. */
static inline void *rs_carve(char **cursor, size_t bytes) {
    void *piece = bytes ? *cursor : NULL;
    *cursor += bytes;
    return piece;
}

#endif
