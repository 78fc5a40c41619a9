/* From a problem to the entry that speaks for it. Distances are in doublings of the size. */
#include <float.h>
#include <math.h>

#include "choice/profile/contents.h"
#include "tiles/rules.h"

/* How far a grid entry and a single-problem entry reach, and how near one must be to count as the
 * very problem, which nothing overrules. */
static const double grid_range = 4, problem_range = 1, same_problem = 0.25;

/* No more of the grid's range than this may be a difference in size. */
static const double size_range = 2.5;

/* Beyond 2^13 points the direct variants' ranking has all but settled. */
static const double settled_log_count = 13;

static double clamp(double value, double least, double most) {
    if (!(value > least))
        return least;
    return value < most ? value : most;
}

rs_problem rs_problem_scaled(const rs_problem *problem) {
    rs_problem scaled = *problem;
    scaled.kernel.eps = clamp(problem->kernel.eps / problem->extent, 0, 1e6);
    scaled.extent = 1;
    return scaled;
}

double rs_problem_size(const rs_problem *problem) {
    return sqrt((double)problem->sources * (double)problem->targets);
}

/* Roughly the r / eps at which z^(n+1), and so the regularization, falls below the error. */
static double far_radius(int order, double tolerance) {
    return sqrt(pow(clamp(tolerance, DBL_EPSILON, 0.5), -1.0 / (order + 1)) - 1);
}

double rs_eps_for_reach(int order, double tolerance, double reach) {
    return reach / far_radius(order, tolerance);
}

/* The axes along which the winner changes, each scaled by how quickly it does. */
typedef struct {
    double sources, targets, order, reach, precision;
    bool lopsided;
} point;

static point locate(const rs_problem *scaled) {
    const int order = scaled->kernel.eps > 0 ? scaled->kernel.order : 0;
    point at = {
        log2((double)scaled->sources), log2((double)scaled->targets), 1.5 * log2(order + 2), 0, 0,
        rs_problem_is_lopsided(scaled)};
    if (rs_problem_size(scaled) >= RS_LEAST_TILED_SIZE) {
        const double reach = scaled->kernel.eps * far_radius(order, scaled->tolerance);
        /* Past 1D, order 0 costs the same near and far. */
        const bool gains_nothing = order == 0 && scaled->kernel.eps > 0 && scaled->kernel.dim > 1;
        at.reach = 0.6 * log2(clamp(gains_nothing ? INFINITY : reach, 0.04, 1.5));
        at.precision = 0.1 * log10(clamp(scaled->tolerance, 1e-12, 1)) +
                       (scaled->tolerance >= RS_FLOAT_TOLERANCE ? grid_range : 0);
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
    return entry->variant->method == &rs_tree_method;
}

/* A test without logarithms, which spares a small sum most of the search. */
static bool surely_too_far(const rs_problem *tuned, const rs_problem *problem) {
    return problem->sources < 1024 && problem->targets < 1024 &&
           tuned->sources > 8 * problem->sources && tuned->targets > 8 * problem->targets;
}

/* INFINITY if the entry does not speak for the problem. The tree's win holds at any larger size and
 * no smaller one; a crossover is ranked whatever the size, since it speaks of both sides. */
static double distance(const rs_entry *entry, const rs_problem *problem, const point *at) {
    const rs_problem *tuned = &entry->problem;
    const bool crossover = entry->kind == RS_ENTRY_CROSSOVER;
    if (tuned->kernel.dim != problem->kernel.dim || tuned->tolerance > problem->tolerance ||
        (tuned->self != problem->self && !crossover))
        return INFINITY;
    if (!crossover && !is_tree(entry) && surely_too_far(tuned, problem))
        return INFINITY;
    const point there = locate(tuned);
    double apart = kernel_distance(at, &there);
    if (crossover)
        return apart;
    const double in_size = is_tree(entry) ? 0 : size_distance(at, &there, entry->kind);
    if (in_size > size_range || (is_tree(entry) && rs_tree_size(problem) < rs_tree_size(tuned)))
        return INFINITY;
    apart += in_size + 1.5 * (at->lopsided != there.lopsided);
    return apart <= (entry->kind == RS_ENTRY_GRID ? grid_range : problem_range) ? apart : INFINITY;
}

/* Rounds to within 1/32, so that a cloud which drifts keeps asking the same question. */
static double coarsen(double extent) {
    int exponent;
    const double fraction = frexp(extent, &exponent);
    return ldexp(floor(32 * fraction + 0.5) / 32, exponent);
}

static rs_problem as_question(const rs_problem *problem) {
    rs_problem question = *problem;
    question.extent = rs_problem_size(problem) < RS_LEAST_TILED_SIZE ? 1 : coarsen(problem->extent);
    return question;
}

const rs_entry *rs_profile_find(const rs_profile *profile, const rs_problem *problem) {
    if (profile->count == 0 || problem->sources == 0 || problem->targets == 0)
        return NULL;
    const rs_problem question = as_question(problem);
    const rs_problem scaled = rs_problem_scaled(&question);
    const point at = locate(&scaled);
    const rs_entry *nearest[] = {NULL, NULL, NULL}; /* by kind */
    double apart[] = {DBL_MAX, DBL_MAX, DBL_MAX};
    for (size_t i = 0; i < profile->count; i++) {
        const rs_entry *entry = &profile->entries[i];
        const double d = distance(entry, &scaled, &at);
        if (d <= apart[entry->kind]) { /* of equals, the newest */
            apart[entry->kind] = d;
            nearest[entry->kind] = entry;
        }
    }
    if (apart[RS_ENTRY_PROBLEM] <= same_problem)
        return nearest[RS_ENTRY_PROBLEM];
    const rs_entry *crossover = nearest[RS_ENTRY_CROSSOVER];
    if (crossover && rs_tree_size(problem) >= rs_tree_size(&crossover->problem))
        return crossover;
    if (apart[RS_ENTRY_PROBLEM] < apart[RS_ENTRY_GRID])
        return nearest[RS_ENTRY_PROBLEM];
    /* The grid races no tree, so without a crossover it cannot overrule the built-in one. */
    if (!crossover && rs_default_choice(&question).variant->method == &rs_tree_method)
        return NULL;
    return nearest[RS_ENTRY_GRID];
}

int rs_entry_threads(const rs_entry *entry, const rs_problem *problem) {
    const double size = rs_problem_size(problem);
    const int by_default = rs_default_threads(problem);
    if (entry->threads == 0)
        return by_default;
    if (size > 2 * rs_problem_size(&entry->problem) && by_default > entry->threads)
        return by_default;
    return size < (double)entry->team_from ? 1 : entry->threads;
}

static bool same_question(const rs_problem *a, const rs_problem *b) {
    return a->sources == b->sources && a->targets == b->targets && a->self == b->self &&
           a->kernel.dim == b->kernel.dim && a->kernel.order == b->kernel.order &&
           a->kernel.eps == b->kernel.eps && a->tolerance == b->tolerance && a->extent == b->extent;
}

static const rs_reply *reply_to(const rs_profile *profile, const rs_problem *problem) {
    const rs_problem question = as_question(problem);
    rs_memo *memo = profile->memo;
    for (size_t i = 0; i < RS_MEMO_REPLIES; i++)
        if (same_question(&question, &memo->replies[i].problem))
            return &memo->replies[i];
    rs_reply *reply = &memo->replies[memo->oldest];
    memo->oldest = (memo->oldest + 1) % RS_MEMO_REPLIES;
    const rs_entry *entry = rs_profile_find(profile, problem);
    *reply = (rs_reply){question, {NULL, 0}};
    if (entry)
        reply->choice = (rs_choice){entry->variant, rs_entry_threads(entry, problem)};
    return reply;
}

bool rs_profile_choose(const rs_profile *profile, const rs_problem *problem, rs_choice *choice) {
    if (!profile || profile->count == 0)
        return false;
    const rs_reply *reply = reply_to(profile, problem);
    if (reply->choice.variant)
        *choice = reply->choice;
    return reply->choice.variant != NULL;
}
