/* The columns x y z, xu yu zu and pos_x pos_y pos_z are three families. A vector's components come
 * from one, so that an atomic number Z beside pos_x and pos_y is not taken for z. */
#ifndef REGSUM_IO_COLUMNS_FAMILIES_H
#define REGSUM_IO_COLUMNS_FAMILIES_H

#include "io/columns/names.h"

typedef struct {
    io_key key;
    bool proper;
    int column[3], rival[3]; /* by axis: the column, and another of the same name; or IO_ABSENT */
} io_family;

enum { IO_MAX_FAMILIES = 32 };

typedef struct {
    size_t count;
    io_family list[IO_MAX_FAMILIES];
} io_families;

/* Those of the vector that starts at `first`, among the columns that are not `taken`. The best
 * comes first: it has the most of the `wanted` axes, then proper names, then unscaled ones. */
void io_families_find(const io_names *names, const bool *taken, io_field first,
                      const bool wanted[3], io_families *families);

/* Whether it has each of the wanted axes. */
bool io_family_is_whole(const io_family *family, const bool wanted[3]);

#endif
