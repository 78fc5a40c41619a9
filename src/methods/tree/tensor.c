#include "methods/tree/tensor.h"

void rs_tensor_rotate(const double *restrict in, rs_shape from, double scale, double *restrict out,
                      rs_shape to) {
    const ptrdiff_t in_step = rs_shape_step(from), out_step = rs_shape_step(to);
    for (int j = 0; j < to.size[0]; j++) {
        double *next = &out[j * out_step];
        for (int k = 0; k < to.size[1]; k++) {
            const double *column = &in[j * from.size[2] + k];
            int i = 0;
            for (; i < from.size[0]; i++)
                *next++ = scale * column[i * in_step];
            for (; i < to.size[2]; i++)
                *next++ = 0;
        }
        while (next < &out[(j + 1) * out_step])
            *next++ = 0;
    }
}
