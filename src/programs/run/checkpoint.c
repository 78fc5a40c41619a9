#include "programs/run/checkpoint.h"

#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/series.h"

enum { NEWEST_VERSION = 2, WORD = 8 };
static const char magic[] = "REGSUMCK";
static const uint64_t max_count = UINT64_C(1) << 31, max_steps = UINT64_C(1) << 53;

static_assert(offsetof(run_record, vortices) == 22 * WORD &&
                  offsetof(run_record, variant) == 24 * WORD && sizeof(run_particle) == 14 * WORD,
              "the layouts of versions 1 and 2");

static uint64_t version_of(const run_record *record) {
    return record->vortices || record->frame_owed ? 2 : 1;
}

/* The bytes of a record's numbers that a version stores. */
static size_t numbers_size(uint64_t version) {
    return version == 1 ? offsetof(run_record, vortices) : offsetof(run_record, variant);
}

uint64_t run_checksum(uint64_t checksum, const void *data, size_t size) {
    const unsigned char *bytes = data;
    for (size_t i = 0; i < size; i++)
        checksum = (checksum ^ bytes[i]) * UINT64_C(0x100000001b3);
    return checksum;
}

/* Copies 8-byte numbers between this machine's byte order and the file's, either way. */
static void copy_words(void *to, const void *from, size_t size) {
    for (size_t at = 0; at < size; at += WORD) {
        uint64_t word = 0;
        for (size_t byte = 0; byte < WORD; byte++)
            word |= (uint64_t)((const unsigned char *)from)[at + byte] << 8 * byte;
        memcpy((char *)to + at, &word, WORD);
    }
}

static void put_bytes(run_checkpoint_writer *writer, const void *data, size_t size) {
    writer->checksum = run_checksum(writer->checksum, data, size);
    fwrite(data, 1, size, writer->stream);
}

static void put_words(run_checkpoint_writer *writer, const void *data, size_t size) {
    char buffer[32 * WORD];
    for (size_t at = 0; at < size; at += sizeof buffer) {
        const size_t part = size - at < sizeof buffer ? size - at : sizeof buffer;
        copy_words(buffer, (const char *)data + at, part);
        put_bytes(writer, buffer, part);
    }
}

static void put_text(run_checkpoint_writer *writer, const char *text) {
    put_bytes(writer, text, strlen(text) + 1);
}

run_checkpoint_writer run_checkpoint_begin(FILE *stream, const run_record *record,
                                           char *const paths[RUN_FILES], const double *weights) {
    run_checkpoint_writer writer = {stream, RUN_CHECKSUM_START};
    put_bytes(&writer, magic, WORD);
    put_words(&writer, &(uint64_t){version_of(record)}, WORD);
    put_words(&writer, record, numbers_size(version_of(record)));
    put_text(&writer, record->variant);
    put_text(&writer, record->integrator);
    for (int file = 0; file < RUN_FILES; file++)
        put_text(&writer, paths[file] ? paths[file] : "");
    if (record->has_weights)
        put_words(&writer, weights, record->count * record->count * WORD);
    return writer;
}

void run_checkpoint_add(run_checkpoint_writer *writer, const run_particle *particle) {
    put_words(writer, particle, sizeof *particle);
}

void run_checkpoint_end(run_checkpoint_writer *writer) {
    put_words(writer, &(uint64_t){writer->checksum}, WORD);
}

typedef struct {
    const char *next;
    size_t left;
} reader;

static bool take_words(reader *from, void *to, size_t size) {
    if (size > from->left)
        return false;
    copy_words(to, from->next, size);
    *from = (reader){from->next + size, from->left - size};
    return true;
}

/* NULL unless it ends within `most` bytes. */
static const char *take_text(reader *from, size_t most) {
    const char *text = from->next;
    const size_t size = strnlen(text, from->left) + 1;
    if (size > from->left || size > most)
        return NULL;
    *from = (reader){text + size, from->left - size};
    return text;
}

static bool take_name(reader *from, char name[RUN_NAME_SIZE]) {
    const char *text = take_text(from, RUN_NAME_SIZE);
    if (text)
        memcpy(name, text, strlen(text) + 1);
    return text != NULL;
}

static bool is_sound(const run_record *record) {
    return record->dim <= 3 && record->order <= REGSUM_MAX_ORDER &&
           rs_kernel_check((regsum_kernel){(int)record->dim, (int)record->order, record->eps}) ==
               REGSUM_OK &&
           record->count >= 1 && record->count <= max_count && record->has_weights <= 1 &&
           record->frame_owed <= 1 &&
           record->vortices <= (record->dim > 1 && !record->has_weights) &&
           record->step <= record->steps && record->steps <= max_steps && record->log_steps >= 1 &&
           record->checkpoint_seconds > 0 && record->tolerance >= 0 && record->tolerance < 1 &&
           isfinite(record->coupling) && isfinite(record->time) && isfinite(record->dt) &&
           isfinite(record->energy_initial) && isfinite(record->energy_singular);
}

/* Returns what is wrong, or NULL. Sizes are checked against the data before any is allocated. */
static const char *take_contents(reader *from, uint64_t version, run_checkpoint *checkpoint) {
    static const char *const no_memory = "cannot be loaded: out of memory";
    run_record *record = &checkpoint->record;
    if (!take_words(from, record, numbers_size(version)) || version_of(record) != version ||
        !is_sound(record) || !take_name(from, record->variant) ||
        !take_name(from, record->integrator))
        return "is damaged: its settings are out of range";
    for (int file = 0; file < RUN_FILES; file++) {
        const char *path = take_text(from, SIZE_MAX);
        if (!path)
            return "is damaged: a file name has no end";
        checkpoint->paths[file] = *path ? strdup(path) : NULL;
        if (*path && !checkpoint->paths[file])
            return no_memory;
    }

    const uint64_t entries = record->has_weights * record->count * record->count;
    if (from->left % WORD != 0 ||
        from->left / WORD != entries + record->count * sizeof(run_particle) / WORD)
        return "is damaged: its size disagrees with its particle count";
    checkpoint->weights = entries ? malloc(entries * WORD) : NULL;
    checkpoint->particles = malloc(record->count * sizeof(run_particle));
    if (!checkpoint->particles || (entries && !checkpoint->weights))
        return no_memory;
    take_words(from, checkpoint->weights, entries * WORD);
    take_words(from, checkpoint->particles, record->count * sizeof(run_particle));
    return NULL;
}

static bool has_magic(const void *data, size_t size) {
    return size >= WORD && memcmp(data, magic, WORD) == 0;
}

bool run_checkpoint_parse(const void *data, size_t size, const char *name,
                          run_checkpoint *checkpoint, io_error *error) {
    *checkpoint = (run_checkpoint){0};
    if (size < 3 * WORD || !has_magic(data, size))
        return io_fail(error, "%s is not a regsum checkpoint, or is damaged at its start", name);
    uint64_t checksum = 0, version = 0;
    copy_words(&checksum, (const char *)data + size - WORD, WORD);
    if (checksum != run_checksum(RUN_CHECKSUM_START, data, size - WORD))
        return io_fail(error, "checkpoint %s is damaged or cut short: its checksum is wrong", name);

    reader from = {(const char *)data + WORD, size - 2 * WORD};
    take_words(&from, &version, WORD);
    if (version < 1 || version > NEWEST_VERSION)
        return io_fail(error,
                       "checkpoint %s has version %" PRIu64 "; this regsum reads versions 1 to %d",
                       name, version, NEWEST_VERSION);
    const char *fault = take_contents(&from, version, checkpoint);
    if (!fault)
        return true;
    run_checkpoint_free(checkpoint);
    return io_fail(error, "checkpoint %s (version %" PRIu64 ") %s", name, version, fault);
}

/* The whole stream, unless its start shows that it is no checkpoint. NULL on failure. */
static char *read_all(FILE *stream, size_t *size) {
    char *data = NULL;
    size_t capacity = 1 << 15;
    *size = 0;
    do {
        capacity *= 2;
        char *larger = realloc(data, capacity);
        if (larger) {
            data = larger;
            *size += fread(data + *size, 1, capacity - *size, stream);
        }
        if (!larger || ferror(stream)) {
            free(data);
            return NULL;
        }
    } while (!feof(stream) && has_magic(data, *size));
    return data;
}

bool run_checkpoint_read(const char *path, run_checkpoint *checkpoint, io_error *error) {
    *checkpoint = (run_checkpoint){0};
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    size_t size = 0;
    char *data = stream ? read_all(stream, &size) : NULL;
    const bool parsed = data ? run_checkpoint_parse(data, size, path, checkpoint, error)
                             : io_fail(error, "cannot read %s: %s", path, strerror(errno));
    if (stream && stream != stdin)
        fclose(stream);
    free(data);
    return parsed;
}

void run_checkpoint_free(run_checkpoint *checkpoint) {
    for (int file = 0; file < RUN_FILES; file++)
        free(checkpoint->paths[file]);
    free(checkpoint->weights);
    free(checkpoint->particles);
    *checkpoint = (run_checkpoint){0};
}
