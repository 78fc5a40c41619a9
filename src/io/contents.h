/* What an output holds, whatever its format. */
#ifndef REGSUM_IO_CONTENTS_H
#define REGSUM_IO_CONTENTS_H

#include "io/file_format.h"
#include "io/particles.h"

enum { IO_MAX_QUANTITIES = 8, IO_MAX_ROW = 20 };

/* Some numbers of each row, and what each format calls them. Without a name it leaves them out. */
typedef struct {
    size_t first, parts;
    const char *columns;  /* in CSV and NumPy's format: "vx,vy,vz", of which `parts` are taken */
    const char *property; /* in extended XYZ */
    const char *dataset;  /* in HDF5 */
} io_quantity;

/* What holds for all the rows. */
typedef struct {
    io_file_format format;
    size_t rows;
    io_id_range ids; /* with none, a row's index stands in where the format needs one */
    bool has_types;
    double periods[3], time;
    bool tells_time; /* in a column, if the format has no other place for it */
    bool is_field;   /* columns hold the quantities alone, and NumPy's array is a plain one */
    bool is_frame;   /* of a trajectory: columns start with the step, the time and the id */
    bool continues;  /* an earlier frame has written the header */
    uint64_t step;
} io_contents;

#endif
