/* From a problem to the entry that speaks for it. Distances are in doublings of the size. */
#include <float.h>
#include <stdint.h>

#include "choice/profile/contents.h"

/* How far a grid entry and a single-problem entry reach, and how near one must be to count as the
 * very problem, which nothing overrules. */
static const double grid_range = 4, problem_range = 1, same_problem = 0.25;

/* No more of the grid's range than this may be a difference in size. */
static const double size_range = 2.5;

/* Below this size there are too few tiles for eps or the tolerance to change the winner. */
enum { LEAST_TILED_SIZE = 181 };

/* Beyond 2^13 points the direct variants' ranking has all but settled. */
static const double settled_log_count = 13;

static double clamp(double value, double least, double most) {
    if (!(value > least))
        return least;
    return value < most ? value : most;
}

rs_problem rs_problem_scaled(const rs_problem *problem) {
    rs_problem scaled = *problem;
    scaled.physics.kernel.eps = clamp(rs_problem_eps(problem) / problem->extent, 0, 1e6);
    scaled.widest = problem->widths ? scaled.physics.kernel.eps : 0;
    if (problem->physics.screening > 0)
        scaled.physics.screening = clamp(problem->physics.screening * problem->extent, 1e-6, 1e6);
    for (int axis = 0; axis < 3; axis++)
        if (problem->physics.box[axis] > 0)
            scaled.physics.box[axis] = clamp(problem->physics.box[axis] / problem->extent, 1e-6, 1);
    scaled.extent = 1;
    return scaled;
}

/* Screening changes nothing until its length is within the cloud. */
double rs_kind_distance(const rs_problem *a, const rs_problem *b) {
    if (rs_problem_kind(a) != rs_problem_kind(b) || a->width_classes != b->width_classes)
        return INFINITY;
    double apart = fabs(log2((1 + a->physics.screening) / (1 + b->physics.screening)));
    for (int axis = 0; axis < 3; axis++)
        if (a->physics.box[axis] != b->physics.box[axis])
            apart += fabs(log2(a->physics.box[axis] / b->physics.box[axis]));
    return apart;
}

/* The axes along which the winner changes, each scaled by how quickly it does. */
typedef struct {
    double sources, targets, order, reach, precision;
    bool lopsided;
} point;

/* Past 1D, order 0 costs the same near and far. */
static double reach_of(const rs_problem *scaled) {
    const regsum_kernel kernel = scaled->physics.kernel;
    const bool gains_nothing = kernel.order == 0 && kernel.eps > 0 && kernel.dim > 1;
    return 0.6 * log2(clamp(gains_nothing ? INFINITY : rs_problem_far_radius(scaled), 0.04, 1.5));
}

static double precision_of(const rs_problem *scaled) {
    return 0.1 * log10(clamp(scaled->tolerance, 1e-12, 1)) +
           (scaled->tolerance >= RS_FLOAT_TOLERANCE ? grid_range : 0);
}

static point locate(const rs_problem *scaled) {
    const int order = rs_problem_order(scaled);
    point at = {
        log2((double)scaled->sources), log2((double)scaled->targets), 1.5 * log2(order + 2), 0, 0,
        rs_problem_is_lopsided(scaled)};
    if (rs_problem_size(scaled) >= LEAST_TILED_SIZE) {
        at.reach = reach_of(scaled);
        at.precision = precision_of(scaled);
    }
    return at;
}

static double settled(double log_count) {
    return log_count - 0.9 * clamp(log_count - settled_log_count, 0, INFINITY);
}

static double kernel_distance(const point *a, const point *b) {
    return fabs(a->order - b->order) + fabs(a->reach - b->reach) +
           fabs(a->precision - b->precision);
}

static double size_distance(const point *a, const point *b, rs_entry_kind kind) {
    if (kind == RS_ENTRY_PROBLEM)
        return (fabs(a->sources - b->sources) + fabs(a->targets - b->targets)) / 2;
    return (fabs(settled(a->sources) - settled(b->sources)) +
            fabs(settled(a->targets) - settled(b->targets))) /
           2;
}

static bool is_tree(const rs_entry *entry) {
    return entry->variant->method->is_hierarchical;
}

/* What must pass the tree's crossover. */
static double tree_pairs(const rs_problem *problem) {
    return rs_problem_is_lopsided(problem) ? 0 : rs_problem_pairs(problem);
}

/* INFINITY if the entry does not speak for the problem. The tree's win holds at any larger size and
 * no smaller one; a crossover is ranked whatever the size, since it speaks of both sides. */
static double distance(const rs_entry *entry, const rs_problem *problem, const point *at) {
    const rs_problem *tuned = &entry->problem;
    const bool crossover = entry->kind == RS_ENTRY_CROSSOVER;
    if (entry->kind > RS_ENTRY_PROBLEM ||
        tuned->physics.kernel.dim != problem->physics.kernel.dim ||
        tuned->tolerance > problem->tolerance || (tuned->self != problem->self && !crossover))
        return INFINITY;
    const point there = locate(tuned);
    double apart = kernel_distance(at, &there) + rs_kind_distance(problem, tuned);
    if (crossover)
        return apart;
    const double in_size = is_tree(entry) ? 0 : size_distance(at, &there, entry->kind);
    if (in_size > size_range || (is_tree(entry) && tree_pairs(problem) < tree_pairs(tuned)))
        return INFINITY;
    apart += in_size + 1.5 * (at->lopsided != there.lopsided);
    return apart <= (entry->kind == RS_ENTRY_GRID ? grid_range : problem_range) ? apart : INFINITY;
}

const rs_entry *rs_profile_find(const rs_profile *profile, const rs_problem *problem,
                                const rs_variant *predicted) {
    if (!profile || problem->sources == 0 || problem->targets == 0 ||
        rs_problem_features(problem) & (RS_DENSE | RS_BATCH))
        return NULL;
    const rs_problem scaled = rs_problem_scaled(problem);
    const point at = locate(&scaled);
    const rs_entry *nearest[] = {NULL, NULL, NULL}; /* by kind */
    double apart[] = {DBL_MAX, DBL_MAX, DBL_MAX};
    for (size_t i = 0; i < profile->count; i++) {
        const rs_entry *entry = &profile->entries[i];
        const double d = distance(entry, &scaled, &at);
        if (isfinite(d) && d <= apart[entry->kind]) { /* of equals, the newest */
            apart[entry->kind] = d;
            nearest[entry->kind] = entry;
        }
    }
    if (apart[RS_ENTRY_PROBLEM] <= same_problem)
        return nearest[RS_ENTRY_PROBLEM];
    /* Where there are rates, they know more of a problem than a neighbour does. */
    if (rs_profile_rates(profile, predicted, problem->physics.kernel.dim))
        return NULL;
    const rs_entry *crossover = nearest[RS_ENTRY_CROSSOVER];
    if (crossover && tree_pairs(problem) >= tree_pairs(&crossover->problem))
        return crossover;
    if (apart[RS_ENTRY_PROBLEM] < apart[RS_ENTRY_GRID])
        return nearest[RS_ENTRY_PROBLEM];
    /* The grid raced no vector loops for small sums. */
    const bool small =
        predicted->method->works_in_place && rs_problem_shorter_side(problem) < LEAST_TILED_SIZE;
    return small ? NULL : nearest[RS_ENTRY_GRID];
}

/* A Gaussian of the distance, with each axis in the units in which a misfit changes along it. */
static double weight_of(const rs_problem *race, const rs_problem *scaled) {
    const double sizes = log2(rs_problem_size(race) / rs_problem_size(scaled));
    if (!(fabs(sizes) <= size_range))
        return 0;
    const double apart[] = {
        sizes / 0.8,
        log2((rs_problem_order(race) + 2.0) / (rs_problem_order(scaled) + 2.0)),
        (reach_of(race) - reach_of(scaled)) / 1.5,
        (precision_of(race) - precision_of(scaled)) / 1.5,
        (race->clumping - scaled->clumping) / 3.0,
        race->self == scaled->self ? 0 : 1,
    };
    double squares = 0;
    for (size_t i = 0; i < sizeof apart / sizeof *apart; i++)
        squares += apart[i] * apart[i];
    return exp(-squares);
}

/* A weighted mean of the logarithms, in which the model itself has a small weight. */
double rs_profile_correction(const rs_profile *profile, const rs_problem *problem,
                             const rs_method *one, const rs_method *other) {
    if (!profile || rs_problem_features(problem) & ~RS_LOPSIDED)
        return 1;
    const rs_problem scaled = rs_problem_scaled(problem);
    const size_t first = rs_method_number(one), second = rs_method_number(other);
    double total = 0, weights = 0.1;
    for (const rs_entry *race = profile->entries; race < profile->entries + profile->count; race++)
        if (race->kind == RS_ENTRY_RACE && race->misfit[first] > 0 && race->misfit[second] > 0 &&
            race->problem.physics.kernel.dim == problem->physics.kernel.dim) {
            const double weight = weight_of(&race->problem, &scaled);
            total += weight > 0 ? weight * log(race->misfit[first] / race->misfit[second]) : 0;
            weights += weight;
        }
    return exp(total / weights);
}

const rs_rates *rs_profile_rates(const rs_profile *profile, const rs_variant *variant, int dim) {
    for (size_t i = 0; profile && i < profile->count; i++) {
        const rs_entry *entry = &profile->entries[i];
        if (entry->kind == RS_ENTRY_RATES && entry->variant == variant &&
            entry->problem.physics.kernel.dim == dim)
            return &entry->rates;
    }
    return NULL;
}

size_t rs_profile_least_tuned(const rs_profile *profile, int dim) {
    size_t least = SIZE_MAX;
    for (size_t i = 0; profile && i < profile->count; i++) {
        const rs_entry *entry = &profile->entries[i];
        if (entry->kind != RS_ENTRY_PROBLEM || entry->problem.physics.kernel.dim != dim ||
            rs_problem_kind(&entry->problem))
            continue;
        const size_t side = rs_problem_shorter_side(&entry->problem) / 2 + 1;
        least = side < least ? side : least;
    }
    return least;
}

int rs_entry_threads(const rs_entry *entry, const rs_problem *problem, int predicted) {
    const double size = rs_problem_size(problem);
    if (entry->threads == 0 ||
        (size > 2 * rs_problem_size(&entry->problem) && predicted > entry->threads))
        return predicted;
    return size < (double)entry->team_from ? 1 : entry->threads;
}
