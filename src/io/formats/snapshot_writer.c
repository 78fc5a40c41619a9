/* A snapshot in Gadget's HDF5 layout. It is made in memory, so that it can go to any stream. */
#include "io/formats/writers.h"

#ifndef REGSUM_HDF5
bool io_write_snapshot(const io_writer *writer, io_error *error) {
    (void)writer;
    return io_fail(error, "this regsum was built without HDF5");
}
#else
#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

enum { GADGET_TYPES = 6, GROWTH_BYTES = 1 << 20 };

/* A count of 0 is a scalar. */
static bool write_attribute(hid_t group, const char *name, hid_t type, hsize_t count,
                            const void *values) {
    const hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool good = H5Awrite(attribute, type, values) >= 0;
    H5Aclose(attribute);
    H5Sclose(space);
    return good;
}

static bool write_real(hid_t group, const char *name, double value) {
    return write_attribute(group, name, H5T_NATIVE_DOUBLE, 0, &value);
}

static bool write_integer(hid_t group, const char *name, int32_t value) {
    return write_attribute(group, name, H5T_NATIVE_INT32, 0, &value);
}

/* A cube has one size, as in Gadget, and any other box three, as in SWIFT. 0 is a free axis. */
static bool write_box(hid_t header, const double periods[3]) {
    const bool cube = periods[0] == periods[1] && periods[1] == periods[2];
    return write_attribute(header, "BoxSize", H5T_NATIVE_DOUBLE, cube ? 0 : 3, periods);
}

static bool write_header(hid_t file, const io_contents *contents, const uint32_t *counts) {
    static const uint32_t high_words[IO_MAX_TYPES];
    static const double masses[IO_MAX_TYPES];
    hsize_t types = IO_MAX_TYPES;
    while (types > GADGET_TYPES && counts[types - 1] == 0)
        types--;
    const hid_t header = H5Gcreate2(file, "Header", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool good =
        write_attribute(header, "NumPart_ThisFile", H5T_NATIVE_UINT32, types, counts) &&
        write_attribute(header, "NumPart_Total", H5T_NATIVE_UINT32, types, counts) &&
        write_attribute(header, "NumPart_Total_HighWord", H5T_NATIVE_UINT32, types, high_words) &&
        write_attribute(header, "MassTable", H5T_NATIVE_DOUBLE, types, masses) &&
        write_integer(header, "NumFilesPerSnapshot", 1) &&
        write_integer(header, "Flag_DoublePrecision", 1) &&
        write_real(header, "Time", contents->time) && write_box(header, contents->periods) &&
        write_real(header, "Redshift", 0) && write_real(header, "Omega0", 0) &&
        write_real(header, "OmegaLambda", 0) && write_real(header, "HubbleParam", 1);
    H5Gclose(header);
    return good;
}

/* Without times of creation, so that the same rows give the same bytes. */
static bool write_dataset(hid_t group, const char *name, hid_t type, size_t rows, size_t parts,
                          const void *values) {
    const hid_t space = H5Screate_simple(parts > 1 ? 2 : 1, (hsize_t[]){rows, parts}, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    const hid_t dataset = H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    const bool good = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    H5Dclose(dataset);
    H5Pclose(creation);
    H5Sclose(space);
    return good;
}

/* Of the rows of one type, out of an array with `stride` bytes a row. NULL without memory. */
static void *select_rows(const io_writer *writer, uint32_t type, size_t count, const void *array,
                         size_t stride, size_t size) {
    char *selected = malloc(count * size), *next = selected;
    for (size_t j = 0; selected && j < writer->written; j++)
        if (writer->types[j] == type)
            next = (char *)memcpy(next, (const char *)array + j * stride, size) + size;
    return selected;
}

static bool write_type(hid_t file, const io_writer *writer, uint32_t type, size_t count) {
    char name[32];
    snprintf(name, sizeof name, "PartType%u", type);
    const hid_t group = H5Gcreate2(file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t id_type =
        writer->contents.ids == IO_SIGNED_IDS ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
    void *ids = select_rows(writer, type, count, writer->ids, sizeof(uint64_t), sizeof(uint64_t));
    bool good = ids && write_dataset(group, "ParticleIDs", id_type, count, 1, ids);
    free(ids);
    for (size_t i = 0, first = 0; good && i < writer->quantity_count; i++) {
        const io_quantity *quantity = &writer->quantities[i];
        void *values =
            select_rows(writer, type, count, writer->values + first, writer->width * sizeof(double),
                        quantity->parts * sizeof(double));
        good = values && write_dataset(group, quantity->dataset, H5T_NATIVE_DOUBLE, count,
                                       quantity->parts, values);
        free(values);
        first += quantity->parts;
    }
    H5Gclose(group);
    return good;
}

static bool copy_to_stream(hid_t file, FILE *stream) {
    const ssize_t size =
        H5Fflush(file, H5F_SCOPE_GLOBAL) < 0 ? -1 : H5Fget_file_image(file, NULL, 0);
    void *image = size > 0 ? malloc((size_t)size) : NULL;
    const bool good = image && H5Fget_file_image(file, image, (size_t)size) == size;
    if (good)
        fwrite(image, 1, (size_t)size, stream);
    free(image);
    return good;
}

bool io_write_snapshot(const io_writer *writer, io_error *error) {
    uint32_t counts[IO_MAX_TYPES] = {0};
    for (size_t j = 0; j < writer->written; j++) {
        if (writer->types[j] >= IO_MAX_TYPES)
            return io_fail(error, "a snapshot has no place for type %u", writer->types[j]);
        counts[writer->types[j]]++;
    }
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    const hid_t file =
        H5Pset_fapl_core(access, GROWTH_BYTES, false) < 0
            ? -1
            : H5Fcreate("regsum's output in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    bool good = file >= 0 && write_header(file, &writer->contents, counts);
    for (uint32_t type = 0; good && type < IO_MAX_TYPES; type++)
        good = counts[type] == 0 || write_type(file, writer, type, counts[type]);
    good = good && copy_to_stream(file, writer->stream);
    H5Fclose(file);
    H5Pclose(access);
    return good || io_fail_memory(error, "the HDF5 output");
}
#endif
