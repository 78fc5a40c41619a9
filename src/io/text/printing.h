/* Numbers as text that reads back exactly. */
#ifndef REGSUM_IO_TEXT_PRINTING_H
#define REGSUM_IO_TEXT_PRINTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    char text[32];
} io_number;

/* For use in place: printf("%s", io_format(0.3).text) prints 0.3. */
io_number io_format(double value);

/* Of a uint64_t, or of an int64_t's bits. */
io_number io_format_whole(uint64_t bits, bool is_signed);

/* One line of numbers. Write errors stay on the stream, for io_output_commit to find. */
void io_write_row(FILE *stream, const double *values, size_t count, char separator);

#endif
