#include "io/text/tag.h"

#include <ctype.h>
#include <math.h>

#define LARGEST_EXACT (UINT64_C(1) << 53)
#define SIGN_BIT (UINT64_C(1) << 63)

/* FNV-1a, cut to the bits that a double holds. */
double io_text_hash(io_cell text) {
    uint64_t hash = 0xCBF29CE484222325;
    for (size_t i = 0; i < text.length; i++)
        hash = (hash ^ (unsigned char)text.text[i]) * 0x100000001B3;
    return (double)((hash ^ hash >> 32) << 12 >> 12) + 1;
}

io_tag io_tag_of_whole(uint64_t bits, bool is_signed) {
    const bool negative = is_signed && bits >= SIGN_BIT;
    const uint64_t size = negative ? -bits : bits;
    io_tag tag = {negative           ? IO_TAG_NEGATIVE
                  : bits >= SIGN_BIT ? IO_TAG_HUGE
                                     : IO_TAG_NATURAL,
                  bits, negative ? -(double)size : (double)size};
    if (size > LARGEST_EXACT)
        tag.value = io_text_hash((io_cell){(const char *)&bits, sizeof bits, false});
    return tag;
}

/* From 2^53 on a double may be a rounded whole number, and is not taken for one. */
io_tag io_tag_of_real(double value) {
    if (fabs(value) < (double)LARGEST_EXACT && value == floor(value))
        return io_tag_of_whole((uint64_t)(int64_t)value, true);
    return isfinite(value) ? (io_tag){IO_TAG_REAL, 0, value} : (io_tag){IO_TAG_OTHER, 0, INFINITY};
}

/* It may end in ".0", as a spreadsheet writes it. */
static bool read_whole(io_cell cell, io_tag *tag) {
    size_t length = cell.length;
    while (length > 0 && cell.text[length - 1] == '0')
        length--;
    if (length > 0 && cell.text[length - 1] == '.')
        cell.length = length - 1;
    const bool negative = cell.length > 0 && *cell.text == '-';
    const io_cell digits = {cell.text + negative, cell.length - negative, false};
    if (!io_cell_is_whole(digits))
        return false;
    uint64_t size = 0;
    for (size_t i = 0; i < digits.length; i++)
        if (__builtin_mul_overflow(size, 10, &size) ||
            __builtin_add_overflow(size, digits.text[i] - '0', &size))
            return false;
    *tag = io_tag_of_whole(negative ? -size : size, negative);
    return !negative || size <= SIGN_BIT;
}

io_tag io_tag_of_cell(io_cell cell) {
    io_tag tag;
    char mark;
    if (read_whole(cell, &tag))
        return tag;
    if (io_cell_number(cell, &tag.value, &mark) == IO_NUMBER)
        return io_tag_of_real(tag.value);
    size_t letters = 0;
    for (size_t i = 0; i < cell.length; i++)
        letters += isalpha((unsigned char)cell.text[i]) != 0;
    const bool word = letters > 0 && isalpha((unsigned char)*cell.text);
    return (io_tag){!word          ? IO_TAG_OTHER
                    : letters <= 2 ? IO_TAG_SYMBOL
                                   : IO_TAG_WORD,
                    0, io_text_hash(cell)};
}
