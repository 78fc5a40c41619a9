#include "dynamics/filaments.h"

#include <math.h>
#include <stdlib.h>

size_t rs_filament_end(size_t count, const double *label, size_t start) {
    size_t end = start + 1;
    while (end < count && label[end] == label[start])
        end++;
    return end;
}

double rs_filament_gap(const double *x, size_t node, size_t other) {
    const double *a = x + 3 * node, *b = x + 3 * other;
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

/* Tracers need no tangent, so any number of them may share a label. */
static rs_filament_fault check_filament(const double *x, const double *circulation, size_t start,
                                        size_t end) {
    for (size_t node = start + 1; node < end; node++)
        if (circulation[node] != circulation[start])
            return (rs_filament_fault){node, "its circulation changes along it"};
    if (circulation[start] == 0)
        return (rs_filament_fault){0};
    if (end - start < 3)
        return (rs_filament_fault){start, "it has fewer than 3 nodes"};
    if (rs_filament_gap(x, end - 1, start) <= 1e-6 * rs_filament_gap(x, start + 1, start))
        return (rs_filament_fault){end - 1, "its last node repeats its first: leave that one out, "
                                            "since a filament closes by itself"};
    return (rs_filament_fault){0};
}

typedef struct {
    double label;
    size_t start;
} filament;

static int by_label(const void *first, const void *second) {
    const filament *a = first, *b = second;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return (a->start > b->start) - (a->start < b->start);
}

regsum_status rs_filaments_check(size_t count, const double *x, const double *circulation,
                                 const double *label, rs_filament_fault *fault) {
    filament *all = calloc(count + 1, sizeof *all);
    if (!all)
        return REGSUM_ERROR_MEMORY;
    size_t filaments = 0;
    for (size_t start = 0; start < count; start = rs_filament_end(count, label, start))
        all[filaments++] = (filament){label[start], start};
    qsort(all, filaments, sizeof *all, by_label);

    *fault = (rs_filament_fault){0};
    for (size_t i = 1; i < filaments && !fault->cause; i++)
        if (all[i].label == all[i - 1].label)
            *fault = (rs_filament_fault){all[i].start, "its nodes are not adjacent"};
    for (size_t i = 0; i < filaments && !fault->cause; i++)
        *fault = check_filament(x, circulation, all[i].start,
                                rs_filament_end(count, label, all[i].start));
    free(all);
    return fault->cause ? REGSUM_ERROR_FILAMENT : REGSUM_OK;
}

/* Central differences of order 8, round a filament of `nodes` nodes. */
static void differentiate(const double *x, size_t nodes, size_t node, double tangent[3]) {
    enum { REACH = 4 };
    static const double weight[REACH] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
    tangent[0] = tangent[1] = tangent[2] = 0;
    size_t ahead = node, behind = node;
    for (int i = 0; i < REACH; i++) {
        ahead = ahead + 1 < nodes ? ahead + 1 : 0;
        behind = (behind > 0 ? behind : nodes) - 1;
        for (size_t a = 0; a < 3; a++)
            tangent[a] += weight[i] * (x[3 * ahead + a] - x[3 * behind + a]);
    }
}

void rs_filaments_tangents(size_t count, const double *x, const double *label, size_t first,
                           size_t wanted, double *tangent) {
    const size_t last = first + wanted;
    for (size_t start = 0, end = 0; start < last; start = end) {
        end = rs_filament_end(count, label, start);
        for (size_t node = start > first ? start : first; node < end && node < last; node++)
            differentiate(x + 3 * start, end - start, node - start, tangent + 3 * (node - first));
    }
}
