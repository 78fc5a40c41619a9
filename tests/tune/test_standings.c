/* The rule for who is fastest, on made-up timings whose truth is known. */
#include <math.h>

#include "support/test.h"
#include "tune/lineup.h"
#include "tune/standings.h"
#include "validate/cloud.h"

enum { RACES = 400, MOST_ENTRANTS = 6 };

typedef struct {
    double jitter; /* every timing varies by up to this share */
    double spell;  /* the chance that the machine changes speed, by up to 30%, before a timing */
    double stall;  /* that a timing loses 4 ms to another process */
    double luck;   /* that it is 25% short */
} machine;

static const machine quiet = {0.01, 0, 0, 0}, shared = {0.04, 0.15, 0.02, 0.03},
                     busy = {0.04, 0.15, 0.15, 0.03}, hopeless = {0.9, 1, 0.5, 0.2};

typedef struct {
    rs_standings standings;
    size_t rounds[MOST_ENTRANTS];
} result;

static result race(const machine *on, const double *truth, size_t count, uint64_t *state) {
    static double seconds[MOST_ENTRANTS][RS_MOST_ROUNDS];
    rs_laps laps[MOST_ENTRANTS] = {0};
    result done = {0};
    double slowness = 1;
    for (size_t round = 0, ran = 1; ran && round < RS_MOST_ROUNDS; round++) {
        ran = 0;
        for (size_t i = 0; i < count; i++) {
            if (round > 0 && !done.standings.racing[i])
                continue;
            if (rs_random_unit(state) < on->spell)
                slowness = 1 + 0.3 * rs_random_unit(state);
            double lap = truth[i] * slowness * (1 + on->jitter * (2 * rs_random_unit(state) - 1));
            lap *= rs_random_unit(state) < on->luck ? 0.75 : 1;
            lap += rs_random_unit(state) < on->stall ? 0.004 : 0;
            assert_int_equal(done.rounds[i], round);
            seconds[i][done.rounds[i]++] = lap;
            laps[i] = (rs_laps){seconds[i], done.rounds[i]};
            ran++;
        }
        done.standings = rs_standings_of(laps, count);
    }
    return done;
}

static const machine *const machines[] = {&quiet, &shared, &busy};

static void a_variant_ties_with_itself(void **unused) {
    (void)unused;
    uint64_t state = 1;
    for (size_t m = 0; m < 3; m++) {
        int ties = 0, first = 0;
        for (int i = 0; i < RACES; i++) {
            const rs_standings s = race(machines[m], (double[]){1e-3, 1e-3}, 2, &state).standings;
            ties += s.outcome == RS_OUTCOME_TIE && s.fastest[0] && s.fastest[1];
            first += s.recommended == 0;
        }
        assert_in_range(ties, 0.97 * RACES, RACES);
        assert_in_range(first, 0.95 * RACES, RACES);
    }
}

static void a_lead_of_a_tenth_is_found_and_its_interval_holds_it(void **unused) {
    (void)unused;
    uint64_t state = 2;
    for (size_t m = 0; m < 3; m++) {
        int found = 0, held = 0;
        for (int i = 0; i < RACES; i++) {
            const rs_standings s = race(machines[m], (double[]){1.1e-3, 1e-3}, 2, &state).standings;
            found += s.outcome == RS_OUTCOME_LEAD && s.recommended == 1 && !s.fastest[0];
            held += s.lead.low <= 1.1 && 1.1 <= s.lead.high;
        }
        assert_in_range(found, 0.97 * RACES, RACES);
        assert_in_range(held, 0.95 * RACES, RACES);
    }
}

static void two_races_of_a_close_field_share_a_winner(void **unused) {
    (void)unused;
    const double truth[] = {1.05e-3, 1.02e-3, 1e-3, 1.03e-3, 1.08e-3, 1.3e-3};
    uint64_t state = 3;
    int agreed = 0;
    for (int i = 0; i < RACES / 4; i++) {
        const rs_standings a = race(&busy, truth, 6, &state).standings;
        const rs_standings b = race(&shared, truth, 6, &state).standings;
        bool common = false;
        for (size_t k = 0; k < 6; k++)
            common = common || (a.fastest[k] && b.fastest[k]);
        agreed += common;
        assert_false(a.fastest[5] || b.fastest[5]);
    }
    assert_in_range(agreed, 0.98 * RACES / 4, RACES / 4);
}

static void rounds_go_to_the_close_race(void **unused) {
    (void)unused;
    uint64_t state = 4;
    const result brief = race(&quiet, (double[]){5e-3, 1e-3, 1.01e-3}, 3, &state);
    assert_int_equal(brief.rounds[0], 4);
    assert_int_equal(brief.rounds[1], 9);
    assert_int_equal(brief.standings.runner_up, 2);
    const result slow = race(&quiet, (double[]){5, 1, 1.5}, 3, &state);
    assert_int_equal(slow.rounds[0], 1);
    assert_int_equal(slow.standings.outcome, RS_OUTCOME_LEAD);
    assert_at_most(fabs(slow.standings.lead.ratio - 1.5), 0.03);
}

static void too_much_noise_or_too_few_rounds_decide_nothing(void **unused) {
    (void)unused;
    uint64_t state = 5;
    int undecided = 0;
    for (int i = 0; i < RACES / 4; i++)
        undecided += race(&hopeless, (double[]){1e-3, 1e-3}, 2, &state).standings.outcome ==
                     RS_OUTCOME_NOISY;
    assert_in_range(undecided, 0.9 * RACES / 4, RACES / 4);
    const rs_laps stalled[] = {{(double[]){5e-3, 5e-3}, 2}, {(double[]){1e-3, 1e-3}, 2}};
    assert_int_equal(rs_standings_of(stalled, 2).outcome, RS_OUTCOME_NOISY);
    assert_int_equal(rs_standings_of(stalled, 1).outcome, RS_OUTCOME_ALONE);
}

static void wins_in_a_circle_leave_a_winner(void **unused) {
    (void)unused;
    double seconds[3][99];
    rs_laps laps[3];
    for (size_t i = 0; i < 3; i++) {
        for (size_t round = 0; round < 99; round++)
            seconds[i][round] = (double)(1 + (i + round) % 3);
        laps[i] = (rs_laps){seconds[i], 99};
    }
    assert_true(rs_lead_over(laps[0], laps[1]).low > 1 && rs_lead_over(laps[1], laps[2]).low > 1 &&
                rs_lead_over(laps[2], laps[0]).low > 1);
    const rs_standings standings = rs_standings_of(laps, 3);
    assert_true(standings.fastest[standings.recommended]);
}

/* With 20 rounds the sign test sets 3 aside: P(at most 3 of 20) is 0.0013, and of 4 it is 0.0059.
 */
static void the_interval_is_the_sign_tests(void **unused) {
    (void)unused;
    double ones[20], rising[20];
    for (int i = 0; i < 20; i++) {
        ones[i] = 1;
        rising[i] = 1 + i * 7 % 20;
    }
    const rs_lead lead = rs_lead_over((rs_laps){ones, 20}, (rs_laps){rising, 20});
    assert_true(lead.low == 4 && lead.high == 17 && lead.ratio == sqrt(10 * 11));
}

static size_t line_up(rs_problem problem, const char *first, const char *second,
                      const char *expected) {
    const rs_variant *variants[] = {rs_variant_find(first), rs_variant_find(second)};
    const size_t count = rs_line_up(&problem, variants, 2);
    assert_string_equal(variants[0]->name, expected);
    return count;
}

static void the_same_work_is_entered_once(void **unused) {
    (void)unused;
    rs_problem problem = {
        .physics.kernel = {2, 0, 0.5}, .sources = 1000, .targets = 1000, .self = true, .extent = 2};
    const char *pairs = "portable-pairs";
    assert_int_equal(line_up(problem, "portable-pairs-geometric", pairs, pairs), 1);
    assert_int_equal(line_up(problem, "reference", pairs, pairs), 2);
    problem.physics.kernel.order = 4;
    assert_int_equal(line_up(problem, "portable-pairs-geometric", pairs, pairs), 2);
    problem.self = false;
    problem.targets = 5;
    assert_int_equal(line_up(problem, "portable-tiles", pairs, pairs), 1);
    const char *widest = rs_variant_widest("pairs", RS_RADIAL_DIVIDE, 2)->name;
    assert_int_equal(line_up(problem, "tree", widest, widest), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_variant_ties_with_itself),
        cmocka_unit_test(a_lead_of_a_tenth_is_found_and_its_interval_holds_it),
        cmocka_unit_test(two_races_of_a_close_field_share_a_winner),
        cmocka_unit_test(rounds_go_to_the_close_race),
        cmocka_unit_test(too_much_noise_or_too_few_rounds_decide_nothing),
        cmocka_unit_test(wins_in_a_circle_leave_a_winner),
        cmocka_unit_test(the_interval_is_the_sign_tests),
        cmocka_unit_test(the_same_work_is_entered_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
