#include "io/file_format.h"

#include <stdio.h>
#include <string.h>

#include "io/text/cells.h"

#ifdef REGSUM_HDF5
enum { BUILT_FORMATS = IO_ANY_FORMAT };
#else
enum { BUILT_FORMATS = IO_ANY_FORMAT & ~IO_HDF5 };
#endif

/* In the order of the formats' bits. Messages give the first ending of each. */
static const char *const endings[] = {"csv", "tsv tab", "npy", "xyz extxyz", "hdf5 h5 hdf he5"};
enum { FORMATS = sizeof endings / sizeof *endings };

static const char compressed_endings[] = "gz tgz bz2 xz zst lz4 lzma z zip 7z tar";
static const char foreign_endings[] =
    "npz pkl pickle mat parquet feather arrow xls xlsx ods fits nc h5md h5part vtk vtu vtp pdb gro "
    "dcd xtc trr gsd traj lammpstrj dump xml yaml yml html pdf png svg";

/* Where the last part of the name starts, at its point; or the end of the name. */
static const char *ending_of(const char *path) {
    const char *point = strrchr(path, '.');
    return point && !strchr(point, '/') ? point : path + strlen(path);
}

static bool ends_in(const char *path, const char *words) {
    const char *ending = ending_of(path);
    return *ending && io_cell_is(io_cell_of(ending + 1), words);
}

static unsigned format_named(const char *path) {
    for (unsigned i = 0; i < FORMATS; i++)
        if (ends_in(path, endings[i]))
            return 1U << i;
    return 0;
}

static bool refuse_name(const char *path, const char *remedy, io_error *error) {
    if (ends_in(path, compressed_endings))
        return io_fail(error, "%.400s: outputs are not compressed: leave out %s", path,
                       ending_of(path));
    return io_fail(error, "%.400s: this output cannot be written as %s: %s", path, ending_of(path),
                   remedy);
}

static bool is_foreign(const char *path) {
    return ends_in(path, compressed_endings) || ends_in(path, foreign_endings);
}

bool io_format_of_name(const char *path, unsigned offered, io_file_format *format,
                       io_error *error) {
    const unsigned named = path ? format_named(path) : 0;
    *format = named ? named : offered & -offered;
    if (*format & offered & BUILT_FORMATS && !(path && (is_foreign(path) || ends_in(path, "json"))))
        return true;
    char remedy[128] = "";
    if (*format & offered & ~BUILT_FORMATS)
        io_append(remedy, sizeof remedy, "this regsum was built without HDF5, so ");
    for (unsigned i = 0, left = offered & BUILT_FORMATS, listed = 0; i < FORMATS; i++, left >>= 1)
        if (left & 1)
            io_append(remedy, sizeof remedy, "%s.%.*s",
                      !listed++   ? "end the name in "
                      : left == 1 ? " or "
                                  : ", ",
                      (int)strcspn(endings[i], " "), endings[i]);
    return refuse_name(path ? path : "standard output", remedy, error);
}

bool io_check_report_name(const char *path, io_error *error) {
    return !path || !(format_named(path) & ~IO_TEXT_FORMATS || is_foreign(path)) ||
           refuse_name(path, "it is plain text, or with --json JSON", error);
}

char *io_frame_path(const char *path, size_t frame) {
    const char *ending = ending_of(path);
    char *numbered = NULL;
    return asprintf(&numbered, "%.*s_%03zu%s", (int)(ending - path), path, frame, ending) < 0
               ? NULL
               : numbered;
}
