/* libhdf5 parses a snapshot's bytes, so the input chooses the contents of a sound HDF5 file. */
#include <hdf5.h>

#include "particles.h"

typedef struct {
    const uint8_t *next, *end;
} choices;

static unsigned choose(choices *input, unsigned count) {
    return input->next < input->end ? *input->next++ % count : 0;
}

static void add_entry(hid_t file, choices *input) {
    static const char *const attributes[] = {
        "MassTable", "NumPart_ThisFile", "NumPart_Total", "NumFilesPerSnapshot", "BoxSize", "Time"};
    static const char *const datasets[] = {"Coordinates", "Velocities",  "Masses",    "Charge", "x",
                                           "px",          "ParticleIDs", "Softenings"};
    static const double numbers[] = {0, 1, 2, 3, -1, 1e9, 1e300, NAN};
    const hid_t types[] = {H5T_NATIVE_DOUBLE, H5T_IEEE_F32BE, H5T_STD_U32LE, H5T_C_S1};
    const hid_t type = types[choose(input, 4)];
    const hsize_t shape[] = {(2 + choose(input, 4)) % 4, (3 + choose(input, 5)) % 5, 2};
    const hid_t space = H5Screate_simple((int)(2 + choose(input, 4)) % 4, shape, NULL);
    double values[3 * 4 * 2] = {0};
    for (size_t i = 0; i < 4; i++)
        values[i] = numbers[choose(input, 8)];
    if (choose(input, 2)) {
        const hid_t attribute =
            H5Acreate_by_name(file, "Header", attributes[choose(input, 6)], type, space,
                              H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        H5Awrite(attribute, H5T_NATIVE_DOUBLE, values);
        H5Aclose(attribute);
    } else {
        char name[64];
        const unsigned group = choose(input, 2);
        snprintf(name, sizeof name, "PartType%u/%s", group, datasets[choose(input, 8)]);
        const hid_t dataset =
            H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        if (choose(input, 8) < 7)
            H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
        H5Dclose(dataset);
    }
    H5Sclose(space);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const groups[] = {"Header", "PartType0", "PartType1"};
    choices input = {data, data + (size < 256 ? size : 256)};
    io_layout layout = layout_numbered(2 + choose(&input, 256));
    layout.types = choose(&input, 4);
    layout.columns = choose(&input, 2) ? NULL : "m=1";
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, 1 << 16, false);
    const hid_t file = H5Fcreate("in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        H5Gclose(H5Gcreate2(file, groups[i], H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    while (input.next < input.end)
        add_entry(file, &input);
    H5Fflush(file, H5F_SCOPE_LOCAL);
    const ssize_t length = H5Fget_file_image(file, NULL, 0);
    require(length > 0, "the file was made");
    void *image = malloc((size_t)length);
    H5Fget_file_image(file, image, (size_t)length);
    H5Fclose(file);
    H5Pclose(access);
    read_particles(image, (size_t)length, layout);
    free(image);
    return 0;
}
