#include "methods/tree/truncation.h"

#include <math.h>
#include <string.h>

/* The most that differentiating T_k multiplies it by: k^2 once, and under k^4 / 3 twice. */
static double gain(int k, double curvature_share) {
    return k * k * fmax(1, curvature_share * k * k / 3);
}

void rs_term_sizes_include(rs_term_sizes *sizes, const rs_pass_matrix *matrix, int terms,
                           int distance, double scale, double curvature_share) {
    for (int j = terms - 1; j >= 0; j--) {
        double value = 0, slope = 0;
        for (int k = 0; k < terms; k++) {
            const double entry = matrix->at[k / RS_PASS_ROWS][j][distance][k % RS_PASS_ROWS];
            value += scale * fabs(entry);
            slope += scale * fabs(entry) * gain(k, curvature_share);
        }
        /* The potential is at least twice the gradient, across a gap of 2. */
        const double found[3] = {value, fmax(slope, value / 2),
                                 value * fmax(gain(j, curvature_share), 0.5)};
        double *const kinds[3] = {sizes->value, sizes->moment_slope, sizes->local_slope};
        for (int kind = 0; kind < 3; kind++)
            kinds[kind][j] = fmax(fmax(kinds[kind][j], kinds[kind][j + 1]), found[kind]);
    }
}

/* Sets all that follows from the lengths. */
static void index_lines(rs_truncation *truncation, int dim) {
    memset(truncation->depth, 0, sizeof truncation->depth);
    truncation->size = 0;
    for (int a = 0; a < RS_TERMS && truncation->length[a][0]; a++)
        for (int b = 0; truncation->length[a][b]; b++) {
            truncation->start[a][b] = (uint16_t)truncation->size;
            truncation->size += truncation->length[a][b];
            for (int c = 0; c < truncation->length[a][b]; c++)
                truncation->depth[dim == 3 ? b : 0][dim > 1 ? c : 0]++;
        }
}

/* Index 0 is the fastest. It runs along the axis of the next pass. */
static double size_of(const rs_term_sizes sizes[3], int dim, int passes, const int index[3]) {
    double value = 1, slope = 0;
    for (int rank = 0; rank < dim && rank < 3; rank++) {
        const int k = index[rank], axis = (passes + rank) % dim;
        const double *slopes = axis < passes ? sizes[axis].local_slope : sizes[axis].moment_slope;
        slope = slope * sizes[axis].value[k] + value * slopes[k];
        value *= sizes[axis].value[k];
    }
    return slope;
}

void rs_truncation_find(rs_truncation *truncation, int dim, int passes,
                        const rs_term_sizes sizes[3], double least) {
    memset(truncation, 0, sizeof *truncation);
    for (int a = 0; a < (dim > 2 ? RS_TERMS : 1); a++) {
        int length = a ? truncation->length[a - 1][0] : RS_TERMS;
        for (int b = 0; length > 0 && b < (dim > 1 ? RS_TERMS : 1); b++) {
            while (length > (a + b == 0) &&
                   !(size_of(sizes, dim, passes, (const int[]){length - 1, b, a}) > least))
                length--;
            truncation->length[a][b] = (uint8_t)length;
        }
    }
    index_lines(truncation, dim);
}

void rs_truncation_include(rs_truncation *truncation, int dim, const rs_truncation *other) {
    bool grew = false;
    for (int a = 0; other->length[a][0]; a++)
        for (int b = 0; other->length[a][b]; b++)
            if (other->length[a][b] > truncation->length[a][b]) {
                truncation->length[a][b] = other->length[a][b];
                grew = true;
            }
    if (grew)
        index_lines(truncation, dim);
}

/* The depths are the lengths of the same coefficients, with the axes rotated. */
void rs_truncation_symmetrize(rs_truncation *truncation, int dim) {
    for (int turn = 1; turn < dim; turn++) {
        rs_truncation rotated;
        memcpy(rotated.length, truncation->depth, sizeof rotated.length);
        rs_truncation_include(truncation, dim, &rotated);
    }
}
