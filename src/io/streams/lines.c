#include "io/streams/lines.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char byte_order_mark[] = "\xEF\xBB\xBF";

/* By the byte-order mark, or else by the zero bytes of the first character. */
static const char *wide_encoding(const char *start, size_t size) {
    if (size >= 4 && memcmp(start, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(start, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && (memcmp(start, "\xFF\xFE", 2) == 0 || (start[0] && !start[1])))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(start, "\xFE\xFF", 2) == 0 || (!start[0] && start[1])))
        return "UTF-16BE";
    return NULL;
}

static bool choose_decoder(io_lines *lines, io_error *error) {
    lines->started = true;
    const char *encoding = wide_encoding(lines->raw, lines->raw_size);
    if (!encoding)
        return true;
    lines->decoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)lines->decoder == -1)
        return io_fail(error, "%s: this system cannot decode %s", lines->input->name, encoding);
    lines->encoding = encoding;
    return true;
}

/* Moves the unread text to the front, with room behind it for a chunk, which decoding grows by
 * half at most. */
static bool make_room(io_lines *lines) {
    const size_t kept = lines->end - lines->begin;
    if (lines->begin > 0)
        memmove(lines->text, lines->text + lines->begin, kept);
    lines->begin = 0;
    lines->end = kept;
    const size_t needed = kept + 2 * (size_t)IO_CHUNK;
    if (needed > lines->capacity) {
        char *text = realloc(lines->text, 2 * needed);
        if (!text)
            return false;
        lines->text = text;
        lines->capacity = 2 * needed;
    }
    if (!lines->raw)
        lines->raw = malloc(IO_CHUNK);
    return lines->raw != NULL;
}

static void decode(io_lines *lines) {
    char *in = lines->raw;
    char *out = lines->text + lines->end;
    if (lines->encoding) {
        size_t room = lines->capacity - lines->end - 1;
        if (iconv(lines->decoder, &in, &lines->raw_size, &out, &room) == (size_t)-1)
            lines->damaged = errno != EINVAL || lines->ended;
        memmove(lines->raw, in, lines->raw_size);
    } else {
        memcpy(out, in, lines->raw_size);
        out += lines->raw_size;
        lines->raw_size = 0;
    }
    *out = '\0';
    lines->end = (size_t)(out - lines->text);
}

static bool read_more(io_lines *lines, io_error *error) {
    if (!make_room(lines))
        return io_fail_memory(error, lines->input->name);
    const size_t room = IO_CHUNK - lines->raw_size;
    size_t got;
    if (!io_input_read(lines->input, lines->raw + lines->raw_size, room, &got))
        return false;
    lines->raw_size += got;
    lines->ended = got < room;
    if (!lines->started && !choose_decoder(lines, error))
        return false;
    decode(lines);
    return true;
}

/* Reads on until the unread text holds a whole line, and gives its length. */
static bool find_line(io_lines *lines, size_t *length, io_error *error) {
    if (!lines->started && !read_more(lines, error))
        return false;
    const size_t number = lines->number + 1;
    for (*length = 0;;) {
        if (lines->after_return && lines->begin < lines->end) {
            lines->begin += lines->text[lines->begin] == '\n';
            lines->after_return = false;
        }
        *length += strcspn(lines->text + lines->begin + *length, "\r\n");
        const size_t stop = lines->begin + *length;
        if (*length > IO_MAX_LINE)
            return io_fail_at(error, lines->input->name, number, "longer than the limit of %d MiB",
                              IO_MAX_LINE_MIB);
        if (stop < lines->end)
            return lines->text[stop] ||
                   io_fail_at(error, lines->input->name, number,
                              "a NUL byte, so this is not a text file (unpack or export it first)");
        if (lines->damaged)
            return io_fail_at(error, lines->input->name, number, "not valid %s text",
                              lines->encoding);
        if (lines->ended)
            return true;
        if (!read_more(lines, error))
            return false;
    }
}

bool io_lines_next(io_lines *lines, char **line, io_error *error) {
    *line = NULL;
    size_t length = 0;
    if (!find_line(lines, &length, error))
        return false;
    if (lines->begin == lines->end)
        return true;
    char *start = lines->text + lines->begin;
    lines->begin += length + (start[length] != '\0');
    lines->after_return = start[length] == '\r';
    lines->number++;
    lines->unended =
        start[length] || (length > 0 && strchr(" \t", start[length - 1])) ? 0 : lines->number;
    start[length] = '\0';
    while (strncmp(start, byte_order_mark, strlen(byte_order_mark)) == 0)
        start += strlen(byte_order_mark);
    *line = start;
    return true;
}

void io_lines_free(io_lines *lines) {
    if (lines->encoding)
        iconv_close(lines->decoder);
    free(lines->raw);
    free(lines->text);
}
