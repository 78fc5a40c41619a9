/* NumPy's .npy: a plain array of rows x columns, or a structured one of rows. One more axis in
 * front counts frames. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/formats/npy_header.h"
#include "io/formats/readers.h"

enum { BATCH_BYTES = 1 << 16 };

typedef struct {
    io_input *input;
    io_npy_header header;
    size_t frames, rows, width;
    size_t row_size; /* in bytes */
    size_t batch;    /* the rows that are decoded at a time */
    char *bytes;     /* of one batch; in Fortran's order, of the whole array */
    double *values;  /* of one batch, column after column */
    io_tag *tags;    /* likewise, role after role */
} array;

bool io_is_npy(const io_input *input) {
    return io_input_has(input, 0, IO_NPY_MAGIC);
}

/* ---- Numbers -------------------------------------------------------------------------------- */

static bool is_number(io_npy_scalar type) {
    const bool wide = type.size == 2 || type.size == 4 || type.size == 8;
    return type.kind == 'f' ? wide : strchr("iub", type.kind) && (wide || type.size == 1);
}

static double from_half(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    const double size = exponent == 31 ? INFINITY
                        : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                       : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

/* A signed integer's sign fills the spare bits. */
static inline uint64_t load_bits(const char *bytes, char kind, size_t size, bool swapped) {
    uint64_t bits = 0;
    memcpy(&bits, bytes, size);
    if (swapped)
        bits = __builtin_bswap64(bits);
    const int spare = 64 - 8 * (int)size;
    if (swapped != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        bits >>= spare;
    return kind == 'i' ? (uint64_t)((int64_t)(bits << spare) >> spare) : bits;
}

static inline double decode(const char *bytes, char kind, size_t size, bool swapped) {
    const uint64_t bits = load_bits(bytes, kind, size, swapped);
    if (kind != 'f')
        return kind == 'i' ? (double)(int64_t)bits : (double)bits;
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return size == 8 ? wide.value : size == 4 ? narrow.value : from_half(bits);
}

static void decode_column(io_npy_scalar type, const char *bytes, size_t stride, size_t count,
                          double *values) {
    if (type.kind == 'f' && type.size == 8)
        for (size_t j = 0; j < count; j++)
            values[j] = decode(bytes + j * stride, 'f', 8, type.swapped);
    else if (type.kind == 'f' && type.size == 4)
        for (size_t j = 0; j < count; j++)
            values[j] = decode(bytes + j * stride, 'f', 4, type.swapped);
    else
        for (size_t j = 0; j < count; j++)
            values[j] = decode(bytes + j * stride, type.kind, type.size, type.swapped);
}

/* Text is padded with zeros, and Unicode has four bytes a character. */
static io_tag decode_tag(io_npy_scalar type, const char *bytes) {
    if (is_number(type) && type.kind == 'f')
        return io_tag_of_real(decode(bytes, 'f', type.size, type.swapped));
    if (is_number(type))
        return io_tag_of_whole(load_bits(bytes, type.kind, type.size, type.swapped),
                               type.kind == 'i');
    char text[64];
    size_t length = 0;
    for (size_t i = 0; i < type.size && length < sizeof text; i++)
        if (bytes[i])
            text[length++] = bytes[i];
    if (strchr("SU", type.kind) && length < sizeof text)
        return io_tag_of_cell((io_cell){text, length, false});
    return (io_tag){IO_TAG_OTHER, 0, io_text_hash((io_cell){bytes, type.size, false})};
}

/* ---- The array ------------------------------------------------------------------------------ */

static io_npy_scalar type_of(const array *file, size_t column) {
    return file->header.scalars[file->header.structured ? column : 0];
}

static bool open_array(array *file, io_names *names, size_t max_width) {
    const io_input *input = file->input;
    const io_npy_header *header = &file->header;
    if (!io_npy_read_header(file->input, &file->header, names))
        return false;
    const bool has_columns = !header->structured && header->rank > 1;
    const size_t axes = header->rank - has_columns;
    if (axes < 1 || axes > 2)
        return io_fail(input->error, "%s: an array with %zu axes is not a table", input->name,
                       header->rank);
    file->frames = axes == 2 ? header->shape[0] : 1;
    file->rows = header->shape[axes - 1];
    file->width = header->structured ? names->count : has_columns ? header->shape[axes] : 1;
    if (file->frames == 0 || file->rows == 0 || file->width == 0)
        return io_fail(input->error, "%s is empty: it has no rows of data", input->name);
    if (file->rows > IO_MAX_ROWS || file->frames > IO_MAX_ROWS)
        return io_fail(input->error, "%s: the header claims more rows than the limit of %d",
                       input->name, IO_MAX_ROWS);
    if (file->width > max_width)
        return io_fail(input->error,
                       "%s: %zu rows of %zu columns, more than the limit of %zu (is the array "
                       "transposed?)",
                       input->name, file->rows, file->width, max_width);
    file->row_size = header->element_size * (header->structured ? 1 : file->width);
    const size_t widest = file->row_size > 8 * file->width ? file->row_size : 8 * file->width;
    file->batch = BATCH_BYTES / widest + 1;
    file->values = malloc(file->batch * file->width * sizeof *file->values);
    return file->values || io_fail_memory(input->error, input->name);
}

static bool load(array *file, size_t rows) {
    size_t size, got = 0;
    const bool possible = !__builtin_mul_overflow(rows, file->row_size, &size);
    if (possible && !io_input_load(file->input, size, &file->bytes, &got))
        return false;
    return (possible && got == size) ||
           io_fail(file->input->error,
                   "%s is cut short: its header claims %zu rows, which the file does not hold",
                   file->input->name, file->frames * file->rows);
}

/* Decodes `count` rows: the collector's columns and tags, or without one every column. Batches must
 * be taken in order. */
static bool read_batch(array *file, size_t frame, size_t first, size_t count,
                       const io_collector *collector) {
    const io_npy_header *header = &file->header;
    const size_t element = header->element_size, all = file->frames * file->rows;
    const bool fortran = header->fortran_order;
    if (fortran ? frame == 0 && first == 0 && !load(file, all) : !load(file, count))
        return false;
    const char *start = file->bytes + (fortran ? (frame + first * file->frames) * element : 0);
    const size_t row_stride = fortran ? file->frames * element : file->row_size;
    const size_t column_stride = header->structured ? 0 : fortran ? all * element : element;
    for (size_t column = 0; column < file->width; column++) {
        const io_npy_scalar type = type_of(file, column);
        if (!collector || collector->columns.used[column])
            decode_column(type, start + type.offset + column * column_stride, row_stride, count,
                          file->values + column * count);
    }
    for (io_role role = 0; collector && role < IO_ROLES; role++) {
        if (collector->tags.column[role] == IO_ABSENT)
            continue;
        const size_t column = (size_t)collector->tags.column[role];
        const io_npy_scalar type = type_of(file, column);
        for (size_t j = 0; j < count; j++)
            file->tags[role * count + j] =
                decode_tag(type, start + type.offset + column * column_stride + j * row_stride);
    }
    return true;
}

static size_t batch_at(const array *file, size_t first) {
    return file->rows - first < file->batch ? file->rows - first : file->batch;
}

/* np.save can append one array to another, and only the first would be seen. */
static bool check_end(array *file) {
    char byte;
    size_t got;
    return io_input_read(file->input, &byte, 1, &got) &&
           (got == 0 || io_fail(file->input->error,
                                "%s holds more than its header describes: save one array a file, "
                                "with any frames along its first axis",
                                file->input->name));
}

static bool check_type(const array *file, size_t column) {
    const io_npy_scalar type = type_of(file, column);
    return is_number(type) ||
           io_fail(file->input->error,
                   "%s: column %zu is not of real numbers of up to 64 bits (its type is %c%zu): "
                   "convert it with astype(float)",
                   file->input->name, column + 1, type.kind, type.size);
}

static array *create_array(io_input *input) {
    array *file = calloc(1, sizeof *file);
    if (file)
        file->input = input;
    else
        io_fail_memory(input->error, input->name);
    return file;
}

static void destroy_array(array *file) {
    if (file) {
        free(file->bytes);
        free(file->values);
        free(file->tags);
    }
    free(file);
}

/* ---- Particles ------------------------------------------------------------------------------ */

/* A plain array that has a column for each axis can only be positions. */
static bool name_plain_columns(const array *file, io_collector *collector) {
    const io_layout *layout = &collector->layout;
    const io_names *list = &collector->selection.list;
    if (list->count == file->width)
        return io_collector_use(collector, list, 0);
    if (file->width != (size_t)layout->dim || (list->count > 0 && !layout->borrowed_columns))
        return io_fail(collector->error,
                       "%s: the array has %zu rows of %zu columns, without names: list all %zu "
                       "with --columns, as in --columns x,y,z,m",
                       collector->name, file->rows, file->width, file->width);
    for (io_field axis = IO_X; axis < (io_field)layout->dim; axis++)
        io_names_add(&collector->names, io_cell_of(io_field_name(axis)), 1);
    if (io_field_matters(layout, IO_M))
        io_collector_note(collector, "the columns are taken for the positions alone (--columns "
                                     "lists others)");
    return io_collector_use(collector, &collector->names, 0);
}

static bool collect(array *file, io_collector *collector) {
    if (file->header.structured ? !io_collector_use_own_names(collector, 0)
                                : !name_plain_columns(file, collector))
        return false;
    for (size_t column = 0; column < file->width; column++)
        if (collector->columns.used[column] && !check_type(file, column))
            return false;
    io_tags_assign_table(&collector->tags, &collector->columns, &collector->names);
    file->tags = malloc(IO_ROLES * file->batch * sizeof *file->tags);
    if (!file->tags)
        return io_fail_memory(collector->error, collector->name);
    for (size_t frame = 0; frame < file->frames; frame++) {
        if (frame > 0 && !io_collector_next_frame(collector, 0))
            return false;
        if (io_collector_is_done(collector))
            return true;
        for (size_t first = 0, count; first < file->rows; first += count) {
            count = batch_at(file, first);
            if (!read_batch(file, frame, first, count, collector) ||
                !io_collect(collector, file->values, file->tags, count, 0))
                return false;
        }
    }
    return check_end(file);
}

bool io_read_npy(io_input *input, io_collector *collector) {
    array *file = create_array(input);
    const bool good =
        file && open_array(file, &collector->names, IO_MAX_COLUMNS) && collect(file, collector);
    destroy_array(file);
    return good;
}

/* ---- Weights -------------------------------------------------------------------------------- */

static bool copy_matrix(array *file, size_t count, double *weights) {
    if (file->header.structured || file->frames != 1 || file->rows != count || file->width != count)
        return io_fail(
            file->input->error,
            "%s: the %zu particles need a plain array of %zu x %zu, and this %s %zu x %zu",
            file->input->name, count, count, count,
            file->header.structured ? "is a structured one of"
            : file->frames > 1      ? "has several of"
                                    : "is",
            file->rows, file->width);
    if (!check_type(file, 0))
        return false;
    for (size_t first = 0, rows; first < count; first += rows) {
        rows = batch_at(file, first);
        if (!read_batch(file, 0, first, rows, NULL))
            return false;
        for (size_t j = 0; j < rows; j++)
            for (size_t k = 0; k < count; k++)
                weights[(first + j) * count + k] = file->values[k * rows + j];
    }
    return check_end(file);
}

bool io_read_npy_matrix(io_input *input, size_t count, double *weights) {
    array *file = create_array(input);
    io_names *names = calloc(1, sizeof *names);
    const bool good = file && (names || io_fail_memory(input->error, input->name)) &&
                      open_array(file, names, IO_MAX_WEIGHTED) && copy_matrix(file, count, weights);
    free(names);
    destroy_array(file);
    return good;
}
