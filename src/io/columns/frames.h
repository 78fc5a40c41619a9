/* Frames that only a column tells apart, as in step,time,id,x,y,z. */
#ifndef REGSUM_IO_COLUMNS_FRAMES_H
#define REGSUM_IO_COLUMNS_FRAMES_H

#include "io/columns/names.h"

typedef struct {
    int column, id_column; /* or IO_ABSENT */
    io_excerpt name;
    bool counts_frames; /* as "step" does; a "time" may be each particle's own */
    double first_id, first_time;
    bool first_returns; /* the first particle comes again at another time */
} io_clock;

io_clock io_clock_find(const io_names *names);

void io_clock_see(io_clock *clock, size_t row, double time, double id);

/* Whether rows with these times are a trajectory, and not one cloud. */
bool io_clock_shows_frames(const io_clock *clock, const double *times, size_t rows);

/* The distinct times in the order of their first rows, which the caller frees; or NULL. */
double *io_distinct_times(const double *times, size_t rows, size_t *count);

#endif
