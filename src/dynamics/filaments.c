#include "dynamics/filaments.h"

#include <stdlib.h>

/* Tracers need no tangent, so any number of them may share a label. */
static rs_filament_fault check_filament(const rs_curves *curves, const double *circulation,
                                        size_t start, size_t end) {
    for (size_t node = start + 1; node < end; node++)
        if (circulation[node] != circulation[start])
            return (rs_filament_fault){node, "its circulation changes along it"};
    if (circulation[start] == 0)
        return (rs_filament_fault){0};
    if (end - start < 3)
        return (rs_filament_fault){start, "it has fewer than 3 nodes"};
    if (rs_curves_gap(curves, end - 1, start) <= 1e-6 * rs_curves_gap(curves, start + 1, start))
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

regsum_status rs_filaments_check(const rs_curves *curves, const double *circulation,
                                 rs_filament_fault *fault) {
    const size_t count = curves->count;
    filament *all = calloc(count + 1, sizeof *all);
    if (!all)
        return REGSUM_ERROR_MEMORY;
    size_t filaments = 0;
    for (size_t start = 0; start < count; start = rs_curve_end(curves, start))
        all[filaments++] = (filament){curves->label[start], start};
    qsort(all, filaments, sizeof *all, by_label);

    *fault = (rs_filament_fault){0};
    for (size_t i = 1; i < filaments && !fault->cause; i++)
        if (all[i].label == all[i - 1].label)
            *fault = (rs_filament_fault){all[i].start, "its nodes are not adjacent"};
    for (size_t i = 0; i < filaments && !fault->cause; i++)
        *fault =
            check_filament(curves, circulation, all[i].start, rs_curve_end(curves, all[i].start));
    free(all);
    return fault->cause ? REGSUM_ERROR_FILAMENT : REGSUM_OK;
}

/* Central differences of order 8, round the filament from `start` to `end`. In a box it goes from
 * each node to the nearest image of the next, so `images` adds up the periods on the way. */
static void differentiate(const rs_curves *curves, size_t start, size_t end, size_t node,
                          double tangent[3]) {
    enum { REACH = 4 };
    static const double weight[REACH] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
    const double *x = curves->x;
    double images[3] = {0};
    tangent[0] = tangent[1] = tangent[2] = 0;
    size_t ahead = node, behind = node;
    for (int i = 0; i < REACH; i++) {
        const size_t next = ahead + 1 < end ? ahead + 1 : start;
        const size_t previous = (behind > start ? behind : end) - 1;
        for (int a = 0; a < 3; a++) {
            images[a] += rs_curves_image(curves, ahead, next, a) +
                         rs_curves_image(curves, previous, behind, a);
            tangent[a] += weight[i] * (x[3 * next + a] - x[3 * previous + a] - images[a]);
        }
        ahead = next;
        behind = previous;
    }
}

void rs_filaments_tangents(const rs_curves *curves, size_t first, size_t wanted, double *tangent) {
    const size_t last = first + wanted;
    for (size_t start = 0, end = 0; start < last; start = end) {
        end = rs_curve_end(curves, start);
        for (size_t node = start > first ? start : first; node < end && node < last; node++)
            differentiate(curves, start, end, node, tangent + 3 * (node - first));
    }
}
