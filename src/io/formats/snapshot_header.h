/* What the Header of an HDF5 snapshot says. Only a build with HDF5 includes this. */
#ifndef REGSUM_IO_FORMATS_SNAPSHOT_HEADER_H
#define REGSUM_IO_FORMATS_SNAPSHOT_HEADER_H

#include <hdf5.h>

#include "io/particles.h"

typedef struct {
    double masses[IO_MAX_TYPES], here[IO_MAX_TYPES], total[IO_MAX_TYPES], pieces;
    bool counts_here, counts_total;
    io_setting setting;
} io_snapshot_header;

io_snapshot_header io_snapshot_read_header(hid_t file);

#endif
