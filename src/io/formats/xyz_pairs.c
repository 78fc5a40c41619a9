#include "io/formats/xyz_pairs.h"

#include <string.h>

static const char *skip_blanks(const char *c) {
    return c + strspn(c, " \t");
}

/* What closes the quote or bracket at `open`, or NULL. A backslash escapes the next character. */
static const char *closing(const char *open) {
    const int close = *open == '[' ? ']' : *open == '{' ? '}' : *open;
    size_t depth = 1;
    for (const char *c = open + 1; *c; c++) {
        if (*c == '\\' && c[1])
            c++;
        else if (*c != close)
            depth += *c == *open;
        else if (--depth == 0)
            return c;
    }
    return NULL;
}

/* Reads a key or a value, and moves past it. An apostrophe or a bracket opens only a value, since
 * prose has them too. One that is never closed takes the rest of the line. */
static io_cell next_word(const char **rest, bool is_value) {
    const char *first = *rest;
    if (*first && strchr(is_value ? "\"'[{" : "\"", *first)) {
        const char *close = closing(first), *last = close ? close : first + strlen(first);
        *rest = last + (close != NULL);
        return io_cell_between(first + 1, last);
    }
    *rest += strcspn(first, is_value ? " \t" : " \t=");
    return io_cell_between(first, *rest);
}

io_cell io_xyz_value(const char *line, const char *key) {
    for (const char *c = skip_blanks(line); *c; c = skip_blanks(c)) {
        const io_cell word = next_word(&c, false);
        if (*skip_blanks(c) != '=')
            continue;
        const char *value = skip_blanks(skip_blanks(c) + 1);
        c = value;
        const io_cell found = next_word(&c, true);
        if (io_cell_is(word, key))
            return found;
        /* In "note= pbc=T" the first key has no value. */
        if (found.text == value && value[-1] != '=' && memchr(value, '=', found.length))
            c = value;
    }
    return (io_cell){0};
}

/* Splits "1 2 3" or [1, 2, 3]. Returns most + 1 if there are more. */
static size_t split_list(io_cell list, io_cell *items, size_t most) {
    static const char separators[] = " \t,[]";
    size_t count = 0;
    for (const char *c = list.text, *end = c + list.length; c < end; c++) {
        if (strchr(separators, *c))
            continue;
        if (count == most)
            return most + 1;
        const char *first = c;
        while (c + 1 < end && !strchr(separators, c[1]))
            c++;
        items[count++] = io_cell_between(first, c + 1);
    }
    return count;
}

static bool read_number(io_cell cell, double *value) {
    char mark;
    return io_cell_number(cell, value, &mark) == IO_NUMBER;
}

static bool read_lattice(io_cell lattice, io_box *box) {
    io_cell items[9];
    double edges[3][3];
    if (split_list(lattice, items, 9) != 9)
        return false;
    for (size_t i = 0; i < 9; i++)
        if (!read_number(items[i], &edges[i / 3][i % 3]))
            return false;
    *box = io_box_of_edges(edges);
    return true;
}

static bool read_flags(io_cell flags, io_box *box) {
    io_cell items[3];
    const size_t count = split_list(flags, items, 3);
    if (count != 1 && count != 3)
        return false;
    box->known = true;
    for (size_t axis = 0; axis < 3; axis++) {
        box->periodic[axis] = io_cell_is(items[axis % count], "t true 1");
        if (!box->periodic[axis] && !io_cell_is(items[axis % count], "f false 0"))
            return false;
    }
    return true;
}

io_setting io_xyz_setting(const char *line) {
    io_setting setting = {0};
    const io_cell lattice = io_xyz_value(line, "lattice"), flags = io_xyz_value(line, "pbc");
    setting.has_time = read_number(io_xyz_value(line, "time"), &setting.time);
    const bool good_lattice = !lattice.text || read_lattice(lattice, &setting.box);
    const bool good_flags = !flags.text || read_flags(flags, &setting.box);
    setting.box.broken = !good_lattice || !good_flags;
    return setting;
}
