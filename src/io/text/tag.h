/* A cell that identifies and does not measure: an id, a name, a date. It may hold anything. */
#ifndef REGSUM_IO_TEXT_TAG_H
#define REGSUM_IO_TEXT_TAG_H

#include <stdint.h>

#include "io/text/cells.h"

/* Bits, so that a column can have the union of its cells' kinds. */
typedef enum {
    IO_TAG_NATURAL = 1 << 0,  /* a whole number from 0 to 2^63 - 1 */
    IO_TAG_HUGE = 1 << 1,     /* from 2^63 to 2^64 - 1 */
    IO_TAG_NEGATIVE = 1 << 2, /* from -2^63 to -1 */
    IO_TAG_REAL = 1 << 3,     /* any other finite number */
    IO_TAG_SYMBOL = 1 << 4,   /* one or two letters and no more, as an element has: Na, Cl-, H1 */
    IO_TAG_WORD = 1 << 5,     /* other text that starts with a letter */
    IO_TAG_OTHER = 1 << 6,
    IO_TAG_WHOLE = IO_TAG_NATURAL | IO_TAG_HUGE | IO_TAG_NEGATIVE
} io_tag_kind;

typedef struct {
    io_tag_kind kind;
    uint64_t whole; /* of a whole number, in two's complement */
    double value;   /* the number if a double holds it exactly; else a hash */
} io_tag;

io_tag io_tag_of_cell(io_cell cell);
io_tag io_tag_of_real(double value);
io_tag io_tag_of_whole(uint64_t bits, bool is_signed);

/* A positive whole number that stands for the text. */
double io_text_hash(io_cell text);

#endif
