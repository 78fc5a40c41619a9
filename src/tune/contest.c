#include "tune/contest.h"

#include <math.h>

#include "machine/limits.h"
#include "plan/plan.h"
#include "tune/lineup.h"

/* No team starts and stops in less than this, so a shorter sum is not tried on one. */
static const double least_team_seconds = 3e-6;

/* Nor does a team need more work than this to pay; a further shortfall is not its start's fault. */
static const double most_break_even_seconds = 1e-4;

int rs_contest_threads(const rs_track *track) {
    const int threads = rs_default_choice(&track->problem).threads;
    return threads < track->tuner->threads ? threads : track->tuner->threads;
}

static void enter_variants(rs_race *race, const rs_track *track) {
    const rs_problem *problem = &track->problem;
    const rs_variant *variants[RS_MAX_RUNNERS];
    size_t count = 0;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (rs_variant_check(variant, problem->physics.kernel.dim, problem->tolerance) == REGSUM_OK)
            variants[count++] = variant;
    }
    count = rs_line_up(problem, variants, count);
    for (size_t i = 0; i < count; i++)
        rs_race_enter(race, variants[i], rs_contest_threads(track));
}

/* A rough guess at how much longer than the leader a variant will take. */
static double handicap(const rs_choice *choice, const rs_problem *problem) {
    const double narrower = 2 * rs_variant_narrowness(choice->variant) - 1;
    if (!choice->variant->method->is_reference)
        return narrower;
    const double by_model =
        rs_decide(NULL, problem, choice->variant).seconds / rs_decide(NULL, problem, NULL).seconds;
    return choice->threads * (rs_problem_kind(problem) ? by_model : 2 * narrower);
}

/* The widest variants always run. The others do if they would take little of the time. */
static regsum_status qualify_variants(rs_race *race, rs_track *track, double deadline) {
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; status == REGSUM_OK && i < race->count; i++) {
        rs_runner *runner = &race->runners[i];
        const double best = rs_race_best(race);
        const double guess = best * handicap(&runner->choice, &track->problem);
        if (isinf(best) || guess <= best || guess < 1e-3 ||
            guess < (deadline - track->tuner->clock()) / 16)
            status = rs_runner_qualify(runner, track);
    }
    return status;
}

/* The race checked gradients. A winner must have the potential right too, or the next one wins. */
static regsum_status confirm_winner(rs_race *race, rs_track *track, const rs_runner **confirmed) {
    for (rs_runner *winner; (winner = rs_race_winner(race));) {
        rs_verdict verdict;
        regsum_status status = regsum_plan_set_variant(track->plan, winner->choice.variant->name);
        if (status == REGSUM_OK)
            status = rs_answer_check(track->answer, track->plan, track->tuner->sum, RS_CHECK_BOTH,
                                     &verdict);
        *confirmed = winner;
        if (status != REGSUM_OK || rs_verdict_passed(&verdict))
            return status;
        *rs_tuner_barred(track->tuner, winner->choice.variant) = true;
        winner->state = RS_RUNNER_WRONG;
        winner->seconds = INFINITY;
    }
    return REGSUM_ERROR_VALIDATION;
}

/* Halves down from all the threads, so that one a core is tried where SMT doubles them. Teams too
 * small to finish in time are left out. Smaller teams are entered first, and so win ties. */
static regsum_status race_teams(rs_race *race, rs_track *track, const rs_runner *winner,
                                double deadline) {
    const int most = track->tuner->threads;
    const double serial_seconds = winner->seconds * winner->choice.threads;
    const double affordable = fmax((deadline - track->tuner->clock()) / 3, 1e-3);
    int halvings = 0;
    while (most >> (halvings + 1))
        halvings++;
    regsum_status status = REGSUM_OK;
    for (; status == REGSUM_OK && halvings >= 0; halvings--) {
        const int threads = most >> halvings;
        rs_runner *runner = rs_race_enter(race, winner->choice.variant, threads);
        if (threads == winner->choice.threads || serial_seconds / threads < affordable)
            status = rs_runner_qualify(runner, track);
    }
    return status == REGSUM_OK ? rs_race_run(race, track, deadline) : status;
}

/* A team of p takes t1 / p + c, so it breaks even when one thread would take c / (1 - 1/p). */
static size_t break_even_size(double size, const rs_runner *alone, const rs_runner *team) {
    const double share = 1.0 / team->choice.threads;
    const double seconds = (team->seconds * RS_NEAR_TIE - alone->seconds * share) / (1 - share);
    if (seconds >= alone->seconds)
        return (size_t)(size * sqrt(fmin(seconds / alone->seconds, 4))) + 1;
    return (size_t)(size * sqrt(fmin(fmax(seconds, 0), most_break_even_seconds) / alone->seconds));
}

static void choose_team(rs_race *teams, rs_entry *entry) {
    rs_runner *alone = &teams->runners[0];
    const rs_runner_state state = alone->state;
    alone->state = RS_RUNNER_SKIPPED;
    const rs_runner *team = rs_race_winner(teams);
    alone->state = state;
    if (!team)
        return;
    entry->threads = team->choice.threads;
    if (alone->state == RS_RUNNER_TIMED)
        entry->team_from = break_even_size(rs_problem_size(&entry->problem), alone, team);
}

static regsum_status contest_once(rs_track *track, double deadline, rs_ranking *ranking) {
    const rs_tuner *tuner = track->tuner;
    const double variants_deadline = deadline - 0.3 * (deadline - tuner->clock());
    *ranking = (rs_ranking){.timed = track->problem};
    enter_variants(&ranking->variants, track);
    const rs_runner *winner = NULL;
    regsum_status status = qualify_variants(&ranking->variants, track, variants_deadline);
    if (status == REGSUM_OK)
        status = rs_race_run(&ranking->variants, track, variants_deadline);
    if (status == REGSUM_OK)
        status = confirm_winner(&ranking->variants, track, &winner);
    if (status != REGSUM_OK)
        return status;

    rs_entry *entry = &ranking->winner;
    *entry = (rs_entry){RS_ENTRY_PROBLEM, rs_problem_scaled(&track->problem),
                        winner->choice.variant, .threads = 1};
    rs_standings standings;
    rs_race_standings(&ranking->variants, &standings);
    entry->undecided = standings.outcome == RS_OUTCOME_NOISY;
    if (winner->seconds < least_team_seconds || entry->variant->method->is_reference)
        return REGSUM_OK;
    if (tuner->threads > 1) {
        status = race_teams(&ranking->teams, track, winner, deadline);
        choose_team(&ranking->teams, entry);
    }
    /* A run that was held to fewer threads than the machine has cannot tell that more would not
     * pay. */
    if (entry->threads == tuner->threads && tuner->threads < rs_allowed_cpus())
        entry->threads = 0;
    return status;
}

/* A winner that then goes wrong on another team is barred, and the contest is held again. */
regsum_status rs_contest(rs_track *track, double deadline, rs_ranking *ranking) {
    regsum_status status;
    do
        status = contest_once(track, deadline, ranking);
    while (status == REGSUM_OK && *rs_tuner_barred(track->tuner, ranking->winner.variant));
    return status;
}
