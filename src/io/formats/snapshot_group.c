#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef REGSUM_HDF5
#include "io/formats/snapshot_group.h"

static const char unopened[] =
    "cannot be opened: it is damaged, is a link to nothing, or needs a newer libhdf5 than this "
    "build's, as what h5py writes with libver='latest' may";
static const char unread[] =
    "cannot be read: it is damaged, is not of numbers, or needs a filter that is missing";

/* Returns NULL or a fault. A group has no columns. */
static const char *measure(hid_t group, const char *name, const H5L_info_t *link,
                           hsize_t shape[2]) {
    if (link->type == H5L_TYPE_EXTERNAL)
        return "is a link to another file: copy its data into this one";
    const hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    if (object < 0)
        return unopened;
    const char *fault = NULL;
    if (H5Iget_type(object) == H5I_DATASET) {
        const hid_t space = H5Dget_space(object);
        const int rank = H5Sget_simple_extent_ndims(space);
        if (rank < 1 || rank > 2 || H5Sget_simple_extent_dims(space, shape, NULL) < 0)
            fault = "is not a table: it must have one axis or two";
        H5Sclose(space);
    } else {
        shape[1] = 0;
    }
    H5Oclose(object);
    return fault;
}

static bool names_vector(const char *name) {
    char component[IO_MAX_DATASET_NAME + 2];
    snprintf(component, sizeof component, "%s_x", name);
    return io_name_meaning(io_cell_of(component)).field != IO_NO_FIELD;
}

static herr_t list_link(hid_t handle, const char *name, const H5L_info_t *link, void *context) {
    io_group *group = context;
    if (strlen(name) >= IO_MAX_DATASET_NAME)
        return 0;
    hsize_t shape[2] = {0, 1};
    const char *fault = measure(handle, name, link, shape);
    const size_t first = group->names->count;
    io_names_add(group->names, io_cell_of(name), fault && names_vector(name) ? 3 : shape[1]);
    for (size_t i = first; i < group->names->count; i++) {
        io_dataset_column *column = &group->columns[i];
        *column = (io_dataset_column){.part = i - first, .rows = shape[0], .fault = fault};
        snprintf(column->dataset, sizeof column->dataset, "%s", name);
    }
    return 0;
}

bool io_group_list(io_group *group) {
    io_names_clear(group->names);
    return H5Literate(group->handle, H5_INDEX_NAME, H5_ITER_INC, NULL, list_link, group) >= 0;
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

static const char *read_as(hid_t type, hid_t dataset, size_t part, hsize_t first, hsize_t count,
                           void *values) {
    const hid_t space = H5Dget_space(dataset);
    const hsize_t start[] = {first, part}, size[] = {count, 1};
    const hid_t memory = H5Screate_simple(H5Sget_simple_extent_ndims(space), size, NULL);
    const char *fault = first == 0 ? storage_fault(dataset, space) : NULL;
    if (!fault && (H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, size, NULL) < 0 ||
                   H5Dread(dataset, type, memory, space, H5P_DEFAULT, values) < 0))
        fault = unread;
    H5Sclose(memory);
    H5Sclose(space);
    return fault;
}

const char *io_group_read(const io_group *group, size_t column, hsize_t first, hsize_t count,
                          double *values) {
    const io_dataset_column *source = &group->columns[column];
    const hid_t dataset = H5Dopen2(group->handle, source->dataset, H5P_DEFAULT);
    const char *fault = read_as(H5T_NATIVE_DOUBLE, dataset, source->part, first, count, values);
    H5Dclose(dataset);
    return fault;
}

/* Integers keep all their 64 bits. */
const char *io_group_read_tags(const io_group *group, size_t column, hsize_t first, hsize_t count,
                               io_tag *tags) {
    union {
        uint64_t bits;
        double real;
    } *cells = malloc(count * sizeof *cells);
    if (!cells)
        return "does not fit in memory";
    const io_dataset_column *source = &group->columns[column];
    const hid_t dataset = H5Dopen2(group->handle, source->dataset, H5P_DEFAULT);
    const hid_t stored = H5Dget_type(dataset);
    const bool whole = H5Tget_class(stored) == H5T_INTEGER;
    const bool is_signed = whole && H5Tget_sign(stored) == H5T_SGN_2;
    const hid_t type = !whole      ? H5T_NATIVE_DOUBLE
                       : is_signed ? H5T_NATIVE_INT64
                                   : H5T_NATIVE_UINT64;
    const char *fault = read_as(type, dataset, source->part, first, count, cells);
    for (size_t j = 0; !fault && j < count; j++)
        tags[j] = whole ? io_tag_of_whole(cells[j].bits, is_signed) : io_tag_of_real(cells[j].real);
    H5Tclose(stored);
    H5Dclose(dataset);
    free(cells);
    return fault;
}
#endif
