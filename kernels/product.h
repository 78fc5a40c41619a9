/* A sum of small matrix products: out = sum over the terms of left[term] right[term]. */
#ifndef REGSUM_KERNELS_PRODUCT_H
#define REGSUM_KERNELS_PRODUCT_H

#include <stdbool.h>

enum { RS_PRODUCT_TERMS = 9 };

/* Matrices are row-major, with a row every `step` doubles. The rows of `right` and `out` are read
 * and written in whole vectors, so they must start on a cache line and be padded to rs_padded. */
typedef struct {
    int rows, depth, width; /* left is rows x depth, and right is depth x width */
    int left_step, right_step, out_step;
    bool adds; /* to `out`, instead of overwriting it */
    double *out;
    int terms;
    const double *left[RS_PRODUCT_TERMS], *right[RS_PRODUCT_TERMS];
} rs_product;

typedef void rs_multiplier(const rs_product *product);

static inline int rs_padded(int width) {
    return (width + 7) / 8 * 8;
}

static inline void rs_product_add_term(rs_product *product, const double *left,
                                       const double *right) {
    product->left[product->terms] = left;
    product->right[product->terms++] = right;
}

#endif
