#include "io/npy.h"

#include <string.h>

enum { ALIGNMENT = 64, PREFIX_BYTES = 10 };
static const char magic[] = "\x93NUMPY";
static const char native_order = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<';

void io_npy_write_header(FILE *stream, const char *names, size_t rows, size_t width) {
    char type[1024], shape[64], header[sizeof type + 2 * sizeof shape];
    if (names) {
        size_t length = 0;
        for (size_t i = 0; i < width && length < sizeof type; i++) {
            const int name = (int)strcspn(names, ",");
            length += (size_t)snprintf(type + length, sizeof type - length, "%s('%.*s', '%cf8')%s",
                                       i ? "" : "[", name, names, native_order,
                                       i + 1 < width ? ", " : "]");
            names += name + 1;
        }
        snprintf(shape, sizeof shape, "%zu,", rows);
    } else {
        snprintf(type, sizeof type, "'%cf8'", native_order);
        snprintf(shape, sizeof shape, "%zu, %zu", rows, width);
    }
    const int length =
        snprintf(header, sizeof header, "{'descr': %s, 'fortran_order': False, 'shape': (%s), }",
                 type, shape);
    const int padded = ((PREFIX_BYTES + length) / ALIGNMENT + 1) * ALIGNMENT - PREFIX_BYTES;
    fprintf(stream, "%s%c%c%c%c%-*s\n", magic, 1, 0, padded % 256, padded / 256, padded - 1,
            header);
}
