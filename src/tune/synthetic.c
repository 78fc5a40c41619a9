#include "tune/synthetic.h"

#include <stdlib.h>
#include <string.h>

/* The spacing is that within groups of at most this many neighbours. */
enum { NEIGHBOURS = 16 };

static const double width_ratio = 3;

const char *rs_width_pattern_name(rs_width_pattern pattern) {
    static const char *const names[RS_WIDTH_PATTERNS] = {"one", "three", "spacing"};
    return names[pattern];
}

bool rs_width_pattern_find(const char *name, rs_width_pattern *pattern) {
    for (rs_width_pattern each = 0; each < RS_WIDTH_PATTERNS; each++)
        if (strcmp(name, rs_width_pattern_name(each)) == 0) {
            *pattern = each;
            return true;
        }
    return false;
}

void rs_cloud_stretch(rs_cloud *cloud, int dim, const double sides[3]) {
    for (int axis = 0; axis < dim; axis++)
        for (size_t i = 0; sides[axis] > 0 && i < cloud->count; i++)
            cloud->x[i * dim + axis] *= sides[axis] / 2;
}

double rs_stretched_extent(int dim, const double sides[3]) {
    double extent = 0;
    for (int axis = 0; axis < dim; axis++)
        extent = fmax(extent, sides[axis] > 0 ? sides[axis] : 2);
    return extent;
}

typedef struct {
    double key;
    size_t index;
} keyed;

static int by_key(const void *left, const void *right) {
    const keyed *a = left, *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

static int longest_axis(const double *x, int dim, const keyed *group, size_t count) {
    int longest = 0;
    double most = 0;
    for (int axis = 0; axis < dim; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = fmin(low, x[group[i].index * dim + axis]);
            high = fmax(high, x[group[i].index * dim + axis]);
        }
        longest = high - low > most ? axis : longest;
        most = fmax(most, high - low);
    }
    return longest;
}

/* Halves the group as a k-d tree does. A particle's key is then the rms distance to its leaf. */
// NOLINTNEXTLINE(misc-no-recursion): its depth is log2 of the count
static void find_spacings(const double *x, int dim, keyed *group, size_t count) {
    if (count > NEIGHBOURS) {
        const int axis = longest_axis(x, dim, group, count);
        for (size_t i = 0; i < count; i++)
            group[i].key = x[group[i].index * dim + axis];
        qsort(group, count, sizeof *group, by_key);
        find_spacings(x, dim, group, count / 2);
        find_spacings(x, dim, group + count / 2, count - count / 2);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        double squares = 0;
        for (size_t j = 0; j < count; j++)
            for (int axis = 0; axis < dim; axis++) {
                const double gap = x[group[i].index * dim + axis] - x[group[j].index * dim + axis];
                squares += gap * gap;
            }
        group[i].key = sqrt(squares / (double)count);
    }
}

static regsum_status follow_spacing(const rs_cloud *cloud, int dim, double eps, double *widths) {
    keyed *all = calloc(cloud->count + 1, sizeof *all);
    if (!all)
        return REGSUM_ERROR_MEMORY;
    for (size_t i = 0; i < cloud->count; i++)
        all[i].index = i;
    find_spacings(cloud->x, dim, all, cloud->count);
    qsort(all, cloud->count, sizeof *all, by_key);
    const double median = all[cloud->count / 2].key;
    for (size_t i = 0; i < cloud->count; i++)
        widths[all[i].index] = median > 0 ? eps * (all[i].key / median) : eps;
    free(all);
    return REGSUM_OK;
}

regsum_status rs_cloud_widths(const rs_cloud *cloud, int dim, rs_width_pattern pattern, double eps,
                              double **widths) {
    *widths = NULL;
    if (pattern == RS_ONE_WIDTH)
        return REGSUM_OK;
    *widths = calloc(cloud->count + 1, sizeof **widths);
    if (!*widths)
        return REGSUM_ERROR_MEMORY;
    if (pattern == RS_SPACING_WIDTHS)
        return follow_spacing(cloud, dim, eps, *widths);
    const double values[] = {eps / width_ratio, eps, eps * width_ratio};
    for (size_t i = 0; i < cloud->count; i++)
        (*widths)[i] = values[i % 3];
    return REGSUM_OK;
}

void rs_problem_add_widths(rs_problem *problem, rs_width_pattern pattern) {
    if (pattern == RS_ONE_WIDTH)
        return;
    const bool three = pattern == RS_THREE_WIDTHS;
    problem->widths = true;
    problem->width_classes = three ? 3 : RS_MOST_WIDTH_CLASSES + 1;
    problem->widest = problem->physics.kernel.eps * (three ? width_ratio : 2);
}
