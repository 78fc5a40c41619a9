/* A sum that keeps what rounding drops (Knuth's two-sum). */
#ifndef REGSUM_KERNELS_COMPENSATED_H
#define REGSUM_KERNELS_COMPENSATED_H

/* The total is *sum + *lost. */
static inline void rs_add_compensated(double *sum, double *lost, double term) {
    const double total = *sum + term;
    const double taken = total - *sum;
    *lost += (*sum - (total - taken)) + (term - taken);
    *sum = total;
}

#endif
