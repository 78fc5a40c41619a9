/* HDF5 snapshots as Gadget, Arepo and SWIFT write them: a group PartTypeN for each type of
 * particle, whose datasets are the columns, and a Header that counts them. */
#include "io/formats/readers.h"

bool io_is_snapshot(const io_input *input) {
    /* A block of the user's own may come first. Its size is a power of two. */
    for (uint64_t offset = 0; offset < UINT32_MAX; offset = offset ? 2 * offset : 512)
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
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/formats/snapshot_group.h"
#include "io/formats/snapshot_header.h"

enum { BATCH_VALUES = 1 << 24 };

typedef struct {
    io_collector *collector;
    const char *name; /* of the piece that is being read */
    io_snapshot_header header;

    /* In all pieces so far: the rows read, and those that the Headers count. */
    double found[IO_MAX_TYPES], claimed[IO_MAX_TYPES];
    unsigned placeless; /* the types with no positions, as bits */

    /* Of the type that is being read. */
    int type;
    io_group group;
    int table_mass; /* the column that stands for the MassTable's entry, or IO_ABSENT */
} snapshot;

static bool refuse(const snapshot *file, const char *dataset, const char *fault) {
    return io_fail(file->collector->error, "%s: PartType%d%s%s %s", file->name, file->type,
                   *dataset ? "/" : "", dataset, fault);
}

/* ---- One type ------------------------------------------------------------------------------- */

static const char *fault_of(const io_dataset_column *column, hsize_t rows) {
    return column->fault || column->rows == rows ? column->fault
                                                 : "is not as long as the positions";
}

/* No sum depends on the ids, so the particles are read without them. */
static void drop_ids(snapshot *file, const char *fault) {
    io_tags *tags = &file->collector->tags;
    char note[512];
    snprintf(note, sizeof note, IO_NO_IDS_KEPT ", since PartType%d/%s %s", file->type,
             file->group.columns[tags->column[IO_ROLE_ID]].dataset, fault);
    io_collector_note(file->collector, note);
    io_tags_drop(tags, IO_ROLE_ID);
}

static bool read_batch(snapshot *file, hsize_t first, hsize_t count, double *values, io_tag *ids) {
    io_collector *collector = file->collector;
    for (size_t column = 0; column < collector->names.count; column++, values += count) {
        const char *fault = NULL;
        if ((int)column == file->table_mass)
            for (size_t j = 0; j < count; j++)
                values[j] = file->header.masses[file->type];
        else if (collector->columns.used[column])
            fault = io_group_read(&file->group, column, first, count, values);
        if (fault)
            return refuse(file, file->group.columns[column].dataset, fault);
    }
    const int column = collector->tags.column[IO_ROLE_ID];
    const char *fault = column == IO_ABSENT
                            ? NULL
                            : io_group_read_tags(&file->group, (size_t)column, first, count, ids);
    if (fault)
        drop_ids(file, fault);
    return true;
}

static bool read_rows(snapshot *file, size_t rows) {
    _Static_assert(IO_ROLE_ID == 0, "the ids are the only tags, and come first");
    io_collector *collector = file->collector;
    const size_t width = collector->names.count, most = BATCH_VALUES / (width + 3);
    const size_t batch = rows < most ? rows : most;
    double *values = malloc((batch * width + 1) * sizeof *values);
    io_tag *ids = malloc((batch + 1) * sizeof *ids);
    bool good = (values && ids) || io_fail_memory(collector->error, file->name);
    for (size_t first = 0; good && first < rows; first += batch) {
        const size_t count = rows - first < batch ? rows - first : batch;
        good = read_batch(file, first, count, values, ids) &&
               io_collect(collector, values, ids, count, 0);
    }
    free(values);
    free(ids);
    return good;
}

/* A type whose particles all weigh the same has its mass in the Header, and no dataset. */
static bool find_masses(snapshot *file, hsize_t rows) {
    io_collector *collector = file->collector;
    io_names *names = &collector->names;
    file->table_mass = IO_ABSENT;
    if (io_columns_have(&collector->columns, IO_M) || names->count >= IO_MAX_COLUMNS)
        return true;
    if (file->header.masses[file->type] != 0) {
        file->table_mass = (int)names->count;
        file->group.columns[names->count] = (io_dataset_column){"MassTable", .rows = rows};
        io_names_add(names, io_cell_of("Masses"), 1);
        return true;
    }
    return !io_field_matters(&collector->layout, IO_M) ||
           (collector->layout.purpose == IO_FOR_SUM &&
            io_columns_have(&collector->columns, IO_Q)) ||
           refuse(file, "",
                  "has no Masses, and no mass in the MassTable: leave it out with --types, or give "
                  "--columns m=NAME, or m=M if the particles of every type weigh M");
}

static bool check_columns(snapshot *file, hsize_t rows) {
    io_collector *collector = file->collector;
    const io_dataset_column *columns = file->group.columns;
    for (size_t i = 0; i < collector->names.count; i++)
        if (collector->columns.used[i] && columns[i].fault)
            return refuse(file, columns[i].dataset, columns[i].fault);
    if (!find_masses(file, rows))
        return false;
    if (!io_collector_use(collector, &collector->names, 0)) {
        io_append(collector->error->message, sizeof collector->error->message, ", in PartType%d",
                  file->type);
        return false;
    }
    for (size_t i = 0; i < collector->names.count; i++)
        if (collector->columns.used[i] && fault_of(&columns[i], rows))
            return refuse(file, columns[i].dataset, fault_of(&columns[i], rows));
    const int ids = collector->tags.column[IO_ROLE_ID];
    if (ids != IO_ABSENT && fault_of(&columns[ids], rows))
        drop_ids(file, fault_of(&columns[ids], rows));
    io_tags_fix_type(&collector->tags, file->type);
    return true;
}

static bool read_type(snapshot *file) {
    io_collector *collector = file->collector;
    if (!io_group_list(&file->group))
        return refuse(file, "", "is damaged");
    io_columns_assign(&collector->columns, &collector->names);
    int position = IO_ABSENT;
    for (io_field axis = IO_X; axis <= IO_Z && position == IO_ABSENT; axis++)
        position = collector->columns.column[axis];
    if (position == IO_ABSENT) {
        file->placeless |= (unsigned)(collector->names.count > 0) << file->type;
        return true;
    }
    const hsize_t rows = file->group.columns[position].rows;
    if (rows > IO_MAX_ROWS - collector->particles->count)
        return io_fail(collector->error, "%s: more particles than the limit of %d", file->name,
                       IO_MAX_ROWS);
    file->found[file->type] += (double)rows;
    return (rows == 0 && !file->group.columns[position].fault) ||
           (check_columns(file, rows) && read_rows(file, rows));
}

/* ---- The files ------------------------------------------------------------------------------ */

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
    file->header = io_snapshot_read_header(handle);
    bool good = true;
    for (file->type = 0; good && file->type < IO_MAX_TYPES; file->type++) {
        file->claimed[file->type] += file->header.here[file->type];
        char name[32];
        snprintf(name, sizeof name, "PartType%d", file->type);
        H5L_info_t link;
        if (!is_wanted(file, file->type) || H5Lget_info(handle, name, &link, H5P_DEFAULT) < 0)
            continue;
        file->group.handle =
            link.type == H5L_TYPE_EXTERNAL ? -1 : H5Gopen2(handle, name, H5P_DEFAULT);
        good = file->group.handle >= 0 ? read_type(file)
                                       : refuse(file, "", "is not a group in this file");
        H5Gclose(file->group.handle);
    }
    H5Fclose(handle);
    return good;
}

/* The pieces of a snapshot are snap.0.hdf5, snap.1.hdf5 and so on. Gives the number, or NULL. */
static const char *find_piece_number(const char *path) {
    const char *extension = path ? strrchr(path, '.') : NULL, *number = extension;
    while (number && number > path && isdigit((unsigned char)number[-1]))
        number--;
    return number == extension || number == path || number[-1] != '.' ? NULL : number;
}

static bool read_all_pieces(snapshot *file, const char *path, const char *number, double pieces) {
    char name[PATH_MAX];
    file->name = name;
    bool good = true;
    for (int piece = 0; good && piece < pieces; piece++) {
        snprintf(name, sizeof name, "%.*s%d%s", (int)(number - path), path, piece,
                 strchr(number, '.'));
        good = read_piece(file, H5Fopen(name, H5F_ACC_RDONLY, H5P_DEFAULT));
    }
    file->name = file->collector->name;
    snprintf(name, sizeof name, "all %.0f files of the snapshot are read", pieces);
    io_collector_note(file->collector, name);
    return good;
}

/* ---- The counts ----------------------------------------------------------------------------- */

static bool has_positions(const snapshot *file, int type) {
    return is_wanted(file, type) && !(file->placeless >> type & 1 && file->found[type] == 0);
}

/* A file that says it is one piece of several is not that, if it was cut out of such a piece. */
static bool check_lone_piece(const snapshot *file) {
    for (int type = 0; type < IO_MAX_TYPES && file->header.counts_here; type++)
        if (file->found[type] > 0 && file->found[type] != file->claimed[type])
            return true;
    return io_fail(file->collector->error,
                   "%s is one of a snapshot's %.0f files, and the others are found only by names "
                   "such as snap.0.hdf5",
                   file->name, file->header.pieces);
}

/* A cut-out, or a snapshot with a type switched off, may keep the old counts. But pieces that lack
 * some of a type, or whose own counts fall short of the total, have lost particles. */
static bool check_count(const snapshot *file, int type, bool is_piece) {
    const io_snapshot_header *header = &file->header;
    const double found = file->found[type];
    const double here = header->counts_here ? file->claimed[type] : found;
    const double total =
        header->counts_total && header->total[type] > here ? header->total[type] : here;
    if (is_piece && found < total && (here < total || (header->pieces > 1 && found > 0)))
        return io_fail(file->collector->error,
                       "%s: the Header claims %.0f of PartType%d in all, but there are %.0f",
                       file->name, total, type, found);
    char note[160];
    snprintf(note, sizeof note, "the Header claims %.0f of PartType%d, but there are %.0f", total,
             type, found);
    if (found != total)
        io_collector_note(file->collector, note);
    return true;
}

static bool check_types(const snapshot *file, bool is_piece) {
    io_collector *collector = file->collector;
    char types[256] = "", note[64];
    int present = 0;
    for (int type = 0; type < IO_MAX_TYPES; type++) {
        const double found = file->found[type];
        const bool placeless = is_wanted(file, type) && !has_positions(file, type);
        if (has_positions(file, type) && !check_count(file, type, is_piece))
            return false;
        if (collector->layout.types >> type & 1 && found == 0)
            return io_fail(collector->error, "%s has no %sPartType%d, which --types asks for",
                           file->name, placeless ? "Coordinates in " : "", type);
        snprintf(note, sizeof note, "PartType%d has no Coordinates, and is left out", type);
        if (placeless)
            io_collector_note(collector, note);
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

/* ---- The whole ------------------------------------------------------------------------------ */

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
    const double pieces = handle < 0 ? 1 : io_snapshot_read_header(handle).pieces;
    const char *number = find_piece_number(path);
    bool good;
    if (pieces > 1 && number) {
        H5Fclose(handle);
        good = read_all_pieces(file, path, number, pieces);
    } else {
        good = read_piece(file, handle) && (!(pieces > 1) || check_lone_piece(file));
    }
    io_collector_describe_frame(file->collector, &file->header.setting);
    return good && check_types(file, number != NULL);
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
    file->group.names = &collector->names;
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const bool good = read_snapshot(file, input, path);
    free(file);
    return good;
}
#endif
