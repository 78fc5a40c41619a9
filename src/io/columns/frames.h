/* Frames that only the columns tell apart, as in step,time,id,x,y,z or name,date,x,y,z. */
#ifndef REGSUM_IO_COLUMNS_FRAMES_H
#define REGSUM_IO_COLUMNS_FRAMES_H

#include "io/columns/tags.h"

typedef struct {
    /* Names that come back could also be those of elements, or of the atoms in each molecule. */
    enum { IO_ONE_CLOUD, IO_PERHAPS_FRAMES, IO_FRAMES } verdict;
    io_excerpt column; /* the one that shows it */
    size_t count;
    size_t *of_row; /* counted in the order of their first rows; the caller frees it */
} io_frames;

/* False without memory. */
bool io_frames_find(const io_tags *tags, size_t rows, io_frames *frames);

#endif
