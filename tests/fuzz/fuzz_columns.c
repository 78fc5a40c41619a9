/* The first line is the text of --columns, and the rest the file. */
#include "particles.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = size ? memchr(data, '\n', size - 1) : NULL;
    if (!end)
        return 0;
    const size_t length = (size_t)(end - data);
    char *columns = strndup((const char *)data, length);
    io_layout layout = layout_numbered(size);
    layout.columns = columns;
    layout.borrowed_columns = length % 2;
    read_particles(end + 1, size - length - 1, layout);
    free(columns);
    return 0;
}
