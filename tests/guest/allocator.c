#include "guest/allocator.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef UNDER_ADDRESS_SANITIZER
#define REAL(name) __interceptor_##name
#else
#define REAL(name) __libc_##name
#endif

void *REAL(malloc)(size_t size);
void *REAL(calloc)(size_t count, size_t size);
void *REAL(realloc)(void *block, size_t size);
void *REAL(memalign)(size_t alignment, size_t size);
void REAL(free)(void *block);

static atomic_long requests, held, failing_request;

void allocator_start(long failing) {
    requests = held = 0;
    failing_request = failing;
}

long allocator_stop(void) {
    failing_request = 0;
    return requests;
}

long allocator_blocks_held(void) {
    return held;
}

static bool granted(void) {
    if (++requests != failing_request)
        return true;
    errno = ENOMEM;
    return false;
}

static void *counted(void *block) {
    held += block != NULL;
    return block;
}

void *malloc(size_t size) {
    return granted() ? counted(REAL(malloc)(size)) : NULL;
}

void *calloc(size_t count, size_t size) {
    return granted() ? counted(REAL(calloc)(count, size)) : NULL;
}

void *realloc(void *block, size_t size) {
    if (!block)
        return malloc(size);
    return granted() ? REAL(realloc)(block, size) : NULL;
}

void *memalign(size_t alignment, size_t size) {
    return granted() ? counted(REAL(memalign)(alignment, size)) : NULL;
}

void *aligned_alloc(size_t alignment, size_t size) {
    return memalign(alignment, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = memalign(alignment, size);
    return *block ? 0 : ENOMEM;
}

void free(void *block) {
    held -= block != NULL;
    REAL(free)(block);
}
