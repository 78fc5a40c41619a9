/* Arrays with three indices, and a matrix applied along each in turn.
 *
 * A tensor [i][j][k] is stored as a matrix with a padded row for each i, so a product works on its
 * first index. Rotating it to [j][k][i] brings the next index to the front. */
#ifndef REGSUM_TREE_TENSOR_H
#define REGSUM_TREE_TENSOR_H

#include <stddef.h>

#include "kernels/product.h"

enum { RS_MAX_TERMS = 24 };

typedef struct {
    double at[RS_MAX_TERMS][RS_MAX_TERMS];
} rs_matrix;

typedef struct {
    int size[3];
} rs_shape;

static inline int rs_shape_step(rs_shape shape) {
    return rs_padded(shape.size[1] * shape.size[2]);
}

static inline size_t rs_shape_doubles(rs_shape shape) {
    return (size_t)shape.size[0] * rs_shape_step(shape);
}

static inline rs_shape rs_shape_rotated(rs_shape shape) {
    return (rs_shape){{shape.size[1], shape.size[2], shape.size[0]}};
}

/* A product, with no terms yet, of rs_matrix corners (rows x depth) and tensors of this shape. */
static inline rs_product rs_tensor_product(int rows, int depth, rs_shape shape, double *out) {
    const int step = rs_shape_step(shape);
    return (rs_product){.rows = rows,
                        .depth = depth,
                        .width = step,
                        .left_step = RS_MAX_TERMS,
                        .right_step = step,
                        .out_step = step,
                        .out = out};
}

/* out[j][k][i] = scale in[i][j][k]. `to` may cut j and k short, and may run past i with zeros. */
void rs_tensor_rotate(const double *in, rs_shape from, double scale, double *out, rs_shape to);

#endif
