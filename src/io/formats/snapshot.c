/* HDF5 snapshots as Gadget, Arepo and SWIFT write them: a group PartTypeN for each type of
 * particle, whose datasets are the columns, and a Header that counts them. */
#include "io/formats/readers.h"

bool io_is_snapshot(const io_input *input) {
    /* A block of the user's own may come first. */
    for (size_t offset = 0; offset < IO_PREVIEW; offset = offset ? 2 * offset : 512)
        if (io_input_has(input, offset, "\x89HDF\r\n\x1A\n"))
            return true;
    return false;
}

#ifndef REGSUM_HDF5
bool io_read_snapshot(io_input *input, const char *path, io_collector *collector) {
    (void)path, (void)collector;
    return io_fail(input->error,
                   "%s is an HDF5 file, and this regsum was built without HDF5: build it with "
                   "libhdf5 installed, or save the particles as .npy",
                   input->name);
}
#else
#include <ctype.h>
#include <hdf5.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { BATCH_VALUES = 1 << 24, MAX_NAME = 128, FROM_MASS_TABLE = -1 };

typedef struct {
    double masses[IO_MAX_TYPES], here[IO_MAX_TYPES], total[IO_MAX_TYPES], pieces;
    bool counts_here, counts_total;
} header;

typedef struct {
    io_collector *collector;
    const char *name; /* of the piece that is being read */
    header header;
    double found[IO_MAX_TYPES]; /* in all pieces so far */

    /* Of the type that is being read. */
    int type;
    hid_t group;
    struct {
        char dataset[MAX_NAME];
        int part; /* or FROM_MASS_TABLE */
        hsize_t rows;
    } columns[IO_MAX_COLUMNS + 1];
} snapshot;

static bool refuse(const snapshot *file, const char *dataset, const char *fault) {
    return io_fail(file->collector->error, "%s: PartType%d%s%s %s", file->name, file->type,
                   *dataset ? "/" : "", dataset, fault);
}

/* An attribute of the Header, of up to `most` numbers. */
static bool read_attribute(hid_t handle, const char *name, double *values, hssize_t most) {
    const hid_t attribute = H5Aopen_by_name(handle, "Header", name, H5P_DEFAULT, H5P_DEFAULT);
    if (attribute < 0)
        return false;
    const hid_t space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const bool good =
        count > 0 && count <= most && H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return good;
}

static header read_header(hid_t handle) {
    header read = {.pieces = 1};
    read_attribute(handle, "MassTable", read.masses, IO_MAX_TYPES);
    read_attribute(handle, "NumFilesPerSnapshot", &read.pieces, 1);
    read.counts_here = read_attribute(handle, "NumPart_ThisFile", read.here, IO_MAX_TYPES);
    read.counts_total = read_attribute(handle, "NumPart_Total", read.total, IO_MAX_TYPES);
    return read;
}

/* Datasets of numbers, with one axis or two, are columns. */
static herr_t list_dataset(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    snapshot *file = context;
    io_names *names = &file->collector->names;
    const hid_t dataset = link->type == H5L_TYPE_EXTERNAL ? -1 : H5Dopen2(group, name, H5P_DEFAULT);
    if (dataset < 0)
        return link->type == H5L_TYPE_HARD && H5Oexists_by_name(group, name, H5P_DEFAULT) < 0 ? -1
                                                                                              : 0;
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    hsize_t shape[2] = {0, 1};
    if ((rank == 1 || rank == 2) && strlen(name) < MAX_NAME &&
        H5Sget_simple_extent_dims(space, shape, NULL) >= 0) {
        const size_t first = names->count;
        io_names_add(names, io_cell_of(name), shape[1]);
        for (size_t column = first; column < names->count; column++) {
            snprintf(file->columns[column].dataset, MAX_NAME, "%s", name);
            file->columns[column].part = (int)(column - first);
            file->columns[column].rows = shape[0];
        }
    }
    H5Sclose(space);
    H5Dclose(dataset);
    return 0;
}

/* The library would make up zeros for what was never written, or lies in a file that is gone. */
static const char *storage_fault(hid_t dataset, hid_t space) {
    const hid_t creation = H5Dget_create_plist(dataset);
    const H5D_layout_t layout = H5Pget_layout(creation);
    const char *fault = NULL;
    hsize_t shape[2] = {0, 1}, chunk[2] = {1, 1}, stored = 0, needed = 1;
    H5Sget_simple_extent_dims(space, shape, NULL);
    if (layout == H5D_VIRTUAL || H5Pget_external_count(creation) > 0) {
        fault = "lies in other files: name the snapshot's first piece instead";
    } else if (layout == H5D_CHUNKED && H5Pget_chunk(creation, 2, chunk) > 0 && chunk[0] &&
               chunk[1]) {
        H5Dget_num_chunks(dataset, space, &stored);
        needed = ((shape[0] - 1) / chunk[0] + 1) * ((shape[1] - 1) / chunk[1] + 1);
    } else {
        stored = H5Dget_storage_size(dataset);
    }
    H5Pclose(creation);
    return fault || stored >= needed ? fault : "claims more rows than the file holds";
}

static bool read_column(const snapshot *file, size_t column, hsize_t first, hsize_t count,
                        double *values) {
    const char *name = file->columns[column].dataset;
    if (file->columns[column].part == FROM_MASS_TABLE) {
        for (size_t j = 0; j < count; j++)
            values[j] = file->header.masses[file->type];
        return true;
    }
    const hid_t dataset = H5Dopen2(file->group, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    const hsize_t start[] = {first, (hsize_t)file->columns[column].part}, size[] = {count, 1};
    const hid_t memory = H5Screate_simple(H5Sget_simple_extent_ndims(space), size, NULL);
    const char *fault = first == 0 ? storage_fault(dataset, space) : NULL;
    if (!fault && (H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, size, NULL) < 0 ||
                   H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values) < 0))
        fault =
            "cannot be read: it is damaged, is not of numbers, or needs a filter that is missing";
    H5Sclose(memory);
    H5Sclose(space);
    H5Dclose(dataset);
    return !fault || refuse(file, name, fault);
}

static bool read_rows(const snapshot *file, size_t rows) {
    io_collector *collector = file->collector;
    const size_t width = collector->names.count;
    const size_t batch = rows < BATCH_VALUES / width ? rows : BATCH_VALUES / width;
    double *values = malloc(batch * width * sizeof *values);
    bool good = values || io_fail_memory(collector->error, file->name);
    for (size_t first = 0; good && first < rows; first += batch) {
        const size_t count = rows - first < batch ? rows - first : batch;
        for (size_t column = 0; good && column < width; column++)
            good = !collector->columns.used[column] ||
                   read_column(file, column, first, count, values + column * count);
        good = good && io_collect(collector, values, count, 0);
    }
    free(values);
    return good;
}

/* A type whose particles all weigh the same has its mass in the Header, and no dataset. */
static bool name_columns(snapshot *file, hsize_t rows) {
    io_collector *collector = file->collector;
    const io_columns *columns = &collector->columns;
    io_names *names = &collector->names;
    if (!io_columns_have(columns, IO_M) && names->count < IO_MAX_COLUMNS) {
        if (file->header.masses[file->type] != 0) {
            file->columns[names->count].part = FROM_MASS_TABLE;
            file->columns[names->count].rows = rows;
            io_names_add(names, io_cell_of("Masses"), 1);
        } else if (io_field_matters(&collector->layout, IO_M) &&
                   !(collector->layout.purpose == IO_FOR_SUM && io_columns_have(columns, IO_Q))) {
            return refuse(file, "",
                          "has no Masses, and no mass in the MassTable: leave it out with --types, "
                          "or give --columns m=NAME or m=1");
        }
    }
    if (!io_collector_use(collector, names, 0)) {
        io_append(collector->error->message, sizeof collector->error->message, ", in PartType%d",
                  file->type);
        return false;
    }
    for (size_t column = 0; column < names->count; column++)
        if (columns->used[column] && file->columns[column].rows != rows)
            return refuse(file, file->columns[column].dataset, "is not as long as the positions");
    return true;
}

static bool read_type(snapshot *file) {
    io_collector *collector = file->collector;
    io_names_clear(&collector->names);
    if (file->group >= 0 &&
        H5Literate(file->group, H5_INDEX_NAME, H5_ITER_INC, NULL, list_dataset, file) < 0)
        return refuse(file, "", "is damaged");
    io_columns_assign(&collector->columns, &collector->names);
    const int position = collector->columns.column[IO_X];
    const hsize_t rows =
        collector->names.count == 0 ? 0 : file->columns[position == IO_ABSENT ? 0 : position].rows;
    const double claimed = file->header.here[file->type];
    if (file->header.counts_here && claimed != (double)rows)
        return io_fail(collector->error,
                       "%s: the Header claims %.0f of PartType%d, but there are %.0f", file->name,
                       claimed, file->type, (double)rows);
    if (rows > IO_MAX_ROWS - collector->particles->count)
        return io_fail(collector->error, "%s: more particles than the limit of %d", file->name,
                       IO_MAX_ROWS);
    file->found[file->type] += (double)rows;
    return rows == 0 || (name_columns(file, rows) && read_rows(file, rows));
}

static bool is_wanted(const snapshot *file, int type) {
    const unsigned types = file->collector->layout.types;
    return !types || types >> type & 1;
}

/* Reads the wanted types in order, and closes the file. */
static bool read_piece(snapshot *file, hid_t handle) {
    if (handle < 0)
        return io_fail(file->collector->error,
                       "cannot read %s as HDF5: it is missing, cut short, damaged or being written",
                       file->name);
    file->header = read_header(handle);
    bool good = true;
    for (file->type = 0; good && file->type < IO_MAX_TYPES; file->type++) {
        if (!is_wanted(file, file->type))
            continue;
        char name[32];
        snprintf(name, sizeof name, "PartType%d", file->type);
        H5L_info_t link;
        const bool exists = H5Lget_info(handle, name, &link, H5P_DEFAULT) >= 0;
        file->group =
            exists && link.type != H5L_TYPE_EXTERNAL ? H5Gopen2(handle, name, H5P_DEFAULT) : -1;
        good = exists && file->group < 0 ? refuse(file, "", "is not a group in this file")
                                         : read_type(file);
        if (file->group >= 0)
            H5Gclose(file->group);
    }
    H5Fclose(handle);
    return good;
}

/* The pieces of a snapshot are snap.0.hdf5, snap.1.hdf5 and so on. */
static bool read_all_pieces(snapshot *file, const char *path, double pieces) {
    io_collector *collector = file->collector;
    const char *extension = path ? strrchr(path, '.') : NULL, *number = extension;
    while (number && number > path && isdigit((unsigned char)number[-1]))
        number--;
    if (number == extension || number == path || number[-1] != '.')
        return io_fail(
            collector->error,
            "%s is one of a snapshot's %.0f files, and the others are found only by names "
            "such as snap.0.hdf5",
            collector->name, pieces);
    char name[PATH_MAX];
    file->name = name;
    bool good = true;
    for (int piece = 0; good && piece < pieces; piece++) {
        snprintf(name, sizeof name, "%.*s%d%s", (int)(number - path), path, piece, extension);
        good = read_piece(file, H5Fopen(name, H5F_ACC_RDONLY, H5P_DEFAULT));
    }
    file->name = collector->name;
    snprintf(name, sizeof name, "all %.0f files of the snapshot are read", pieces);
    io_collector_note(collector, name);
    return good;
}

static bool check_totals(const snapshot *file) {
    io_collector *collector = file->collector;
    char types[256] = "";
    int present = 0;
    for (int type = 0; type < IO_MAX_TYPES; type++) {
        const double found = file->found[type], total = file->header.total[type];
        if (is_wanted(file, type) && file->header.counts_total && found < total)
            return io_fail(collector->error,
                           "%s: the Header claims %.0f of PartType%d in all, but there are %.0f",
                           file->name, total, type, found);
        if (collector->layout.types >> type & 1 && found == 0)
            return io_fail(collector->error, "%s has no PartType%d, which --types asks for",
                           file->name, type);
        if (found > 0)
            io_append(types, sizeof types, "%s%.0f of PartType%d", present++ ? ", " : "read ",
                      found, type);
    }
    io_append(types, sizeof types, " (--types chooses)");
    if (present > 1 && !collector->layout.types)
        io_collector_note(collector, types);
    return present > 0 || io_fail(collector->error,
                                  "%s is HDF5, but no snapshot: it has no group such as PartType1 "
                                  "with Coordinates",
                                  file->name);
}

/* The library cannot read a stream, but can take its bytes as a file in memory. */
static bool open_from_memory(io_input *input, hid_t *handle) {
    char *bytes = NULL;
    size_t size;
    const bool good = io_input_load(input, SIZE_MAX, &bytes, &size);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    if (good && H5Pset_fapl_core(access, IO_CHUNK, false) >= 0 &&
        H5Pset_file_image(access, bytes, size) >= 0)
        *handle = H5Fopen("regsum's copy in memory", H5F_ACC_RDONLY, access);
    H5Pclose(access);
    free(bytes);
    return good;
}

static bool read_snapshot(snapshot *file, io_input *input, const char *path) {
    struct stat status;
    if (input->gzip || (path && (stat(path, &status) != 0 || !S_ISREG(status.st_mode))))
        path = NULL;
    hid_t handle = path ? H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT) : -1;
    if (!path && !open_from_memory(input, &handle))
        return false;
    const double pieces = handle < 0 ? 1 : read_header(handle).pieces;
    if (pieces > 1)
        H5Fclose(handle);
    return (pieces > 1 ? read_all_pieces(file, path, pieces) : read_piece(file, handle)) &&
           check_totals(file);
}

bool io_read_snapshot(io_input *input, const char *path, io_collector *collector) {
    if (collector->selection.list.count > 0 && !collector->layout.borrowed_columns)
        return io_fail(input->error,
                       "%s: a snapshot's datasets have no order, so --columns takes them by name, "
                       "as in q=Density",
                       input->name);
    snapshot *file = calloc(1, sizeof *file);
    if (!file)
        return io_fail_memory(input->error, input->name);
    file->collector = collector;
    file->name = input->name;
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const bool good = read_snapshot(file, input, path);
    free(file);
    return good;
}
#endif
