/* Tables: CSV, TSV and NumPy's arrays. What holds for all rows is a constant column, since a
 * comment would trip many readers. */
#include <string.h>

#include "io/formats/npy_header.h"
#include "io/formats/writers.h"

typedef enum { STEP, TIME, ID, QUANTITIES, TYPE, PERIODS } column_group;

enum { MAX_GROUPS = PERIODS + 1, MAX_CELLS = IO_MAX_ROW + 7 };

static size_t list_groups(const io_contents *contents, column_group groups[MAX_GROUPS]) {
    size_t count = 0;
    for (column_group group = STEP; contents->is_frame && group < QUANTITIES; group++)
        groups[count++] = group;
    groups[count++] = QUANTITIES;
    if (contents->is_field)
        return count;
    if (contents->ids && !contents->is_frame)
        groups[count++] = ID;
    if (contents->has_types)
        groups[count++] = TYPE;
    if (contents->tells_time && !contents->is_frame)
        groups[count++] = TIME;
    if (io_is_periodic(contents))
        groups[count++] = PERIODS;
    return count;
}

static char delimiter_of(const io_writer *writer) {
    return writer->contents.format == IO_TSV ? '\t' : ',';
}

typedef struct {
    io_npy_field fields[MAX_CELLS];
    size_t count;
} header;

/* The first `parts` names of a list such as "x,y,z". */
static void add_names(header *columns, const char *list, size_t parts, char kind) {
    for (size_t part = 0; part < parts; part++) {
        const size_t length = strcspn(list, ",");
        columns->fields[columns->count++] = (io_npy_field){{list, length, false}, kind};
        list += length + (list[length] == ',');
    }
}

static void name_group(const io_writer *writer, column_group group, header *columns) {
    static const char *const names[] = {[STEP] = "step",
                                        [TIME] = "time",
                                        [ID] = "id",
                                        [TYPE] = "type",
                                        [PERIODS] = "period_x,period_y,period_z"};
    const bool is_unsigned = group == ID && writer->contents.ids == IO_UNSIGNED_IDS;
    const char kind = (char)(group == TIME || group == PERIODS ? 'f' : is_unsigned ? 'u' : 'i');
    if (group != QUANTITIES)
        add_names(columns, names[group], group == PERIODS ? 3 : 1, kind);
    for (size_t i = 0; group == QUANTITIES && i < writer->quantity_count; i++)
        add_names(columns, writer->quantities[i].columns, writer->quantities[i].parts, 'f');
}

void io_write_table_header(const io_writer *writer) {
    const io_contents *contents = &writer->contents;
    column_group groups[MAX_GROUPS];
    header columns = {0};
    for (size_t i = 0, count = list_groups(contents, groups); i < count; i++)
        name_group(writer, groups[i], &columns);
    if (contents->format == IO_NPY) {
        io_npy_write_header(writer->stream, contents->is_field ? NULL : columns.fields,
                            contents->rows, columns.count);
        return;
    }
    for (size_t i = 0; i < columns.count && !contents->continues; i++)
        fprintf(writer->stream, "%.*s%c", (int)columns.fields[i].name.length,
                columns.fields[i].name.text, i + 1 < columns.count ? delimiter_of(writer) : '\n');
}

/* Each of these adds cells to a row at `end`, and returns the new end. */
static char *add_reals(const io_writer *writer, char *end, const double *values, size_t count) {
    if (writer->contents.format == IO_NPY)
        return (char *)memcpy(end, values, count * sizeof *values) + count * sizeof *values;
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, io_format(values[i]).text);
        *end++ = delimiter_of(writer);
    }
    return end;
}

static char *add_whole(const io_writer *writer, char *end, uint64_t bits, bool is_signed) {
    if (writer->contents.format == IO_NPY)
        return (char *)memcpy(end, &bits, sizeof bits) + sizeof bits;
    end = stpcpy(end, io_format_whole(bits, is_signed).text);
    *end++ = delimiter_of(writer);
    return end;
}

static char *add_group(const io_writer *writer, char *end, column_group group,
                       const io_record *record) {
    const io_contents *contents = &writer->contents;
    switch (group) {
    case STEP:
        return add_whole(writer, end, contents->step, false);
    case TIME:
        return add_reals(writer, end, &contents->time, 1);
    case ID:
        return add_whole(writer, end, record->id, contents->ids == IO_SIGNED_IDS);
    case TYPE:
        return add_whole(writer, end, record->type, false);
    case PERIODS:
        return add_reals(writer, end, contents->periods, 3);
    default:
        return add_reals(writer, end, record->values, writer->width);
    }
}

void io_write_table_row(const io_writer *writer, const io_record *record) {
    column_group groups[MAX_GROUPS];
    char row[MAX_CELLS * sizeof(io_number)];
    char *end = row;
    for (size_t i = 0, count = list_groups(&writer->contents, groups); i < count; i++)
        end = add_group(writer, end, groups[i], record);
    if (writer->contents.format != IO_NPY && end > row)
        end[-1] = '\n';
    fwrite(row, 1, (size_t)(end - row), writer->stream);
}
