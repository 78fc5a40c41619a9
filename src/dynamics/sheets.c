#include "dynamics/sheets.h"

enum { FEWEST_BLOBS = 8, MOST_STRETCH = 4 };

/* Whether the link that leaves a blob turns by under 45 degrees from the one that reaches it, and
 * is of a like length. plots/vortices.py draws sheets by the same rule. */
static bool is_smooth_at(const rs_curves *curves, size_t before, size_t blob, size_t after) {
    const double in = rs_curves_gap(curves, before, blob), out = rs_curves_gap(curves, blob, after);
    double dot = 0;
    for (int axis = 0; axis < 2; axis++)
        dot +=
            rs_curves_link(curves, before, blob, axis) * rs_curves_link(curves, blob, after, axis);
    return dot > M_SQRT1_2 * in * out && out < MOST_STRETCH * in && in < MOST_STRETCH * out;
}

static size_t smooth_run_end(const rs_curves *curves, const double *circulation, size_t start) {
    size_t end = start;
    while (end < curves->count && circulation[end] != 0 &&
           (end < start + 2 || is_smooth_at(curves, end - 2, end - 1, end)))
        end++;
    return end;
}

static bool is_sheet(const rs_curves *curves, size_t start, size_t end) {
    bool overlaps = false;
    for (size_t blob = start; blob + 1 < end; blob++)
        overlaps |= !rs_curves_gap_is_wide(curves, blob, blob + 1);
    return overlaps && end - start >= FEWEST_BLOBS;
}

void rs_sheets_find(const rs_curves *curves, const double *circulation, double *label) {
    double sheets = 0;
    for (size_t start = 0; start < curves->count;) {
        const size_t end = smooth_run_end(curves, circulation, start);
        if (!is_sheet(curves, start, end)) {
            /* The run's last blob may be the first of a sheet. */
            do
                label[start++] = RS_ON_NO_SHEET;
            while (start + 1 < end);
            continue;
        }
        const bool closed = !rs_curves_gap_is_wide(curves, end - 1, start) &&
                            is_smooth_at(curves, end - 2, end - 1, start) &&
                            is_smooth_at(curves, end - 1, start, start + 1);
        sheets++;
        while (start < end)
            label[start++] = closed ? -sheets : sheets;
    }
}
