#include "io/columns/frames.h"

#include <stdlib.h>

static int find_key(const io_names *names, const char *words) {
    for (size_t i = 0; i < names->count; i++)
        if (io_key_is(io_name_key(names->cells[i]), words))
            return (int)i;
    return IO_ABSENT;
}

io_clock io_clock_find(const io_names *names) {
    io_clock clock = {
        .column = find_key(names, "step frame timestep snapshot snap iteration iter"),
        .id_column = find_key(names, "id particle particleid pid body bodyid name atom atomid"),
    };
    clock.counts_frames = clock.column != IO_ABSENT;
    if (!clock.counts_frames)
        clock.column = find_key(names, "time t");
    if (clock.column == IO_ABSENT)
        clock.id_column = IO_ABSENT;
    else
        clock.name = io_cell_excerpt(names->cells[clock.column]);
    return clock;
}

void io_clock_see(io_clock *clock, size_t row, double time, double id) {
    if (row == 0) {
        clock->first_id = id;
        clock->first_time = time;
    }
    clock->first_returns |=
        clock->id_column != IO_ABSENT && id == clock->first_id && time != clock->first_time;
}

/* Without names for the particles, frames are blocks of rows in order of time. A mere time must
 * also cut them all to one length. */
bool io_clock_shows_frames(const io_clock *clock, const double *times, size_t rows) {
    if (clock->first_returns || (clock->id_column != IO_ABSENT && !clock->counts_frames))
        return clock->first_returns;
    size_t blocks = 1, first_length = 0, rises = 0;
    bool even = true;
    for (size_t j = 1; j < rows; j++) {
        if (times[j] == times[j - 1])
            continue;
        if (blocks == 1)
            first_length = j;
        even &= j == blocks++ * first_length;
        rises += times[j] > times[j - 1];
    }
    return blocks > 1 && blocks < rows && (rises == 0 || rises == blocks - 1) &&
           (clock->counts_frames || (even && rows == blocks * first_length));
}

typedef struct {
    double time;
    size_t row;
} stamp;

static int by_row(const void *a, const void *b) {
    const stamp *left = a, *right = b;
    return (left->row > right->row) - (left->row < right->row);
}

static int by_time(const void *a, const void *b) {
    const stamp *left = a, *right = b;
    return left->time == right->time ? by_row(a, b) : left->time < right->time ? -1 : 1;
}

double *io_distinct_times(const double *times, size_t rows, size_t *count) {
    stamp *stamps = malloc(rows * sizeof *stamps);
    if (!stamps)
        return NULL;
    size_t blocks = 0;
    for (size_t j = 0; j < rows; j++)
        if (j == 0 || times[j] != times[j - 1])
            stamps[blocks++] = (stamp){times[j], j};
    qsort(stamps, blocks, sizeof *stamps, by_time);
    *count = 1;
    for (size_t i = 1; i < blocks; i++)
        if (stamps[i].time != stamps[*count - 1].time)
            stamps[(*count)++] = stamps[i];
    qsort(stamps, *count, sizeof *stamps, by_row);
    double *distinct = malloc(*count * sizeof *distinct);
    for (size_t i = 0; distinct && i < *count; i++)
        distinct[i] = stamps[i].time;
    free(stamps);
    return distinct;
}
