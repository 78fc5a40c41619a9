#include <endian.h>
#include <string.h>

#include "fuzz.h"
#include "programs/run/checkpoint.h"

static void require_round_trip(const run_checkpoint *checkpoint, const void *data, size_t size) {
    char *written = NULL;
    size_t written_size = 0;
    FILE *stream = open_memstream(&written, &written_size);
    run_checkpoint_writer writer =
        run_checkpoint_begin(stream, &checkpoint->record, checkpoint->paths, checkpoint->weights);
    for (size_t j = 0; j < checkpoint->record.count; j++)
        run_checkpoint_add(&writer, &checkpoint->particles[j]);
    run_checkpoint_end(&writer);
    fclose(stream);
    require(written_size == size && memcmp(written, data, size) == 0,
            "what was accepted is written back byte for byte");
    free(written);
}

static void read_checkpoint(const void *data, size_t size) {
    run_checkpoint checkpoint;
    io_error error = {""};
    if (run_checkpoint_parse(data, size, "input", &checkpoint, &error))
        require_round_trip(&checkpoint, data, size);
    else
        require(strstr(error.message, "input") != NULL, "a refusal names the file");
    run_checkpoint_free(&checkpoint);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_checkpoint(data, size);
    if (size < sizeof(uint64_t))
        return 0;
    /* Again with a right checksum, which a fuzzer would never find, to reach what lies past it. */
    const size_t body = size - sizeof(uint64_t);
    const uint64_t checksum = htole64(run_checksum(RUN_CHECKSUM_START, data, body));
    void *sealed = malloc(size);
    memcpy(mempcpy(sealed, data, body), &checksum, sizeof checksum);
    read_checkpoint(sealed, size);
    free(sealed);
    return 0;
}
