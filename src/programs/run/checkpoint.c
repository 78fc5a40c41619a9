#include "programs/run/checkpoint.h"

#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dynamics/built_in_fields.h"
#include "io/particles.h"

enum { NEWEST_VERSION = 3, WORD = 8 };
static const char magic[] = "REGSUMCK";
static const uint64_t max_count = UINT64_C(1) << 31, max_steps = UINT64_C(1) << 53;

/* The leading bytes of a record and of a particle that each version stores. */
static const struct {
    size_t numbers, particle;
} stored[NEWEST_VERSION + 1] = {
    [1] = {offsetof(run_record, vortices), offsetof(run_particle, identity)},
    [2] = {offsetof(run_record, has_widths), offsetof(run_particle, identity)},
    [3] = {offsetof(run_record, variant), sizeof(run_particle)},
};

static_assert(offsetof(run_record, vortices) == 22 * WORD &&
                  offsetof(run_record, has_widths) == 24 * WORD &&
                  offsetof(run_record, variant) == 35 * WORD &&
                  offsetof(run_particle, identity) == 14 * WORD &&
                  sizeof(run_particle) == 17 * WORD,
              "the released layouts");

static uint64_t version_of(const run_record *record) {
    uint64_t version = 1;
    for (size_t byte = 0; byte < stored[NEWEST_VERSION].numbers; byte++)
        while (((const char *)record)[byte] != 0 && byte >= stored[version].numbers)
            version++;
    return version;
}

rs_physics run_physics(const run_record *record) {
    return (rs_physics){{(int)record->dim, (int)record->order, record->eps},
                        record->screening,
                        {record->box[0], record->box[1], record->box[2]}};
}

double run_time_at(const run_record *record, uint64_t step) {
    if (step == 0)
        return record->start_time;
    return record->start_time + (step == record->steps
                                     ? record->time
                                     : (double)((long double)record->time * step / record->steps));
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
    run_checkpoint_writer writer = {stream, RUN_CHECKSUM_START, version_of(record)};
    put_bytes(&writer, magic, WORD);
    put_words(&writer, &writer.version, WORD);
    put_words(&writer, record, stored[writer.version].numbers);
    put_text(&writer, record->variant);
    put_text(&writer, record->integrator);
    for (size_t i = 0; i < record->fields; i++)
        put_text(&writer, record->external[i]);
    for (int file = 0; file < RUN_FILES; file++)
        put_text(&writer, paths[file] ? paths[file] : "");
    if (record->has_weights)
        put_words(&writer, weights, record->count * record->count * WORD);
    return writer;
}

void run_checkpoint_add(run_checkpoint_writer *writer, const run_particle *particle) {
    put_words(writer, particle, stored[writer->version].particle);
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

static bool take_name(reader *from, char *name, size_t size) {
    const char *text = take_text(from, size);
    if (text)
        memcpy(name, text, strlen(text) + 1);
    return text != NULL;
}

static bool take_names(reader *from, run_record *record) {
    bool taken = take_name(from, record->variant, RUN_NAME_SIZE) &&
                 take_name(from, record->integrator, RUN_NAME_SIZE);
    for (size_t i = 0; taken && i < record->fields; i++)
        taken = take_name(from, record->external[i], RUN_FIELD_SIZE) &&
                !rs_built_in_field_parse(record->external[i], (int)record->dim,
                                         &(rs_built_in_field){0});
    return taken;
}

static bool is_sound(const run_record *record) {
    const rs_physics physics = run_physics(record);
    const uint64_t flags = record->has_weights | record->frame_owed | record->has_widths |
                           record->has_types | record->tells_time;
    return record->dim <= 3 && record->order <= REGSUM_MAX_ORDER &&
           rs_physics_check(&physics) == REGSUM_OK && record->count >= 1 &&
           record->count <= max_count && flags <= 1 && record->id_range <= IO_UNSIGNED_IDS &&
           record->fields <= RUN_MOST_FIELDS && record->gap_step <= record->step + 1 &&
           isfinite(record->start_time) &&
           !(record->vortices && (record->fields || record->screening > 0)) &&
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
    if (!take_words(from, record, stored[version].numbers) || version_of(record) != version ||
        !is_sound(record) || !take_names(from, record))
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
        from->left / WORD != entries + record->count * stored[version].particle / WORD)
        return "is damaged: its size disagrees with its particle count";
    checkpoint->weights = entries ? malloc(entries * WORD) : NULL;
    checkpoint->particles = calloc(record->count, sizeof(run_particle));
    if (!checkpoint->particles || (entries && !checkpoint->weights))
        return no_memory;
    take_words(from, checkpoint->weights, entries * WORD);
    for (size_t j = 0; j < record->count; j++)
        take_words(from, &checkpoint->particles[j], stored[version].particle);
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
