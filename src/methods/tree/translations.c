#include "methods/tree/translations.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

#include "kernels/scalar.h"
#include "methods/tree/gaussians.h"
#include "methods/tree/matrices.h"
#include "methods/tree/shapes.h"

/* The Gaussians' share of the tolerance. */
#define FIT_SHARE 0.25

/* What is kept between sums: this, and then room for each level's translations. */
typedef struct {
    rs_translations all;
    double tolerance;
    int rounding; /* which the bits depend on */
    rs_analysis analysis;
    rs_level_translations found[RS_TREE_LEVELS]; /* with a count of 0 until they are */
} store;

typedef struct {
    const rs_tree *tree;
    store *kept;
    int stale[RS_TREE_LEVELS];
} search;

/* Rounding takes up to 12 of the 32 units that full accuracy allows. */
double rs_far_tolerance(double tolerance) {
    return fmax(tolerance - 12 * 0x1p-52, 20 * 0x1p-52);
}

/* The coefficients fall by more than 4 from one to the next. */
static int terms_for(double tolerance) {
    return (int)fmin(ceil(log(1 / tolerance) / log(4)) + 6, RS_TERMS - 1);
}

static int most_gaussians(double tolerance) {
    return (int)fmin(ceil(log(1 / tolerance)) + 6, RS_MAX_GAUSSIANS + 1);
}

/* The size, against the tolerance, below which a coefficient is dropped. Many are, and at a corner
 * they all add. The tests search for the worst pair, and this keeps it within the tolerance. */
static double negligible_share(int dim, double tolerance) {
    const double digits = -log10(tolerance);
    return dim == 1 ? 0.1 : dim == 2 ? 0.42 / (1.5 + digits) : 0.135 / (0.5 + digits);
}

/* A Gaussian against the least gradient that it stands beside, between cells that do not touch. */
static double prominence(const rs_series *series, double rate) {
    double most = 0;
    for (int gap = 2; gap <= 4 * sqrt(series->dim); gap++)
        for (int r = gap; r <= gap + 3; r += 3) {
            const double slope =
                rs_scalar_slope(series, series->dim, r * r) / series->gradient_factor;
            most = fmax(most, exp(-rate * gap * gap) / (r * slope));
        }
    return most;
}

/* Matrices for cells that do not touch are taken against the Gaussian's value across the gap. */
static rs_term_sizes term_sizes(rs_pass_matrix *matrix, int terms, double rate) {
    rs_term_sizes sizes = {0};
    for (int j = terms - 1; j >= 0; j--) {
        double value = 0, slope = 0;
        for (int distance = 0; distance <= RS_REACH; distance++) {
            double column = 0, weighted = 0;
            for (int k = 0; k < terms; k++) {
                column += fabs(*rs_pass_entry(matrix, distance, k, j));
                weighted += fabs(*rs_pass_entry(matrix, distance, k, j)) * k * k;
            }
            const double scale = distance > 1 ? exp(4 * rate) : 1;
            value = fmax(value, scale * column);
            slope = fmax(slope, scale * weighted);
        }
        sizes.value[j] = fmax(sizes.value[j + 1], value);
        /* The potential is at least twice the gradient, across a gap of 2. */
        sizes.moment_slope[j] = fmax(sizes.moment_slope[j + 1], fmax(slope, value / 2));
        sizes.field_slope[j] = fmax(sizes.field_slope[j + 1], value * fmax(j * j, 0.5));
    }
    return sizes;
}

static void find_shapes(const store *kept, const rs_series *series, double rate,
                        rs_translation *translation) {
    const rs_term_sizes sizes = term_sizes(&translation->matrix, kept->analysis.terms, rate);
    const double least = kept->tolerance * negligible_share(series->dim, kept->tolerance) /
                         (fabs(translation->height) * prominence(series, rate));
    for (int passes = 0; passes <= series->dim; passes++)
        rs_shape_find(&translation->shapes[passes], series->dim, passes, &sizes, least);
}

static void find_level(void *context, size_t index) {
    const search *s = context;
    const store *kept = s->kept;
    rs_level_translations *level = &s->kept->found[s->stale[index]];
    rs_series series = *s->tree->task->series;
    series.eps = level->eps;
    rs_gaussians fit;
    rs_gaussians_fit(&series, 2, 2 * (RS_REACH + 1) * sqrt(series.dim), FIT_SHARE * kept->tolerance,
                     most_gaussians(kept->tolerance), &fit);
    if (series.dim == 1) {
        level->count = 1;
        level->at->height = 1;
        rs_gaussian_matrix(&kept->analysis, fit.count, fit.rate, fit.height, 2, &level->at->matrix);
        find_shapes(kept, &series, 0, level->at);
        return;
    }
    level->count = fit.count;
    for (int g = 0; g < fit.count; g++) {
        level->at[g].height = (double)fit.height[g];
        rs_gaussian_matrix(&kept->analysis, 1, &fit.rate[g], &(long double){1}, 0,
                           &level->at[g].matrix);
        find_shapes(kept, &series, (double)fit.rate[g], &level->at[g]);
    }
}

static store *open_store(const rs_tree *tree) {
    rs_buffer *memory = &tree->task->memory[RS_KEPT_TRANSLATIONS];
    const double tolerance = rs_far_tolerance(tree->task->problem.tolerance);
    const size_t each = tree->dim == 1 ? 1 : most_gaussians(tolerance), had = memory->bytes;
    store *kept = rs_buffer_reserve(
        memory, 1, sizeof(store) + tree->level_count * each * sizeof(rs_translation));
    if (!kept)
        return NULL;
    if (memory->bytes != had || kept->tolerance != tolerance || kept->rounding != fegetround()) {
        kept->tolerance = tolerance;
        kept->rounding = fegetround();
        memset(kept->found, 0, sizeof kept->found);
        rs_analysis_init(&kept->analysis, terms_for(tolerance));
        rs_halving_matrices(&kept->all.to_parent, &kept->all.to_child);
    }
    for (int l = 0; l < tree->level_count; l++)
        kept->found[l].at = (rs_translation *)(kept + 1) + l * each;
    return kept;
}

/* In half widths. It is 0 where cells that do not touch see the singular kernel. */
static double eps_on(const rs_tree *tree, int level) {
    const rs_task *task = tree->task;
    const double half_width = tree->levels[level].half_width;
    return 4 * half_width * half_width >= task->rules.far_gap2
               ? 0
               : task->series->eps * task->rules.length_scale / half_width;
}

const rs_translations *rs_translations_for(const rs_tree *tree) {
    search s = {.tree = tree, .kept = open_store(tree)};
    if (!s.kept)
        return NULL;
    size_t stale = 0;
    for (int l = 1; l < tree->level_count; l++) {
        rs_level_translations *level = &s.kept->found[l];
        const double eps = eps_on(tree, l);
        if ((l == 1 || eps > 0) && (level->count == 0 || level->eps != eps)) {
            level->eps = eps;
            s.stale[stale++] = l;
        }
    }
    rs_team_run(tree->task->threads, stale, find_level, &s);

    rs_translations *all = &s.kept->all;
    memset(&all->moments, 0, sizeof all->moments);
    memset(&all->field, 0, sizeof all->field);
    for (int l = 1; l < tree->level_count; l++) {
        /* The singular kernel is the same on every level. */
        all->levels[l] = s.kept->found[eps_on(tree, l) > 0 ? l : 1];
        for (int g = 0; g < all->levels[l].count; g++) {
            rs_shape_include(&all->moments, tree->dim, &all->levels[l].at[g].shapes[0]);
            rs_shape_include(&all->field, tree->dim, &all->levels[l].at[g].shapes[tree->dim]);
        }
    }
    return all;
}
