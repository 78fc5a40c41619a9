#include "tune/both_sides.h"

#include <stdlib.h>

#include "plan/plan.h"
#include "tune/stages.h"

/* The self sums whose crossovers are raced in each dimension, on a uniform cloud in [-1, 1]^d. */
static const struct {
    int order;
    double eps, tolerance;
} families[] = {{4, 0.02, 0},     {4, 0.02, 1e-6},  {14, 0.02, 0},   {0, 0.005, 0}, {14, 0.2, 0},
                {0, 0.005, 1e-6}, {14, 0.06, 1e-6}, {4, 0.02, 1e-3}, {4, 0.2, 0}};

/* A side is this many times larger or smaller than its crossover. */
static const double side_ratio = 1.4;

/* A method runs if the model puts it within this factor of the best. */
static const double entry_ratio = 2.2;

/* Where a race goes against the model, the next size further out is raced too, this many times. */
enum { MOST_STEPS = 2 };

typedef struct {
    rs_problem problem;
    double outward; /* the factor to the next size */
    int steps;
    rs_forecast
        entrants[RS_MOST_METHODS]; /* with the model's times, and once it has run their own */
    size_t count;
    bool has_run;
} side;

typedef struct {
    rs_census *census;
    rs_profile *rates; /* from before these races, until they are over */
    side sides[RS_MOST_RACES];
    size_t count;
} schedule;

static size_t fastest_entrant(const side *s) {
    size_t best = 0;
    for (size_t i = 1; i < s->count; i++)
        best = s->entrants[i].seconds < s->entrants[best].seconds ? i : best;
    return best;
}

static double round_seconds(const side *s) {
    double seconds = 0;
    for (size_t i = 0; i < s->count; i++)
        seconds += s->entrants[i].seconds;
    return seconds;
}

static bool is_scheduled(const schedule *all, const rs_problem *problem) {
    for (const side *s = all->sides; s < all->sides + all->count; s++)
        if (rs_physics_compare(&s->problem.physics, &problem->physics) == REGSUM_OK &&
            s->problem.tolerance == problem->tolerance &&
            fabs(log(rs_problem_size(&s->problem) / rs_problem_size(problem))) < log(side_ratio))
            return true;
    return false;
}

static void add_side(schedule *all, rs_problem problem, double size, double outward, int steps) {
    problem.sources = problem.targets = (size_t)size;
    if (all->count == RS_MOST_RACES || is_scheduled(all, &problem))
        return;
    side s = {problem, outward, steps, .count = 0};
    s.count = rs_forecast_methods(all->rates, &problem, false, s.entrants);
    const double longest = entry_ratio * s.entrants[fastest_entrant(&s)].seconds;
    size_t kept = 0;
    for (size_t i = 0; i < s.count; i++)
        if (s.entrants[i].seconds <= longest) {
            const rs_variant *variant = s.entrants[i].variant;
            s.entrants[kept++] =
                (rs_forecast){variant, rs_decide(all->rates, &problem, variant).seconds};
        }
    s.count = kept;
    if (kept > 1)
        all->sides[all->count++] = s;
}

static regsum_status add_family(schedule *all, const rs_problem *like, const rs_entry *entries,
                                size_t count) {
    regsum_plan *plan;
    rs_stages stages;
    regsum_status status = rs_plan_create_for(&plan, &like->physics);
    if (status == REGSUM_OK) {
        plan->overridden = false;
        plan->override = NULL;
        rs_plan_take_profile(plan, rs_profile_of(entries, count));
        status = plan->profile ? rs_stages_of(plan, *like, &stages) : REGSUM_ERROR_MEMORY;
    }
    regsum_plan_destroy(plan);
    for (size_t i = 1; status == REGSUM_OK && i < stages.count; i++) {
        const double from = (double)stages.of[i].from;
        add_side(all, *like, from / side_ratio, 0.5, 0);
        add_side(all, *like, from * side_ratio, 2, 0);
    }
    return status;
}

static regsum_status run_side(schedule *all, side *s) {
    const rs_tuner *tuner = all->census->tuner;
    rs_race race = {0};
    for (size_t i = 0; i < s->count; i++)
        rs_race_enter(&race, s->entrants[i].variant, 1);
    const size_t predicted = fastest_entrant(s);
    rs_drawn drawn = {.problem = s->problem, .kind = RS_CLOUD_UNIFORM};
    const double seconds = fmax(fmin(12 * round_seconds(s), 0.1), 0.015);
    const regsum_status status =
        rs_census_time(all->census, &drawn, &race, tuner->clock() + seconds);
    for (size_t i = 0; i < s->count; i++)
        s->entrants[i].seconds = race.runners[i].seconds;
    s->has_run = true;
    s->problem = drawn.problem;
    if (s->steps < MOST_STEPS && s->entrants[predicted].seconds > 1.1 * rs_race_best(&race))
        add_side(all, s->problem, rs_problem_size(&s->problem) * s->outward, s->outward,
                 s->steps + 1);
    return status;
}

/* NULL once all have run. */
static side *cheapest_side(schedule *all) {
    side *cheapest = NULL;
    for (side *s = all->sides; s < all->sides + all->count; s++)
        if (!s->has_run && (!cheapest || round_seconds(s) < round_seconds(cheapest)))
            cheapest = s;
    return cheapest;
}

static regsum_status take_rates(schedule *all, rs_entry *entries, size_t *count) {
    *count = rs_census_rates(all->census, entries);
    rs_profile_free(all->rates);
    all->rates = rs_profile_of(entries, *count);
    return all->rates ? REGSUM_OK : REGSUM_ERROR_MEMORY;
}

static rs_entry entry_of(const side *s, const rs_profile *rates) {
    rs_entry entry = {RS_ENTRY_RACE, .problem = rs_problem_scaled(&s->problem)};
    for (const rs_forecast *ran = s->entrants; ran < s->entrants + s->count; ran++)
        if (isfinite(ran->seconds))
            entry.misfit[rs_method_number(ran->variant->method)] =
                ran->seconds / rs_decide(rates, &s->problem, ran->variant).seconds;
    return entry;
}

regsum_status rs_race_both_sides(rs_census *census, double deadline, rs_entry *entries,
                                 size_t *count) {
    schedule *all = calloc(1, sizeof *all);
    if (!all)
        return REGSUM_ERROR_MEMORY;
    all->census = census;
    regsum_status status = take_rates(all, entries, count);
    for (size_t i = 0; status == REGSUM_OK && i < 3 * sizeof families / sizeof *families; i++) {
        const regsum_kernel kernel = {1 + (int)(i % 3), families[i / 3].order, families[i / 3].eps};
        const rs_problem like = {rs_free_space(kernel), families[i / 3].tolerance, .self = true,
                                 .extent = 2};
        status = add_family(all, &like, entries, *count);
    }
    /* A race is a round to validate, and at least one more. */
    for (side *s; status == REGSUM_OK && (s = cheapest_side(all)) &&
                  census->tuner->clock() + 2 * round_seconds(s) < deadline;)
        status = run_side(all, s);
    if (status == REGSUM_OK)
        status = take_rates(all, entries, count);
    for (const side *s = all->sides; status == REGSUM_OK && s < all->sides + all->count; s++)
        if (s->has_run)
            entries[(*count)++] = entry_of(s, all->rates);
    rs_profile_free(all->rates);
    free(all);
    return status;
}
