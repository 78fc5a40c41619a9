#include "methods/tree/translation.h"

#include <string.h>

#include "methods/tree/truncation.h"

/* The coefficients fall by the size of the ellipse on which the kernel is analytic. That reaches as
 * far from a cell's longest axis as the gap along its shortest. */
int rs_translation_terms(const rs_level_kernel *kernel) {
    double longest = 1;
    for (int axis = 0; axis < kernel->dim; axis++)
        longest = fmax(longest, kernel->axes[axis].half_width.high);
    const double terms = -log(kernel->tolerance) / (0.96 * asinh(RS_GAP / longest));
    return (int)fmin(ceil(terms) + (kernel->with_hessian ? 10 : 6), RS_TERMS - 1);
}

static int first_alike(const rs_level_kernel *kernel, int axis) {
    int first = 0;
    while (kernel->axes[first].cells != kernel->axes[axis].cells ||
           kernel->axes[first].half_width.high != kernel->axes[axis].half_width.high ||
           kernel->axes[first].half_width.low != kernel->axes[axis].half_width.low)
        first++;
    return first;
}

size_t rs_translation_bytes(const rs_level_kernel *kernel) {
    size_t matrices = 0;
    for (int axis = 0; axis < kernel->dim; axis++)
        if (first_alike(kernel, axis) == axis)
            matrices += rs_axis_is_in_transition(kernel->axes[axis].cells) ? RS_PAIR_KINDS : 1;
    return sizeof(rs_translation) + matrices * sizeof(rs_pass_matrix);
}

static int merged_count(const rs_level_kernel *kernel, const rs_gaussians *fit) {
    return fit->count > fit->constants ? kernel->channels * kernel->channels : 0;
}

int rs_translation_count(const rs_level_kernel *kernel, const rs_gaussians *fit) {
    return kernel->dim == 1 ? merged_count(kernel, fit) + fit->constants : fit->count;
}

typedef struct {
    rs_translation *translation;
    const rs_level_kernel *kernel;
    const rs_chebyshev *chebyshev;
    int matrices;
    rs_axis_function function;
} builder;

static rs_axis_operator add_operator(builder *b) {
    rs_axis_function_matrix(&b->function, b->chebyshev, &b->translation->matrices[b->matrices]);
    return (rs_axis_operator){true, b->matrices++, b->function.nearest, b->function.furthest};
}

static rs_axis_operator operator_for(builder *b, const rs_gaussian *gaussian, int axis,
                                     rs_pairs pairs) {
    rs_axis_function_clear(&b->function);
    rs_axis_function_add(&b->function, b->chebyshev, gaussian, dd(1), b->kernel->axes[axis], pairs);
    return add_operator(b);
}

static void find_axis(builder *b, const rs_gaussian *gaussian, int axis) {
    rs_axis_operator *own = b->translation->operators[axis];
    const double cells = b->kernel->axes[axis].cells;
    const bool is_product = b->translation->is_product;
    own[RS_ALL_PAIRS] =
        operator_for(b, gaussian, axis, is_product ? gaussian->pairs : RS_ALL_PAIRS);
    if (is_product)
        return;
    if (rs_axis_is_in_transition(cells)) {
        own[RS_TOUCHING_PAIRS] = operator_for(b, gaussian, axis, RS_TOUCHING_PAIRS);
        own[RS_APART_PAIRS] = operator_for(b, gaussian, axis, RS_APART_PAIRS);
    } else if (rs_axis_is_collapsed(cells)) {
        own[RS_TOUCHING_PAIRS] = own[RS_ALL_PAIRS];
    } else {
        own[RS_TOUCHING_PAIRS] = (rs_axis_operator){true, own[RS_ALL_PAIRS].matrix, 0, 1};
        own[RS_APART_PAIRS] = (rs_axis_operator){true, own[RS_ALL_PAIRS].matrix, 2, RS_REACH};
    }
}

static void find_separable(builder *b, const rs_gaussian *gaussian) {
    rs_translation *translation = b->translation;
    translation->height = gaussian->height.high;
    translation->times_log = gaussian->times_log;
    translation->mixing = gaussian->mixing;
    translation->is_product = gaussian->pairs != RS_APART_PAIRS;
    for (int axis = 0; axis < b->kernel->dim; axis++) {
        const int first = first_alike(b->kernel, axis);
        if (first == axis)
            find_axis(b, gaussian, axis);
        else
            memcpy(translation->operators[axis], translation->operators[first],
                   sizeof translation->operators[first]);
    }
}

static void find_merged(builder *b, const rs_gaussians *fit, int from, int to) {
    rs_translation *translation = b->translation;
    rs_axis_function_clear(&b->function);
    for (const rs_gaussian *g = fit->at; g < fit->at + fit->count - fit->constants; g++) {
        const rs_dd share = dd_product(g->mixing.from[from], g->mixing.to[to]);
        if (share.high != 0)
            rs_axis_function_add(&b->function, b->chebyshev, g, dd_multiply(g->height, share),
                                 b->kernel->axes[0], g->pairs);
    }
    translation->height = 1;
    translation->is_product = true;
    translation->operators[0][RS_ALL_PAIRS] = add_operator(b);
    translation->mixing = b->kernel->channels == 1 ? fit->at->mixing : (rs_mixing){0};
    translation->mixing.from[from] = translation->mixing.to[to] = 1;
}

/* The size, against the tolerance, below which a coefficient is dropped. Many are, and at a corner
 * they all add. The tests search for the worst pair, and this keeps it within the tolerance. */
static double negligible_share(int dim, double tolerance) {
    const double digits = -log10(tolerance);
    return dim == 1 ? 0.1 : dim == 2 ? 0.42 / (1.5 + digits) : 0.135 / (0.5 + digits);
}

/* A Hessian's magnitude is the gradient's over a distance of up to 14, and its mixed derivatives
 * add to the error. This too is from the search. */
#define CURVATURE_SHARE 24

/* Operators for cells that are apart are taken against the Gaussian's value across the gap. With
 * several channels, a pair may meet a Gaussian in two translations. */
static void find_truncations(const builder *b, double rate) {
    const rs_level_kernel *kernel = b->kernel;
    rs_translation *translation = b->translation;
    const double curvature_share =
        kernel->with_hessian ? CURVATURE_SHARE * kernel->tolerance / kernel->hessian_tolerance : 0;
    rs_term_sizes sizes[3] = {0};
    for (int axis = 0; axis < kernel->dim; axis++)
        for (rs_pairs pairs = 0; pairs < RS_PAIR_KINDS; pairs++) {
            const rs_axis_operator op = translation->operators[axis][pairs];
            const double scale = pairs == RS_APART_PAIRS ? exp(rate * RS_GAP * RS_GAP) : 1;
            for (int distance = op.nearest; op.exists && distance <= op.furthest; distance++)
                rs_term_sizes_include(&sizes[axis], &translation->matrices[op.matrix],
                                      b->chebyshev->terms, distance, scale, curvature_share);
        }
    double size = 0;
    for (int from = 0; from < kernel->channels; from++)
        for (int to = 0; to < kernel->channels; to++)
            size = fmax(size, fabs(translation->mixing.from[from] * translation->mixing.to[to]) *
                                  rs_level_relative_size(kernel, from, to, rate));
    const double least = kernel->tolerance * negligible_share(kernel->dim, kernel->tolerance) /
                         (fabs(translation->height) * size * fmin(kernel->channels, 2));
    for (int passes = 0; passes <= kernel->dim; passes++)
        rs_truncation_find(&translation->truncations[passes], kernel->dim, passes, sizes, least);
}

void rs_translation_find(rs_translation *translation, const rs_level_kernel *kernel,
                         const rs_gaussians *fit, const rs_chebyshev *chebyshev, int index) {
    builder b = {.translation = translation, .kernel = kernel, .chebyshev = chebyshev};
    memset(translation, 0, offsetof(rs_translation, truncations));
    if (kernel->dim == 1 && index < merged_count(kernel, fit)) {
        find_merged(&b, fit, index / kernel->channels, index % kernel->channels);
        find_truncations(&b, 0);
        return;
    }
    const rs_gaussian *gaussian = &fit->at[fit->count - rs_translation_count(kernel, fit) + index];
    find_separable(&b, gaussian);
    find_truncations(&b, translation->is_product ? 0 : gaussian->rate.high);
}
