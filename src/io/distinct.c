#include "io/distinct.h"

#include <stdlib.h>
#include <string.h>

#define GOLDEN_RATIO_BITS UINT64_C(0x9E3779B97F4A7C15)

bool io_row_set_start(io_row_set *set, size_t rows) {
    set->size = 2 * rows + 1;
    set->slots = calloc(set->size, sizeof *set->slots);
    return set->slots != NULL;
}

static size_t first_place(const io_row_set *set, const double *key) {
    uint64_t hash = 0;
    for (size_t part = 0; part < set->width; part++) {
        const double value = key[part] + 0; /* so that -0 has the bits of 0 */
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ bits ^ bits >> 32) * GOLDEN_RATIO_BITS;
        hash ^= hash >> 32;
    }
    return hash % set->size;
}

static bool has_key(const io_row_set *set, size_t row, const double *key) {
    bool same = true;
    for (size_t part = 0; part < set->width; part++)
        same &= set->parts[part][row * set->stride] == key[part];
    return same;
}

/* The key's slot, or the empty one where it would go. */
static uint32_t *find_slot(const io_row_set *set, const double *key) {
    size_t place = first_place(set, key);
    while (set->slots[place] && !has_key(set, set->slots[place] - 1, key))
        place = (place + 1) % set->size;
    return &set->slots[place];
}

size_t io_row_set_add(io_row_set *set, size_t row) {
    double key[IO_MAX_KEY] = {0};
    for (size_t part = 0; part < set->width; part++)
        key[part] = set->parts[part][row * set->stride];
    uint32_t *slot = find_slot(set, key);
    if (!*slot)
        *slot = (uint32_t)row + 1;
    return *slot - 1;
}

bool io_row_set_find(const io_row_set *set, const double *key, size_t *row) {
    const uint32_t found = *find_slot(set, key);
    *row = found ? found - 1 : 0;
    return found != 0;
}
