#include "io/columns/families.h"

#include <string.h>

/* The name without its axis. */
static io_key family_key(io_cell name, int axis) {
    io_key key = io_name_key(name);
    char *letter = strrchr(key.text, "xyz"[axis]);
    if (letter)
        memmove(letter, letter + 1, strlen(letter));
    return key;
}

/* NULL if there are too many. */
static io_family *find_or_add(io_families *families, io_key key, bool proper) {
    for (io_family *family = families->list; family < families->list + families->count; family++)
        if (strcmp(family->key.text, key.text) == 0)
            return family;
    if (families->count == IO_MAX_FAMILIES)
        return NULL;
    families->list[families->count] = (io_family){
        key, proper, {IO_ABSENT, IO_ABSENT, IO_ABSENT}, {IO_ABSENT, IO_ABSENT, IO_ABSENT}};
    return &families->list[families->count++];
}

static bool is_capital(const io_names *names, int column, int axis) {
    const io_cell stem = io_name_stem(names->cells[column]);
    return !memchr(stem.text, "xyz"[axis], stem.length);
}

/* Of z and Z beside x and y, z is the family's. */
static void settle_by_case(const io_names *names, io_family *family, int axis) {
    const int other = axis == 0 ? 1 : 0;
    if (family->rival[axis] == IO_ABSENT || family->column[other] == IO_ABSENT ||
        family->rival[other] != IO_ABSENT)
        return;
    const bool capital = is_capital(names, family->column[axis], axis);
    if (capital == is_capital(names, family->rival[axis], axis))
        return;
    if (capital != is_capital(names, family->column[other], other))
        family->column[axis] = family->rival[axis];
    family->rival[axis] = IO_ABSENT;
}

static int count_axes(const io_family *family, const bool wanted[3]) {
    int count = 0;
    for (int axis = 0; axis < 3; axis++)
        count += wanted[axis] && family->column[axis] != IO_ABSENT;
    return count;
}

bool io_family_is_whole(const io_family *family, const bool wanted[3]) {
    return count_axes(family, wanted) == wanted[0] + wanted[1] + wanted[2];
}

static int merit(const io_family *family, const bool wanted[3]) {
    const int spelling = family->proper                 ? 3
                         : io_key_is(family->key, "su") ? 0
                         : io_key_is(family->key, "s")  ? 1
                                                        : 2;
    return 4 * count_axes(family, wanted) + spelling;
}

/* Families of equal merit keep the file's order. */
static void sort_by_merit(io_families *families, const bool wanted[3]) {
    for (size_t i = 1; i < families->count; i++) {
        const io_family family = families->list[i];
        size_t place = i;
        for (; place > 0 && merit(&families->list[place - 1], wanted) < merit(&family, wanted);
             place--)
            families->list[place] = families->list[place - 1];
        families->list[place] = family;
    }
}

void io_families_find(const io_names *names, const bool *taken, io_field first,
                      const bool wanted[3], io_families *families) {
    families->count = 0;
    for (size_t i = 0; i < names->count; i++) {
        const io_meaning meaning = io_names_meaning(names, i);
        if (taken[i] || meaning.field < first || meaning.field > first + 2)
            continue;
        const int axis = (int)(meaning.field - first);
        io_family *family =
            find_or_add(families, family_key(names->cells[i], axis), meaning.proper);
        if (family)
            *(family->column[axis] == IO_ABSENT ? &family->column[axis] : &family->rival[axis]) =
                (int)i;
    }
    for (size_t i = 0; i < families->count; i++)
        for (int axis = 0; axis < 3; axis++)
            settle_by_case(names, &families->list[i], axis);
    sort_by_merit(families, wanted);
}
