#include "base/buffer.h"

#include <sys/mman.h>

/* A large buffer asks for huge pages, which spare a tree most of its page faults and TLB misses. */
enum { HUGE_PAGE = 2 << 20, LEAST_HUGE_PAGES = 4 };

void rs_buffer_replace(rs_buffer *buffer, size_t bytes) {
    const size_t unit = bytes / HUGE_PAGE >= LEAST_HUGE_PAGES ? HUGE_PAGE : RS_CACHE_LINE;
    bytes = (bytes + unit - 1) / unit * unit;
    free(buffer->data);
    buffer->data = aligned_alloc(unit, bytes);
    buffer->bytes = buffer->data ? bytes : 0;
#ifdef MADV_HUGEPAGE
    if (buffer->data && unit == HUGE_PAGE)
        (void)madvise(buffer->data, bytes, MADV_HUGEPAGE);
#endif
}

void *rs_buffer_extend(rs_buffer *buffer, size_t count, size_t item_bytes) {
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
