/* The Hilbert curve in 1 to 3 dimensions, a cell at a time. It visits a cell's octants in the order
 * of the Gray code, turned and mirrored so that each begins where the one before ended. */
#ifndef REGSUM_MPI_HILBERT_H
#define REGSUM_MPI_HILBERT_H

/* How the curve crosses a cell: from this corner, to the next one along this axis. */
typedef struct {
    unsigned entry;
    int axis;
} rs_hilbert;

static inline unsigned rs_hilbert_corner(rs_hilbert cell, int dim, unsigned number) {
    const unsigned gray = number ^ number >> 1;
    const int turn = (cell.axis + 1) % dim;
    return ((gray << turn | gray >> (dim - turn)) & ((1U << dim) - 1)) ^ cell.entry;
}

/* How it crosses the octant that it visits at this step, which is rs_hilbert_corner(step). */
static inline rs_hilbert rs_hilbert_child(rs_hilbert cell, int dim, unsigned step) {
    if (step == 0)
        return (rs_hilbert){cell.entry, (cell.axis + 1) % dim};
    const int trailing_ones = __builtin_ctz(~((step - 1) | 1));
    return (rs_hilbert){rs_hilbert_corner(cell, dim, (step - 1) & ~1U),
                        (cell.axis + trailing_ones + 1) % dim};
}

#endif
