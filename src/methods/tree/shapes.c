#include "methods/tree/shapes.h"

#include <string.h>

/* Sets all that follows from the lengths. */
static void index_lines(rs_shape *shape, int dim) {
    memset(shape->depth, 0, sizeof shape->depth);
    shape->size = 0;
    for (int a = 0; a < RS_TERMS && shape->length[a][0]; a++)
        for (int b = 0; shape->length[a][b]; b++) {
            shape->start[a][b] = (uint16_t)shape->size;
            shape->size += shape->length[a][b];
            for (int c = 0; c < shape->length[a][b]; c++)
                shape->depth[dim == 3 ? b : 0][dim > 1 ? c : 0]++;
        }
}

/* Index 0 is the fastest. It runs along the axis of the next pass. */
static double size_of(const rs_term_sizes *sizes, int dim, int passes, const int index[3]) {
    double value = 1, slope = 0;
    for (int rank = 0; rank < dim && rank < 3; rank++) {
        const int k = index[rank];
        const double *slopes =
            (passes + rank) % dim < passes ? sizes->field_slope : sizes->moment_slope;
        slope = slope * sizes->value[k] + value * slopes[k];
        value *= sizes->value[k];
    }
    return slope;
}

void rs_shape_find(rs_shape *shape, int dim, int passes, const rs_term_sizes *sizes, double least) {
    memset(shape, 0, sizeof *shape);
    for (int a = 0; a < (dim > 2 ? RS_TERMS : 1); a++) {
        int length = a ? shape->length[a - 1][0] : RS_TERMS;
        for (int b = 0; length > 0 && b < (dim > 1 ? RS_TERMS : 1); b++) {
            while (length > (a + b == 0) &&
                   !(size_of(sizes, dim, passes, (const int[]){length - 1, b, a}) > least))
                length--;
            shape->length[a][b] = (uint8_t)length;
        }
    }
    index_lines(shape, dim);
}

void rs_shape_include(rs_shape *shape, int dim, const rs_shape *other) {
    bool grew = false;
    for (int a = 0; other->length[a][0]; a++)
        for (int b = 0; other->length[a][b]; b++)
            if (other->length[a][b] > shape->length[a][b]) {
                shape->length[a][b] = other->length[a][b];
                grew = true;
            }
    if (grew)
        index_lines(shape, dim);
}
