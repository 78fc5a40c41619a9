#include "io/columns/frames.h"

#include <stdlib.h>
#include <string.h>

#include "io/distinct.h"

/* Numbers the distinct pairs (first, second) in the order of their first rows, and returns how many
 * there are; 0 without memory. `second` may be NULL. */
static size_t number_distinct(const double *first, const double *second, size_t rows,
                              size_t *of_row) {
    io_row_set set = {.parts = {first, second}, .width = second ? 2 : 1, .stride = 1};
    if (!io_row_set_start(&set, rows))
        return 0;
    size_t count = 0;
    for (size_t j = 0; j < rows; j++) {
        const size_t earliest = io_row_set_add(&set, j);
        of_row[j] = earliest == j ? count++ : of_row[earliest];
    }
    free(set.slots);
    return count;
}

/* The next row with the first row's name, and with another time if there are times; or 0. */
static size_t first_return(const double *names, const double *times, size_t rows) {
    for (size_t j = 1; j < rows; j++)
        if (names[j] == names[0] && (!times || times[j] != times[0]))
            return j;
    return 0;
}

/* Without names for the particles, frames are blocks of rows in order of time. A mere time must
 * also cut them all to one length. */
static bool is_in_blocks(const double *times, size_t rows, bool counts_frames) {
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
           (counts_frames || (even && rows == blocks * first_length));
}

/* Whether the column that is called a step or a time marks frames. */
static bool named_clock_runs(const io_tags *tags, io_role clock, size_t rows) {
    const double *times = tags->values[clock], *names = tags->values[IO_ROLE_NAME];
    if (!times)
        return false;
    if (names && first_return(names, times, rows))
        return true;
    return (!names || clock == IO_ROLE_STEP) && is_in_blocks(times, rows, clock == IO_ROLE_STEP);
}

/* A column of words may hold the names, whatever it is called. IO_ROLES if there is none. */
static io_role find_names(const io_tags *tags) {
    if (tags->values[IO_ROLE_NAME])
        return IO_ROLE_NAME;
    io_role role = IO_ROLE_SPARE;
    while (role < IO_ROLES &&
           !(tags->kinds[role] & IO_TAG_WORD && !(tags->kinds[role] & IO_TAG_OTHER)))
        role++;
    return role;
}

/* Such a column tells particles of one name apart within one frame, as mol_id does. */
static bool numbers_groups(const io_excerpt *name) {
    const io_key key = io_name_key(io_cell_of(name->text));
    const size_t length = strlen(key.text);
    return (length >= 2 && strcmp(key.text + length - 2, "id") == 0) ||
           strncmp(key.text, "mol", 3) == 0 || strncmp(key.text, "res", 3) == 0 ||
           io_key_is(key, "group chain species component");
}

/* Any column is a clock if each name comes once at each of its values, and those are shared. */
static bool try_clock(const io_tags *tags, io_role names, io_role clock, size_t rows,
                      size_t particles, io_frames *frames) {
    const double *times = tags->values[clock];
    const size_t pairs = number_distinct(tags->values[names], times, rows, frames->of_row);
    if (pairs < rows)
        return pairs > 0;
    frames->count = number_distinct(times, NULL, rows, frames->of_row);
    frames->column = tags->name[clock];
    if (2 * frames->count <= rows)
        frames->verdict = numbers_groups(&frames->column) ? IO_PERHAPS_FRAMES : IO_FRAMES;
    else if (particles == 1 && names == IO_ROLE_NAME && !(tags->kinds[names] & IO_TAG_SYMBOL))
        frames->verdict = IO_PERHAPS_FRAMES;
    return frames->count > 0;
}

/* With no clock at all, the same distinct names must come again in the same order. */
static bool try_repetition(const io_tags *tags, size_t rows, io_frames *frames) {
    const double *names = tags->values[IO_ROLE_NAME], *types = tags->values[IO_ROLE_TYPE];
    const size_t length = first_return(names, NULL, rows);
    if (length < 2 || rows % length != 0)
        return true;
    for (size_t j = length; j < rows; j++)
        if (names[j] != names[j - length] || (types && types[j] != types[j - length]))
            return true;
    const size_t particles = number_distinct(names, NULL, length, frames->of_row);
    if (particles < length)
        return particles > 0;
    for (size_t j = 0; j < rows; j++)
        frames->of_row[j] = j / length;
    frames->count = rows / length;
    frames->column = tags->name[IO_ROLE_NAME];
    frames->verdict = tags->kinds[IO_ROLE_NAME] == IO_TAG_SYMBOL ? IO_PERHAPS_FRAMES : IO_FRAMES;
    return true;
}

static bool only_rises(const double *values, size_t rows) {
    for (size_t j = 1; j < rows; j++)
        if (values[j] <= values[j - 1])
            return false;
    return true;
}

/* Bodies may come and go, but a catalogue's few repeats are no frames: a quarter of the rows must
 * have a name that came before. */
static bool find_by_names(const io_tags *tags, io_role names, size_t rows, io_frames *frames) {
    const size_t particles = number_distinct(tags->values[names], NULL, rows, frames->of_row);
    if (particles == 0 || 4 * (rows - particles) < rows)
        return particles > 0;
    for (io_role clock = IO_ROLE_STEP; clock < IO_ROLES && !frames->verdict; clock++)
        if (tags->values[clock] && clock != names &&
            !try_clock(tags, names, clock, rows, particles, frames))
            return false;
    return frames->verdict || names != IO_ROLE_NAME || try_repetition(tags, rows, frames);
}

bool io_frames_find(const io_tags *tags, size_t rows, io_frames *frames) {
    *frames = (io_frames){.verdict = IO_ONE_CLOUD};
    const io_role named = tags->values[IO_ROLE_STEP] ? IO_ROLE_STEP : IO_ROLE_TIME;
    const io_role names = find_names(tags);
    const bool by_named_clock = named_clock_runs(tags, named, rows);
    if (!by_named_clock && (names == IO_ROLES || only_rises(tags->values[names], rows)))
        return true;
    frames->of_row = malloc(rows * sizeof *frames->of_row);
    if (!frames->of_row)
        return false;
    if (!by_named_clock)
        return find_by_names(tags, names, rows, frames);
    frames->verdict = IO_FRAMES;
    frames->column = tags->name[named];
    frames->count = number_distinct(tags->values[named], NULL, rows, frames->of_row);
    return frames->count > 0;
}
