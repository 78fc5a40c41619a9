#include "io/streams/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

struct io_gzip {
    z_stream stream;
    bool member_ended;
    uint64_t packed, unpacked;
    unsigned char bytes[IO_CHUNK];
};

FILE *io_stream_open(const char *path, const char **name, io_error *error) {
    const bool standard = strcmp(path, "-") == 0;
    *name = standard ? "standard input" : path;
    FILE *stream = standard ? stdin : fopen(path, "rb");
    if (!stream)
        io_fail(error, "cannot read %s: %s", path, strerror(errno));
    return stream;
}

void io_stream_close(FILE *stream) {
    if (stream != stdin)
        fclose(stream);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool read_stream(io_input *input, void *bytes, size_t size, size_t *got) {
    *got = fread(bytes, 1, size, input->stream);
    return !ferror(input->stream) ||
           io_fail(input->error, "cannot read %s: %s", input->name, strerror(errno));
}

/* Members may follow one another, as `cat` and bgzip leave them, and zeros may pad the last. */
static bool inflate_some(io_input *input) {
    struct io_gzip *gzip = input->gzip;
    z_stream *stream = &gzip->stream;
    if (gzip->member_ended && *stream->next_in == 0) {
        stream->next_in++;
        stream->avail_in--;
        return true;
    }
    if (gzip->member_ended)
        inflateReset(stream);
    const unsigned had = stream->avail_in, room = stream->avail_out;
    const int status = inflate(stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
        return io_fail(input->error, "%s: damaged gzip data (%s)", input->name,
                       stream->msg ? stream->msg : zError(status));
    gzip->member_ended = status == Z_STREAM_END;
    gzip->packed += had - stream->avail_in;
    gzip->unpacked += room - stream->avail_out;
    return gzip->unpacked <= input->allowance + IO_MAX_EXPANSION * gzip->packed ||
           io_fail(input->error,
                   "%s: the gzip data expand beyond the limit of %d times their size (if that is "
                   "meant, unpack the file first)",
                   input->name, IO_MAX_EXPANSION);
}

static bool read_gzip(io_input *input, unsigned char *bytes, size_t size, size_t *got) {
    struct io_gzip *gzip = input->gzip;
    z_stream *stream = &gzip->stream;
    for (*got = 0; *got < size; *got = (size_t)(stream->next_out - bytes)) {
        if (stream->avail_in == 0) {
            size_t more;
            if (!read_stream(input, gzip->bytes, sizeof gzip->bytes, &more))
                return false;
            if (more == 0)
                return gzip->member_ended ||
                       io_fail(input->error, "%s: the gzip data are cut short", input->name);
            stream->next_in = gzip->bytes;
            stream->avail_in = (unsigned)more;
        }
        stream->next_out = bytes + *got;
        stream->avail_out = (unsigned)smaller(size - *got, IO_CHUNK);
        if (!inflate_some(input))
            return false;
    }
    return true;
}

static bool start_gzip(io_input *input) {
    struct io_gzip *gzip = input->gzip = calloc(1, sizeof *gzip);
    if (!gzip || inflateInit2(&gzip->stream, 16 + MAX_WBITS) != Z_OK)
        return io_fail_memory(input->error, input->name);
    gzip->stream.next_in = memcpy(gzip->bytes, input->preview, input->preview_size);
    gzip->stream.avail_in = (unsigned)input->preview_size;
    return read_gzip(input, (unsigned char *)input->preview, IO_PREVIEW, &input->preview_size);
}

static bool refuse_archives(const io_input *input) {
    static const char *const kinds[][2] = {
        {"PK\3\4", "a zip archive, as .npz and .xlsx files are"},
        {"BZh91AY", "packed by bzip2"},
        {"\xFD\x37zXZ", "packed by xz"},
        {"\x28\xB5\x2F\xFD", "packed by zstd"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (io_input_has(input, 0, kinds[i][0]))
            return io_fail(input->error, "%s is %s, and not a text file: unpack or export it first",
                           input->name, kinds[i][1]);
    return true;
}

bool io_input_start(io_input *input, FILE *stream, const char *name, io_error *error) {
    *input = (io_input){
        .stream = stream, .name = name, .error = error, .allowance = IO_ALLOWANCE_MIB << 20};
    return read_stream(input, input->preview, IO_PREVIEW, &input->preview_size) &&
           (!io_input_has(input, 0, "\x1F\x8B") || start_gzip(input)) && refuse_archives(input);
}

void io_input_free(io_input *input) {
    if (input->gzip)
        inflateEnd(&input->gzip->stream);
    free(input->gzip);
}

bool io_input_has(const io_input *input, uint64_t offset, const char *signature) {
    const size_t length = strlen(signature);
    if (offset + length <= input->preview_size)
        return memcmp(input->preview + offset, signature, length) == 0;
    char bytes[16];
    return !input->gzip && input->preview_size == IO_PREVIEW && length <= sizeof bytes &&
           pread(fileno(input->stream), bytes, length, (off_t)offset) == (ssize_t)length &&
           memcmp(bytes, signature, length) == 0;
}

bool io_input_read(io_input *input, void *bytes, size_t size, size_t *got) {
    const size_t seen = smaller(size, input->preview_size - input->preview_read);
    memcpy(bytes, input->preview + input->preview_read, seen);
    input->preview_read += seen;
    unsigned char *rest = (unsigned char *)bytes + seen;
    const bool good = input->gzip ? read_gzip(input, rest, size - seen, got)
                                  : read_stream(input, rest, size - seen, got);
    *got += seen;
    return good;
}

bool io_input_load(io_input *input, size_t most, char **bytes, size_t *got) {
    *got = 0;
    for (size_t size = 0; *got == size && size < most;) {
        size = smaller(2 * size + 16 * (size_t)IO_CHUNK, most);
        char *grown = realloc(*bytes, size);
        if (!grown)
            return io_fail_memory(input->error, input->name);
        *bytes = grown;
        size_t more;
        if (!io_input_read(input, grown + *got, size - *got, &more))
            return false;
        *got += more;
    }
    return true;
}
