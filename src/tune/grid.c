/* Tuning the whole machine: a grid of problems, and the tree's crossovers. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tune/contest.h"
#include "validate/cloud.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct {
    double grid_seconds, seconds; /* the grid is done by the first, and all by the second */
    size_t screen_particles;
} budget;

static const budget quick_budget = {16, 23, 70}, full_budget = {190, 250, 300};

/* By rising cost, so that a slow machine loses the last few. No targets: a self sum. */
static const struct {
    size_t sources, targets;
    bool quick;
} shapes[] = {
    {14, 0, true},       {24, 0, false},     {48, 0, true},      {80, 0, false},
    {128, 0, true},      {24, 24, true},     {128, 128, false},  {256, 0, true},
    {16, 8192, true},    {8192, 16, true},   {384, 384, false},  {512, 0, false},
    {1024, 0, true},     {1024, 1024, true}, {256, 8192, false}, {8192, 256, false},
    {2048, 0, false},    {512, 8192, false}, {8192, 512, false}, {4096, 0, true},
    {4096, 4096, false}, {8192, 0, false},
};

/* `reach` is where the far field begins, in extents of the cloud: beyond 1, nothing is far. Small
 * sums, which have no far tiles, take only those kernels. */
static const struct {
    double reach;
    int order;
    bool quick;
} kernels[] = {
    {1.5, 0, true},    {0.04, 10, true},  {1.5, 4, true},   {0.25, 4, true}, {1.5, 10, true},
    {0, 0, true},      {0.25, 10, false}, {0.04, 4, false}, {1.5, 2, false}, {0.25, 2, false},
    {0.04, 24, false}, {0.25, 24, false}, {1.5, 24, false},
};

static const double tolerances[] = {0, 1e-6};

static const struct {
    double tolerance;
    int order;
    bool quick;
} crossovers[] = {
    {0, 4, true},      {1e-6, 4, true},  {1e-3, 4, false},
    {1e-10, 4, false}, {1e-6, 0, false}, {1e-6, 10, false},
};

enum {
    MOST_ENTRIES = 3 * (COUNT(shapes) * COUNT(kernels) * COUNT(tolerances) + COUNT(crossovers)),
    CLOUD_EXTENT = 2,
    CROSSOVER_CONTEST = 4096,
    FIRST_RUNG = 2048,
    LAST_RUNG = 1 << 19
};

typedef struct {
    size_t count;
    double cost; /* the last contest's seconds an interaction */
    rs_entry at[MOST_ENTRIES];
} entry_list;

static rs_problem grid_problem(size_t shape, size_t kernel, double tolerance, int dim) {
    const int order = kernels[kernel].order;
    double eps = CLOUD_EXTENT * rs_eps_for_reach(order, tolerance, kernels[kernel].reach);
    if (kernels[kernel].reach > 1) /* at a low order even a tiny eps reaches that far */
        eps = fmax(eps, 0.02);
    const size_t sources = shapes[shape].sources;
    const size_t targets = shapes[shape].targets;
    return (rs_problem){.kernel = {dim, order, eps},
                        .tolerance = tolerance,
                        .sources = sources,
                        .targets = targets ? targets : sources,
                        .self = !targets,
                        .extent = CLOUD_EXTENT};
}

/* Entries that have a problem and no variant yet. Separate targets take the quick run's kernels. */
static void list_grid(entry_list *list, bool quick) {
    for (size_t shape = 0; shape < COUNT(shapes); shape++) {
        for (size_t i = 0; i < 3 * COUNT(kernels) * COUNT(tolerances); i++) {
            const size_t kernel = i / 3 / COUNT(tolerances);
            const rs_problem problem = grid_problem(
                shape, kernel, tolerances[i / 3 % COUNT(tolerances)], 3 - (int)(i % 3));
            const bool telling = rs_problem_size(&problem) >= RS_LEAST_TILED_SIZE ||
                                 (problem.tolerance == 0 && kernels[kernel].reach > 1);
            if (telling && (shapes[shape].quick || !quick) &&
                (kernels[kernel].quick || (!quick && problem.self)))
                list->at[list->count++] = (rs_entry){.problem = problem};
        }
    }
}

static regsum_status contest_on_cloud(rs_tuner *tuner, const rs_problem *problem, double deadline,
                                      rs_ranking *ranking) {
    const int dim = problem->kernel.dim;
    char activity[96];
    (void)snprintf(activity, sizeof activity, "%dD, order %d, %zu particles%s", dim,
                   problem->kernel.order, problem->sources,
                   problem->self ? "" : " at separate targets");
    rs_cloud sources = {0};
    rs_cloud targets = {0};
    rs_track track = {0};
    regsum_status status = rs_tuner_report(tuner, activity);
    if (status == REGSUM_OK)
        status = rs_cloud_create(&sources, RS_CLOUD_UNIFORM, dim, problem->sources, 1);
    if (status == REGSUM_OK && !problem->self)
        status = rs_cloud_create(&targets, RS_CLOUD_UNIFORM, dim, problem->targets, 2);
    const rs_request request = rs_cloud_request(&sources, problem->self ? NULL : &targets);
    if (status == REGSUM_OK)
        status = rs_track_open(&track, tuner, problem->kernel, problem->tolerance, &request);
    if (status == REGSUM_OK)
        status = rs_contest(&track, false, deadline, ranking);
    rs_track_close(&track);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
    return status;
}

static double interactions_of(const rs_problem *problem) {
    return (double)problem->sources * (double)problem->targets;
}

static bool has_time(const entry_list *list, const rs_problem *problem, double seconds) {
    return 10 * list->cost * interactions_of(problem) <= seconds;
}

/* A problem's share of the time. */
static double weight_of(const rs_problem *problem) {
    return 1 + interactions_of(problem) / 2e6;
}

/* A millisecond of work always feeds a team. If it seemed not to, something else had the cores,
 * and the grid should not spread that to all the problems around. */
static void forget_crowded_team(rs_entry *entry, const rs_race *teams) {
    if (teams->count > 0 && teams->runners[0].seconds > 1e-3 &&
        (double)entry->team_from > rs_problem_size(&entry->problem)) {
        entry->threads = 0;
        entry->team_from = 0;
    }
}

/* Time that one problem leaves goes to the rest. One that could not finish is passed over. */
static regsum_status tune_grid(rs_tuner *tuner, entry_list *list, double deadline) {
    double weight_left = 0;
    for (size_t i = 0; i < list->count; i++)
        weight_left += weight_of(&list->at[i].problem);
    for (rs_entry *entry = list->at; entry < list->at + list->count; entry++) {
        const rs_problem problem = entry->problem;
        const double now = tuner->clock();
        const double share = (deadline - now) * weight_of(&problem) / weight_left;
        weight_left -= weight_of(&problem);
        if (!has_time(list, &problem, deadline - now))
            continue;
        rs_ranking ranking;
        const regsum_status status = contest_on_cloud(tuner, &problem, now + share, &ranking);
        if (status != REGSUM_OK)
            return status;
        *entry = ranking.winner;
        entry->problem = rs_problem_scaled(&problem); /* a small cloud falls short of its box */
        forget_crowded_team(entry, &ranking.teams);
        list->cost = rs_race_best(&ranking.variants) / interactions_of(&problem);
    }
    return REGSUM_OK;
}

static regsum_status tune_crossover(rs_tuner *tuner, rs_problem problem, double deadline,
                                    entry_list *list) {
    rs_ranking ranking;
    rs_cloud cloud = {0};
    size_t size = 0;
    const double now = tuner->clock();
    regsum_status status = contest_on_cloud(tuner, &problem, now + (deadline - now) / 8, &ranking);
    if (status == REGSUM_OK)
        status = rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, problem.kernel.dim, LAST_RUNG, 1);
    const rs_request request = rs_cloud_request(&cloud, NULL);
    if (status == REGSUM_OK)
        status = rs_find_crossover(tuner, &ranking, &request, FIRST_RUNG, deadline, &size);
    rs_cloud_destroy(&cloud);
    problem.sources = problem.targets = size;
    if (status == REGSUM_OK && size > 0)
        list->at[list->count++] = (rs_entry){RS_ENTRY_CROSSOVER, rs_problem_scaled(&problem),
                                             rs_tree_for(&problem), 0, 0};
    return status;
}

/* The lower dimensions cross sooner, and leave their time to the third. */
static regsum_status tune_crossovers(rs_tuner *tuner, bool quick, double deadline,
                                     entry_list *list) {
    size_t left = 0;
    for (size_t i = 0; i < COUNT(crossovers); i++)
        left += crossovers[i].quick || !quick ? 3 : 0;
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; status == REGSUM_OK && i < 3 * COUNT(crossovers); i++) {
        const size_t row = i % COUNT(crossovers);
        if (quick && !crossovers[row].quick)
            continue;
        const int dim = 1 + (int)(i / COUNT(crossovers));
        const int order = crossovers[row].order;
        const rs_problem problem = {.kernel = {dim, order, rs_paper_eps(dim, order)},
                                    .tolerance = crossovers[row].tolerance,
                                    .sources = CROSSOVER_CONTEST,
                                    .targets = CROSSOVER_CONTEST,
                                    .self = true,
                                    .extent = CLOUD_EXTENT};
        const double now = tuner->clock();
        const double share = (deadline - now) / (double)left--;
        if (share > 0.25 && has_time(list, &problem, share) && rs_tree_for(&problem))
            status = tune_crossover(tuner, problem, now + share, list);
    }
    return status;
}

/* A variant that was wrong anywhere keeps none of its wins. */
static void keep_sound_entries(rs_tuner *tuner, entry_list *list) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->at[i].variant && !*rs_tuner_barred(tuner, list->at[i].variant))
            list->at[kept++] = list->at[i];
    list->count = kept;
}

regsum_status rs_tune_grid(rs_tuner *tuner, bool quick, size_t *saved) {
    *saved = 0;
    regsum_status status = rs_profile_check_writable();
    if (status != REGSUM_OK)
        return status;
    entry_list *list = calloc(1, sizeof *list);
    if (!list)
        return REGSUM_ERROR_MEMORY;
    list_grid(list, quick);
    const budget *allowed = quick ? &quick_budget : &full_budget;
    rs_tuner_begin(tuner, allowed->seconds);
    status = rs_tuner_screen(tuner, NULL, allowed->screen_particles);
    if (status == REGSUM_OK)
        status = tune_grid(tuner, list, tuner->started + allowed->grid_seconds);
    if (status == REGSUM_OK)
        status = tune_crossovers(tuner, quick, tuner->started + allowed->seconds, list);
    rs_tuner_end(tuner);
    keep_sound_entries(tuner, list);
    if (status == REGSUM_OK)
        status =
            list->count ? rs_profile_save(list->at, list->count, !quick) : REGSUM_ERROR_VALIDATION;
    if (status == REGSUM_OK)
        *saved = list->count;
    if (status == REGSUM_OK && tuner->progress)
        tuner->progress(tuner->progress_context, 1, "done");
    free(list);
    return status;
}

regsum_status regsum_tune(int quick, regsum_progress *progress, void *context) {
    size_t saved;
    return rs_tune_grid(&(rs_tuner){.progress = progress, .progress_context = context}, quick != 0,
                        &saved);
}
