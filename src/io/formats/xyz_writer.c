/* A frame of extended XYZ. Every particle's species is X. */
#include <inttypes.h>
#include <string.h>

#include "io/formats/writers.h"

static void write_box(FILE *stream, const io_contents *contents) {
    const double *periods = contents->periods;
    if (io_is_periodic(contents))
        fprintf(stream, " Lattice=\"%s 0 0 0 %s 0 0 0 %s\"", io_format(periods[0]).text,
                io_format(periods[1]).text, io_format(periods[2]).text);
    fprintf(stream, " pbc=\"%c %c %c\"", "FT"[periods[0] > 0], "FT"[periods[1] > 0],
            "FT"[periods[2] > 0]);
}

void io_write_xyz_header(const io_writer *writer) {
    const io_contents *contents = &writer->contents;
    FILE *stream = writer->stream;
    fprintf(stream, "%zu\nProperties=species:S:1", contents->rows);
    for (size_t i = 0; i < writer->quantity_count; i++)
        fprintf(stream, ":%s:R:%zu", writer->quantities[i].property, writer->quantities[i].parts);
    /* ASE's integers have 32 bits, so wider ids are declared as text. */
    if (contents->ids)
        fprintf(stream, ":id:%c:1", contents->ids == IO_SMALL_IDS ? 'I' : 'S');
    if (contents->has_types)
        fputs(":type:I:1", stream);
    write_box(stream, contents);
    if (contents->is_frame)
        fprintf(stream, " step=%" PRIu64, contents->step);
    if (contents->tells_time || !contents->is_field)
        fprintf(stream, " Time=%s", io_format(contents->time).text);
    fputc('\n', stream);
}

static char *add_cell(char *end, io_number number) {
    *end++ = ' ';
    return stpcpy(end, number.text);
}

void io_write_xyz_row(const io_writer *writer, const io_record *record) {
    const io_contents *contents = &writer->contents;
    char row[(IO_MAX_ROW + 3) * sizeof(io_number)];
    char *end = stpcpy(row, "X");
    for (size_t i = 0; i < writer->width; i++)
        end = add_cell(end, io_format(record->values[i]));
    if (contents->ids)
        end = add_cell(end, io_format_whole(record->id, contents->ids == IO_SIGNED_IDS));
    if (contents->has_types)
        end = add_cell(end, io_format_whole(record->type, false));
    *end++ = '\n';
    fwrite(row, 1, (size_t)(end - row), writer->stream);
}
