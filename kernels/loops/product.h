/* The small matrix products that the tree's far field comes down to. See kernels/product.h. */
#ifndef REGSUM_KERNELS_LOOPS_PRODUCT_H
#define REGSUM_KERNELS_LOOPS_PRODUCT_H

#include "kernels/loops/radial.h"
#include "kernels/product.h"

enum { BLOCK_ROWS = 4 };

/* `rows` by `vectors` of the result, which stay in registers through all the terms. */
INLINE void product_block(const rs_product *product, int row, int rows, int column, int vectors) {
    const ptrdiff_t left_step = product->left_step, right_step = product->right_step;
    const ptrdiff_t out_step = product->out_step;
    double *out = &product->out[row * out_step + column];
    vec sum[BLOCK_ROWS][GROUP] = {0};
    for (int term = 0; term < product->terms; term++) {
        const double *left = &product->left[term][row * left_step];
        const double *right = &product->right[term][column];
        for (int k = 0; k < product->depth; k++, right += right_step)
            unrolled_for (int r = 0; r < rows; r++)
                unrolled_for (int m = 0; m < vectors; m++)
                    sum[r][m] = vec_fma(vec_set(left[r * left_step + k]),
                                        vec_load(&right[m * LANES]), sum[r][m]);
    }
    const bool adds = product->adds;
    unrolled_for (int r = 0; r < rows; r++)
        unrolled_for (int m = 0; m < vectors; m++) {
            double *to = &out[r * out_step + m * LANES];
            vec_store(to, adds ? vec_load(to) + sum[r][m] : sum[r][m]);
        }
}

INLINE void product_strip(const rs_product *product, int column, int vectors) {
    int row = 0;
    for (; product->rows - row >= BLOCK_ROWS; row += BLOCK_ROWS)
        product_block(product, row, BLOCK_ROWS, column, vectors);
    unrolled_for (int rows = 1; rows < BLOCK_ROWS; rows++)
        if (product->rows - row == rows)
            product_block(product, row, rows, column, vectors);
}

static void multiply(const rs_product *product) {
    int column = 0, vectors = (product->width + LANES - 1) / LANES;
    /* A strip of one vector would wait on its own sums, so four go as two and two. */
    for (; vectors >= GROUP && vectors != 4; vectors -= GROUP, column += GROUP * LANES)
        product_strip(product, column, GROUP);
    for (; vectors >= 2; vectors -= 2, column += 2 * LANES)
        product_strip(product, column, 2);
    if (vectors)
        product_strip(product, column, 1);
}

#endif
