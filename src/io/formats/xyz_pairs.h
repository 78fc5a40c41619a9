/* The free line of an extended XYZ frame: pairs such as pbc="T T F", among any other words. */
#ifndef REGSUM_IO_FORMATS_XYZ_PAIRS_H
#define REGSUM_IO_FORMATS_XYZ_PAIRS_H

#include "io/particles.h"
#include "io/text/cells.h"

/* The value of a key, in any case, without its quotes or brackets. Its text is NULL if none. */
io_cell io_xyz_value(const char *line, const char *key);

/* By Lattice, pbc and Time. A box that cannot be understood is marked as broken. */
io_setting io_xyz_setting(const char *line);

#endif
