/* Which rows of numbers are alike, in one pass, by an open hash table. */
#ifndef REGSUM_IO_DISTINCT_H
#define REGSUM_IO_DISTINCT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { IO_MAX_KEY = 3 };

/* Part p of row j's key is parts[p][j * stride]. None may be NaN. */
typedef struct {
    const double *parts[IO_MAX_KEY];
    size_t width, stride;
    size_t size;
    uint32_t *slots; /* a row's index plus 1, or 0; the caller frees them */
} io_row_set;

/* For up to `rows` rows, of a set whose parts, width and stride are given. False without memory. */
bool io_row_set_start(io_row_set *set, size_t rows);

/* Returns the first row that was added with this one's key, which may be the row itself. */
size_t io_row_set_add(io_row_set *set, size_t row);

/* Whether a row has the key, and if so the first that does. */
bool io_row_set_find(const io_row_set *set, const double *key, size_t *row);

#endif
