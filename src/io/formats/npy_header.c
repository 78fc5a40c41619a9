#include "io/formats/npy_header.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, PREFIX_BYTES = 10, MAX_BYTES = 4 << 20, MAX_NESTING = 4, MAX_NAME = 200 };

static const char native_order = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<';

typedef struct {
    const char *rest;
    io_npy_header *header;
    io_names *names;
    const char *fault; /* what is wrong, if it is not the syntax */
} parser;

static bool refuse(parser *text, const char *fault) {
    text->fault = fault;
    return false;
}

static bool accept(parser *text, const char *token) {
    text->rest += strspn(text->rest, " \t\r\n");
    const bool found = strncmp(text->rest, token, strlen(token)) == 0;
    text->rest += found ? strlen(token) : 0;
    return found;
}

/* Passes a comma, and says whether the bracket closes there. */
static bool closes(parser *text, const char *bracket) {
    accept(text, ",");
    return accept(text, bracket);
}

static bool read_string(parser *text, io_cell *string) {
    if (!accept(text, "'") && !accept(text, "\""))
        return false;
    const char *end = text->rest;
    while (*end && *end != text->rest[-1])
        end += 1 + (*end == '\\' && end[1]);
    *string = (io_cell){text->rest, (size_t)(end - text->rest), true};
    text->rest = end + (*end != '\0');
    return *end != '\0';
}

static bool read_shape(parser *text, size_t shape[3], size_t *rank) {
    if (!accept(text, "("))
        return false;
    for (*rank = 0; !closes(text, ")"); ++*rank) {
        if (!isdigit((unsigned char)*text->rest))
            return false;
        if (*rank == 3)
            return refuse(text, "the array has more than three axes");
        char *end = NULL;
        shape[*rank] = strtoull(text->rest, &end, 10);
        text->rest = end + (*end == 'L'); /* Python 2 wrote 3L */
    }
    return true;
}

/* As '<f8'. */
static bool read_scalar(parser *text, io_npy_scalar *scalar) {
    io_cell code;
    if (!read_string(text, &code) || code.length < 2 || !strchr("<>|=", *code.text))
        return false;
    *scalar = (io_npy_scalar){.kind = code.text[1],
                              .swapped = strchr("<>", *code.text) && *code.text != native_order,
                              .size = strtoull(code.text + 2, NULL, 10)};
    if (scalar->kind == 'O')
        return refuse(text, "the array holds Python objects: convert it with astype(float)");
    if (scalar->size > MAX_BYTES)
        return false;
    scalar->size *= scalar->kind == 'U' ? 4 : 1;
    return true;
}

/* What follows a field's name: its type, and perhaps a shape. Padding has no name. */
static bool read_field(parser *text, const char *name) {
    io_npy_header *header = text->header;
    io_npy_scalar scalar;
    size_t shape[3] = {1, 1, 1}, rank;
    if (!read_scalar(text, &scalar) ||
        (!closes(text, ")") && !(read_shape(text, shape, &rank) && closes(text, ")"))))
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (shape[axis] > IO_MAX_COLUMNS)
            return refuse(text, "a field has more parts than the limit on columns");
    const size_t parts = shape[0] * shape[1] * shape[2], first = text->names->count;
    if (*name)
        io_names_add(text->names, io_cell_of(name), parts);
    for (size_t column = first; column < text->names->count; column++) {
        header->scalars[column] = scalar;
        header->scalars[column].offset = header->element_size + (column - first) * scalar.size;
    }
    header->element_size += parts * scalar.size;
    return header->element_size <= MAX_BYTES || refuse(text, "a row is beyond the limit of 4 MiB");
}

/* As ('pos', '<f8', (3,)), ('m', '<f4')], after the opening bracket. */
static bool read_fields(parser *text, const char *outer, int depth) {
    while (!closes(text, "]")) {
        io_cell own;
        if (!accept(text, "("))
            return false;
        const bool titled = accept(text, "(") && read_string(text, &own) && accept(text, ",");
        if (!read_string(text, &own) || (titled && !closes(text, ")")) || !accept(text, ","))
            return false;
        char name[MAX_NAME] = "";
        if (own.length > 0)
            io_append(name, sizeof name, "%s%s%.*s", outer, *outer ? "_" : "", (int)own.length,
                      own.text);
        if (accept(text, "[")
                ? depth == MAX_NESTING || !read_fields(text, name, depth + 1) || !closes(text, ")")
                : !read_field(text, name))
            return false;
    }
    return true;
}

static bool read_type(parser *text) {
    io_npy_header *header = text->header;
    header->structured = accept(text, "[");
    if (header->structured)
        return read_fields(text, "", 0);
    if (!read_scalar(text, header->scalars))
        return false;
    header->element_size = header->scalars[0].size;
    return true;
}

static bool read_dictionary(parser *text) {
    io_npy_header *header = text->header;
    bool typed = false, ordered = false, shaped = false;
    if (!accept(text, "{"))
        return false;
    while (!closes(text, "}")) {
        io_cell key;
        if (!read_string(text, &key) || !accept(text, ":"))
            return false;
        bool good = false;
        if (!typed && io_cell_is(key, "descr"))
            good = typed = read_type(text);
        else if (!shaped && io_cell_is(key, "shape"))
            good = shaped = read_shape(text, header->shape, &header->rank);
        else if (!ordered && io_cell_is(key, "fortran_order"))
            good = ordered =
                (header->fortran_order = accept(text, "True")) || accept(text, "False");
        if (!good)
            return false;
    }
    return typed && ordered && shaped && header->element_size > 0;
}

static bool read_exactly(io_input *input, void *bytes, size_t size) {
    size_t got;
    return io_input_read(input, bytes, size, &got) &&
           (got == size || io_fail(input->error, "%s: the .npy header is cut short", input->name));
}

bool io_npy_read_header(io_input *input, io_npy_header *header, io_names *names) {
    unsigned char start[8], length[4] = {0};
    if (!read_exactly(input, start, sizeof start))
        return false;
    const int version = start[6];
    if (version < 1 || version > 3)
        return io_fail(input->error, "%s: version %d of .npy is unknown", input->name, version);
    if (!read_exactly(input, length, version == 1 ? 2 : 4))
        return false;
    const size_t size = length[0] | length[1] << 8 | length[2] << 16 | (size_t)length[3] << 24;
    if (size > MAX_BYTES)
        return io_fail(input->error, "%s: the .npy header is beyond the limit of 4 MiB",
                       input->name);
    char *dictionary = calloc(size + 1, 1);
    if (!dictionary)
        return io_fail_memory(input->error, input->name);
    parser text = {dictionary, header, names, "the .npy header is damaged"};
    const bool good =
        read_exactly(input, dictionary, size) &&
        (read_dictionary(&text) || io_fail(input->error, "%s: %s", input->name, text.fault));
    free(dictionary);
    return good;
}

void io_npy_write_header(FILE *stream, const io_npy_field *fields, size_t rows, size_t width) {
    char type[1024] = "", shape[64], header[sizeof type + 2 * sizeof shape];
    if (fields) {
        for (size_t i = 0; i < width; i++)
            io_append(type, sizeof type, "%s('%.*s', '%c%c8')%s", i ? "" : "[",
                      (int)fields[i].name.length, fields[i].name.text, native_order, fields[i].kind,
                      i + 1 < width ? ", " : "]");
        snprintf(shape, sizeof shape, "%zu,", rows);
    } else {
        snprintf(type, sizeof type, "'%cf8'", native_order);
        snprintf(shape, sizeof shape, "%zu, %zu", rows, width);
    }
    const int length =
        snprintf(header, sizeof header, "{'descr': %s, 'fortran_order': False, 'shape': (%s), }",
                 type, shape);
    const int padded = ((PREFIX_BYTES + length) / ALIGNMENT + 1) * ALIGNMENT - PREFIX_BYTES;
    fprintf(stream, "%s%c%c%c%c%-*s\n", IO_NPY_MAGIC, 1, 0, padded % 256, padded / 256, padded - 1,
            header);
}
