/* The datasets of one type of an HDF5 snapshot, as columns. Only a build with HDF5 includes this.
 */
#ifndef REGSUM_IO_FORMATS_SNAPSHOT_GROUP_H
#define REGSUM_IO_FORMATS_SNAPSHOT_GROUP_H

#include <hdf5.h>

#include "io/columns/names.h"
#include "io/text/tag.h"

enum { IO_MAX_DATASET_NAME = 128 };

typedef struct {
    char dataset[IO_MAX_DATASET_NAME];
    size_t part;
    hsize_t rows;
    const char *fault; /* why it cannot be read, to follow its name; or NULL */
} io_dataset_column;

typedef struct {
    hid_t handle;
    io_names *names;
    io_dataset_column columns[IO_MAX_COLUMNS + 1]; /* one for each name */
} io_group;

/* Names the columns. A dataset that cannot be opened is among them, with its fault. */
bool io_group_list(io_group *group);

/* These read `count` rows of a column from `first` on, and return NULL or a fault. */
const char *io_group_read(const io_group *group, size_t column, hsize_t first, hsize_t count,
                          double *values);
const char *io_group_read_tags(const io_group *group, size_t column, hsize_t first, hsize_t count,
                               io_tag *tags);

#endif
