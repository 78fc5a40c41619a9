#include <math.h>

#ifdef REGSUM_HDF5
#include "io/formats/snapshot_header.h"

/* The count of numbers in an attribute; 0 if there is none, and -1 if it is not up to `most`
 * numbers. */
static int read_numbers(hid_t file, const char *group, const char *name, double *values, int most) {
    if (H5Aexists_by_name(file, group, name, H5P_DEFAULT) <= 0)
        return 0;
    const hid_t attribute = H5Aopen_by_name(file, group, name, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const bool good =
        count > 0 && count <= most && H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return good ? (int)count : -1;
}

static bool read_from_header(hid_t file, const char *name, double *values, int most) {
    return read_numbers(file, "Header", name, values, most) > 0;
}

/* Gadget gives one size and SWIFT three. Only SWIFT says whether they are periods. */
static io_box read_box(hid_t file) {
    double sizes[3] = {0}, periodic = 1;
    const int count = read_numbers(file, "Header", "BoxSize", sizes, 3);
    if (count <= 0)
        return (io_box){.broken = count < 0};
    if (count == 1)
        sizes[1] = sizes[2] = sizes[0];
    read_numbers(file, "RuntimePars", "PeriodicBoundariesOn", &periodic, 1);
    return io_box_of_periods(periodic != 0 ? sizes : (const double[3]){0});
}

/* In a cosmological snapshot of Gadget's, Time is the scale factor 1 / (1 + z). */
static io_setting read_setting(hid_t file) {
    io_setting setting = {.box = read_box(file)};
    read_from_header(file, "Redshift", &setting.redshift, 1);
    const bool has_time =
        read_from_header(file, "Time", &setting.time, 1) && isfinite(setting.time);
    const bool is_scale_factor =
        setting.redshift > 0 && fabs(setting.time * (1 + setting.redshift) - 1) < 1e-3;
    setting.has_time = has_time && !is_scale_factor;
    if (!setting.has_time)
        setting.time = 0;
    return setting;
}

io_snapshot_header io_snapshot_read_header(hid_t file) {
    io_snapshot_header header = {.pieces = 1, .setting = read_setting(file)};
    read_from_header(file, "MassTable", header.masses, IO_MAX_TYPES);
    read_from_header(file, "NumFilesPerSnapshot", &header.pieces, 1);
    header.counts_here = read_from_header(file, "NumPart_ThisFile", header.here, IO_MAX_TYPES);
    header.counts_total = read_from_header(file, "NumPart_Total", header.total, IO_MAX_TYPES);
    return header;
}
#endif
