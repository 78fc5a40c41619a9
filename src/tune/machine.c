/* Tuning the whole machine: timing the variants on drawn problems, fitting their rates, and racing
 * where those rates say that the winner changes. */
#include <stdlib.h>

#include "tune/both_sides.h"

typedef struct {
    double seconds;
    size_t screen_particles;
    size_t sweeps;  /* through the sizes, in each dimension */
    double longest; /* sum that is timed, in seconds */
} budget;

static const budget quick_budget = {24, 70, 5, 0.008}, full_budget = {150, 300, 14, 0.02};

enum { SIZES = 13, LEAST_SIZE = 6, MOST_SIZE = 50000 };

/* The tree is alone at its sizes, and wins only at sums that are this many times as long. */
enum { TREE_PATIENCE = 12 };

/* One problem in this many is of another kind than the plain sum. */
enum { OTHER_KIND_EVERY = 4 };

/* Of the time, for the drawn problems. The crossovers have the rest. */
static const double drawn_share = 0.6;

/* On one thread, and on the team that it would be given. A variant that is far behind the best
 * tells nothing about where it might win. */
static void enter_contenders(const rs_census *census, const budget *allowed,
                             const rs_problem *problem, rs_race *race) {
    const double best = rs_decide(NULL, problem, NULL).seconds;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (!rs_census_includes(variant, problem->physics.kernel.dim) ||
            !rs_variant_competes(variant, problem) || race->count + 2 > RS_MAX_RUNNERS)
            continue;
        const rs_decision usual = rs_decide(NULL, problem, variant);
        const double longest =
            allowed->longest * (variant->method->is_hierarchical ? TREE_PATIENCE : 1);
        if (usual.seconds > 3 * best || usual.seconds * rs_census_slowness(census) > longest)
            continue;
        rs_race_enter(race, variant, 1);
        const int team = (int)fmin(fmax(usual.choice.threads, 2), census->tuner->threads);
        if (team > 1 && !rs_problem_kind(problem) && rs_variant_work(variant, problem).jobs > 1)
            rs_race_enter(race, variant, team);
    }
}

/* The other kinds' own work shows only in sums that are not tiny. */
static rs_drawn draw_problem(size_t number, bool other_kind, double place, uint64_t *random) {
    const int dim = 1 + (int)(number % 3);
    return other_kind
               ? rs_draw_other_kind(dim, 200 * pow(50, rs_random_unit(random)), number / 3, random)
               : rs_draw(dim, LEAST_SIZE * pow((double)MOST_SIZE / LEAST_SIZE, place), number / 3,
                         random);
}

/* Every sweep covers all sizes and dimensions, so a slow machine that runs out of time has some of
 * each. */
static regsum_status time_problems(rs_census *census, const budget *allowed, double deadline) {
    const rs_tuner *tuner = census->tuner;
    const size_t count = 3 * allowed->sweeps * SIZES * OTHER_KIND_EVERY / (OTHER_KIND_EVERY - 1);
    size_t numbers[2] = {0, 0}; /* of the plain problems so far, and of the others */
    uint64_t random = 1;
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; status == REGSUM_OK && i < count && tuner->clock() < deadline; i++) {
        const bool other_kind = i % OTHER_KIND_EVERY == OTHER_KIND_EVERY - 1;
        const double place = ((double)(numbers[0] / 3 % SIZES) + rs_random_unit(&random)) / SIZES;
        rs_drawn drawn = draw_problem(numbers[other_kind]++, other_kind, place, &random);
        rs_race race = {0};
        enter_contenders(census, allowed, &drawn.problem, &race);
        const double now = tuner->clock(),
                     share = (other_kind ? 0.25 : 0.25 + place) / (double)(count - i);
        if (race.count > 0)
            status = rs_census_time(census, &drawn, &race, now + share * (deadline - now));
    }
    return status;
}

regsum_status rs_measure_machine(rs_tuner *tuner, bool quick, rs_entry **entries, size_t *count) {
    const budget *allowed = quick ? &quick_budget : &full_budget;
    rs_census *census = rs_census_create(tuner);
    *entries = calloc(3 * rs_variant_count() + RS_MOST_RACES, sizeof **entries);
    *count = 0;
    rs_tuner_begin(tuner, allowed->seconds);
    regsum_status status = census && *entries
                               ? rs_tuner_screen(tuner, NULL, allowed->screen_particles)
                               : REGSUM_ERROR_MEMORY;
    if (status == REGSUM_OK)
        status = time_problems(census, allowed, tuner->started + drawn_share * allowed->seconds);
    if (status == REGSUM_OK)
        status = rs_race_both_sides(census, tuner->started + allowed->seconds, *entries, count);
    rs_tuner_end(tuner);
    free(census);
    const bool has_rates = *count > 0 && (*entries)->kind == RS_ENTRY_RATES;
    return status == REGSUM_OK && !has_rates ? REGSUM_ERROR_VALIDATION : status;
}

regsum_status rs_tune_machine(rs_tuner *tuner, bool quick, size_t *saved) {
    rs_entry *entries = NULL;
    size_t count = 0;
    regsum_status status = rs_profile_check_writable();
    if (status == REGSUM_OK)
        status = rs_measure_machine(tuner, quick, &entries, &count);
    if (status == REGSUM_OK)
        status = rs_profile_save(entries, count, true);
    *saved = status == REGSUM_OK ? count : 0;
    if (status == REGSUM_OK && tuner->progress)
        tuner->progress(tuner->progress_context, 1, "done");
    free(entries);
    return status;
}

regsum_status regsum_tune(int quick, regsum_progress *progress, void *context) {
    size_t saved;
    return rs_tune_machine(&(rs_tuner){.progress = progress, .progress_context = context},
                           quick != 0, &saved);
}
