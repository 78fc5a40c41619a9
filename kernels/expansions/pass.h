/* A family's matrices along one axis. See rs_pass.
 *
 * Sources at equal distances on either side share a matrix, up to the sign (-1)^(k + j). So they
 * are added or subtracted first, and six sources cost three and a half products. */
#ifndef REGSUM_KERNELS_EXPANSIONS_PASS_H
#define REGSUM_KERNELS_EXPANSIONS_PASS_H

#include "kernels/expansions/element.h"

/* One vector's lanes of one line. */
typedef struct {
    const double *own[2], *ahead[2], *behind[2]; /* by kind; ahead is away from the sibling */
    ptrdiff_t to_sibling;
    int length;
} line_sources;

/* Of one coefficient in two families: the lanes' own cells, and their siblings along the axis. */
typedef struct {
    vec same, sibling;
} cell_pair;

/* Where siblings share a vector, `ahead` is ahead of its upper lanes and behind the lower. */
INLINE cell_pair pick_cells(cell_pair ahead, cell_pair behind, int axis) {
    const int bit = 1 << axis;
    if (bit >= LANES)
        return ahead;
    return (cell_pair){vec_pick(behind.same, ahead.same, bit, 0),
                       vec_pick(behind.same, ahead.same, bit, bit)};
}

/* In 3D the partial sums overflow the caches. Lines are read backwards and their results scattered,
 * so the hardware foresees neither. */
INLINE void prefetch(const double *element, ptrdiff_t ahead) {
    if (DIM == 3)
        __builtin_prefetch(element + ahead * ELEMENT);
}

INLINE cell_pair load_cells(const line_sources *line, const double *family, int axis, int j) {
    const double *at = &family[(ptrdiff_t)j * ELEMENT];
    prefetch(at, 24);
    return (cell_pair){vec_load(at), vec_load(1 << axis >= LANES ? at + line->to_sibling : at)};
}

INLINE cell_pair load_all(const line_sources *line, const double *const family[2], int axis,
                          int j) {
    const cell_pair touching = load_cells(line, family[RS_TOUCHING], axis, j);
    if (axis == 0)
        return touching;
    const cell_pair apart = load_cells(line, family[RS_APART], axis, j);
    return (cell_pair){touching.same + apart.same, touching.sibling + apart.sibling};
}

/* Adds term j, whose parity is `odd`, to each row. */
INLINE void add_term(rs_pass_kind kind, int axis, const line_sources *line, int j, int odd,
                     const double (*matrix)[RS_REACH + 1][RS_PASS_ROWS], int rows, vec *sum) {
    const bool has_near = kind != RS_APART || axis > 0, has_far = kind == RS_APART;
    const int near = has_far ? RS_APART : RS_TOUCHING;
    if (has_far) {
        const cell_pair ahead = load_all(line, line->ahead, axis, j),
                        behind = load_all(line, line->behind, axis, j);
        const cell_pair back = pick_cells(behind, ahead, axis);
        const vec at_two[2] = {ahead.same + behind.same,
                               pick_cells(ahead, behind, axis).same - back.same};
        unrolled_for (int k = 0; k < rows; k++) {
            sum[k] = vec_fma(vec_set(matrix[j][3][k]), back.sibling, sum[k]);
            sum[k] = vec_fma(vec_set(matrix[j][2][k]), at_two[(k + odd) % 2], sum[k]);
        }
    }
    if (!has_near)
        return;
    const cell_pair own = load_cells(line, line->own[near], axis, j);
    if (kind != RS_OWN) {
        const vec sibling = pick_cells(own, own, axis).sibling;
        const vec next = pick_cells(load_cells(line, line->ahead[near], axis, j),
                                    load_cells(line, line->behind[near], axis, j), axis)
                             .sibling;
        const vec at_one[2] = {next + sibling, next - sibling};
        unrolled_for (int k = 0; k < rows; k++)
            sum[k] = vec_fma(vec_set(matrix[j][1][k]), at_one[(k + odd) % 2], sum[k]);
    }
    unrolled_for (int k = 0; k < rows; k++)
        if (kind == RS_OWN || (k + odd) % 2 == 0)
            sum[k] = vec_fma(vec_set(matrix[j][0][k]), own.same, sum[k]);
}

INLINE ptrdiff_t place_after(const rs_truncation *layout, int a, int b, int k) {
    return DIM == 3 ? layout->start[k][a] + b : DIM == 2 ? layout->start[0][k] + b : k;
}

/* The last terms are the smallest, and go first. */
INLINE void find_rows(const rs_pass *pass, rs_pass_kind kind, int axis, const line_sources *line,
                      int a, int b, int first, int rows, double *out) {
    const double(*matrix)[RS_REACH + 1][RS_PASS_ROWS] = pass->matrix->at[first / RS_PASS_ROWS];
    vec sum[RS_PASS_ROWS] = {0};
    int j = line->length;
    if (j % 2)
        add_term(kind, axis, line, --j, 0, matrix, rows, sum);
    for (; j > 0; j -= 2) {
        add_term(kind, axis, line, j - 1, 1, matrix, rows, sum);
        add_term(kind, axis, line, j - 2, 0, matrix, rows, sum);
    }
    const vec scale = vec_set(pass->scale);
    const bool adds = pass->adds;
    const rs_truncation *layout = pass->to_layout;
    unrolled_for (int k = 0; k < rows; k++) {
        double *to = &out[place_after(layout, a, b, first + k) * ELEMENT];
        prefetch(to, 2);
        vec_store(to, adds ? vec_fma(sum[k], scale, vec_load(to)) : sum[k]);
    }
}

INLINE void point_at(line_sources *line, const double *const in[2][3], rs_pass_kind from,
                     rs_pass_kind kind, ptrdiff_t at, bool lower) {
    line->own[from] = in[from][1] + at;
    line->ahead[from] = kind == RS_OWN ? NULL : in[from][lower ? 0 : 2] + at;
    line->behind[from] = kind == RS_OWN ? NULL : in[from][lower ? 2 : 0] + at;
}

INLINE void find_line(const rs_pass *pass, rs_pass_kind kind, int axis, int a, int b, int first,
                      int rows) {
    const int bit = 1 << axis;
    for (int lane = 0; lane < ELEMENT; lane += LANES) {
        const ptrdiff_t at = (ptrdiff_t)pass->from_layout->start[a][b] * ELEMENT + lane;
        const bool lower = bit >= LANES && !(lane & bit);
        line_sources line = {.to_sibling = lower ? bit : -bit, .length = pass->from->length[a][b]};
        point_at(&line, pass->in, RS_TOUCHING, kind, at, lower);
        if (kind == RS_APART && axis > 0)
            point_at(&line, pass->in, RS_APART, kind, at, lower);
        find_rows(pass, kind, axis, &line, a, b, first, rows, pass->out + lane);
    }
}

INLINE void find_lines(const rs_pass *pass, rs_pass_kind kind, int axis) {
    const rs_truncation *to = pass->to;
    for (int a = 0; to->depth[a][0]; a++)
        for (int b = 0; to->depth[a][b]; b++)
            for (int first = 0; first < to->depth[a][b]; first += RS_PASS_ROWS) {
                const int left = to->depth[a][b] - first;
                const int wanted = left < RS_PASS_ROWS ? left : RS_PASS_ROWS;
                unrolled_for (int rows = 1; rows <= RS_PASS_ROWS; rows++)
                    if (rows == wanted)
                        find_line(pass, kind, axis, a, b, first, rows);
            }
}

INLINE void along_axis(const rs_pass *pass, int axis) {
    if (pass->kind == RS_APART)
        find_lines(pass, RS_APART, axis);
    else
        find_lines(pass, RS_TOUCHING, axis);
}

static void run_pass(const rs_pass *shared) {
    /* A copy, so that the compiler knows that no store changes it. */
    const rs_pass pass = *shared;
    if (pass.kind == RS_OWN)
        find_lines(&pass, RS_OWN, 0);
    else if (DIM > 2 && pass.axis == 2)
        along_axis(&pass, 2);
    else if (DIM > 1 && pass.axis == 1)
        along_axis(&pass, 1);
    else
        along_axis(&pass, 0);
}

static void add_scaled(const rs_truncation *used, const rs_truncation *layout, const double *from,
                       double scale, bool adds, double *to) {
    for (int a = 0; used->length[a][0]; a++)
        for (int b = 0; used->length[a][b]; b++) {
            const int first = layout->start[a][b] * ELEMENT;
            for (int i = first; i < first + used->length[a][b] * ELEMENT; i += LANES)
                vec_store(&to[i], vec_fma(vec_load(&from[i]), vec_set(scale),
                                          adds ? vec_load(&to[i]) : vec_set(0)));
        }
}

#endif
