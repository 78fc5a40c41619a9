/* What a profile makes `auto` choose. */
#include <stdio.h>

#include "choice/choice.h"
#include "support/test.h"

static rs_profile *profile_of(const char *entries) {
    char text[2048];
    const int length =
        snprintf(text, sizeof text, "regsum-profile 1\nmachine A; b; 8 cpus\n%send\n", entries);
    rs_profile *profile = rs_profile_parse(text, (size_t)length, &(rs_identity){"A", "b", 8});
    assert_string_equal(rs_profile_fault(profile), "");
    return profile;
}

static rs_problem self_sum(size_t count, int order, double eps, double tolerance) {
    return (rs_problem){
        {.kernel = {3, order, eps}}, tolerance, count, count, .self = true, .extent = 1};
}

static const char *chosen(const rs_profile *profile, rs_problem problem) {
    const rs_decision decision = rs_decide(profile, &problem, NULL);
    return decision.by_profile ? decision.choice.variant->name : "none";
}

static int threads_at(const rs_profile *profile, size_t count) {
    const rs_problem problem = self_sum(count, 0, 0, 0);
    const rs_decision decision = rs_decide(profile, &problem, NULL);
    assert_true(decision.by_profile);
    return decision.choice.threads;
}

static void the_nearest_size_wins_and_far_ones_say_nothing(void **state) {
    (void)state;
    rs_profile *profile = profile_of("grid 3 4 0.01 0 256 self portable-pairs 1 0\n"
                                     "grid 3 4 0.01 0 8192 self portable-tiles 1 0\n");
    assert_string_equal(chosen(profile, self_sum(1000, 4, 0.01, 0)), "portable-pairs");
    assert_string_equal(chosen(profile, self_sum(2000, 5, 0.01, 0)), "portable-tiles");
    assert_string_equal(chosen(profile, self_sum(10000000, 4, 0.01, 0)), "none");
    assert_string_equal(chosen(profile, self_sum(20, 4, 0.01, 0)), "none");
    assert_string_equal(chosen(profile, self_sum(256, 64, 0.01, 0)), "none");
    assert_string_equal(chosen(profile, self_sum(0, 4, 0.01, 0)), "none");
    rs_problem other = self_sum(256, 4, 0.01, 0);
    other.self = false;
    assert_string_equal(chosen(profile, other), "none");
    other.self = true;
    other.physics.kernel.dim = 2;
    assert_string_equal(chosen(profile, other), "none");
    rs_profile_free(profile);
}

static void eps_counts_against_the_clouds_size(void **state) {
    (void)state;
    rs_profile *profile = profile_of("grid 3 10 0.005 0 4096 self portable-tiles 1 0\n"
                                     "grid 3 10 0.3 0 4096 self portable-pairs 1 0\n");
    rs_problem problem = self_sum(4096, 10, 1e17, 0);
    problem.extent = 1e20;
    assert_string_equal(chosen(profile, problem), "portable-tiles");
    problem.extent = 1e17;
    assert_string_equal(chosen(profile, problem), "portable-pairs");
    problem.extent = 0;
    assert_string_equal(chosen(profile, problem), "portable-pairs");
    rs_profile_free(profile);
}

static void an_entry_serves_no_tighter_tolerance(void **state) {
    (void)state;
    rs_profile *profile = profile_of("problem 3 4 0.01 1e-4 5000 self tree 1 0\n"
                                     "grid 3 4 0.01 0 4096 self portable-pairs 1 0\n");
    assert_string_equal(chosen(profile, self_sum(5000, 4, 0.01, 1e-4)), "tree");
    assert_string_equal(chosen(profile, self_sum(5000, 4, 0.01, 2e-4)), "tree");
    assert_string_not_equal(chosen(profile, self_sum(5000, 4, 0.01, 0.99e-4)), "tree");
    assert_string_equal(chosen(profile, self_sum(5000, 4, 0.01, 0)), "portable-pairs");
    /* Nor does a race without float speak for a plan that allows it. */
    assert_string_equal(chosen(profile, self_sum(4096, 4, 0.01, 1e-6)), "none");
    rs_profile_free(profile);
}

static void a_crossover_gives_the_tree_all_larger_sums(void **state) {
    (void)state;
    rs_profile *profile = profile_of("grid 3 4 0.01 1e-6 512 self portable-tiles 1 0\n"
                                     "crossover 3 4 0.01 1e-6 600 self tree 0 0\n");
    assert_string_equal(chosen(profile, self_sum(599, 4, 0.01, 1e-6)), "portable-tiles");
    assert_string_equal(chosen(profile, self_sum(600, 4, 0.01, 1e-6)), "tree");
    assert_string_equal(chosen(profile, self_sum(100000000, 10, 0.2, 1e-3)), "tree");
    assert_string_equal(chosen(profile, self_sum(100000000, 4, 0.01, 0)), "none");
    rs_problem lopsided = self_sum(100000000, 4, 0.01, 1e-6);
    lopsided.self = false;
    assert_string_equal(chosen(profile, lopsided), "tree");
    lopsided.targets = 10;
    assert_string_equal(chosen(profile, lopsided), "none");
    rs_profile_free(profile);
}

static void no_old_win_of_a_direct_sum_keeps_the_tree_out(void **state) {
    (void)state;
    rs_profile *profile = profile_of("grid 3 4 0.01 0 8192 self portable-tiles 1 0\n"
                                     "problem 3 4 0.01 0 1000000 self portable-tiles 1 0\n");
    for (size_t count = 200000; count <= 5000000; count *= 5) {
        const rs_problem problem = self_sum(count, 4, 0.01, 0);
        assert_string_equal(rs_decide(profile, &problem, NULL).choice.variant->name, "tree");
        assert_string_equal(rs_default_choice(&problem).variant->name, "tree");
    }
    rs_profile_free(profile);
}

/* Sorting costs 20 ns a particle and a halving, and saves 1 ns on each pair that is far. */
static void rates_weigh_the_sort_against_the_far_tiles(void **state) {
    (void)state;
    rs_profile *profile = profile_of("rates 3 portable-pairs 0 0 0 0 1 0 0 0 1 0 0 0 0 1000\n"
                                     "rates 3 portable-tiles 0 0 20 0 1 0 0 0 1 0 0 0 0 1000\n");
    assert_string_equal(chosen(profile, self_sum(300, 10, 1e-3, 0)), "portable-pairs");
    assert_string_equal(chosen(profile, self_sum(5000, 10, 1e-3, 0)), "portable-tiles");
    assert_string_equal(chosen(profile, self_sum(5000, 10, 0.3, 0)), "portable-pairs");
    assert_string_equal(chosen(profile, self_sum(5000, 0, 1e-3, 0)), "portable-pairs");
    rs_problem clumped = self_sum(5000, 10, 1e-3, 0);
    clumped.clumping = 16;
    assert_string_equal(chosen(profile, clumped), "portable-pairs");
    assert_int_equal(threads_at(profile, 20), 1);
    assert_true(threads_at(profile, 1000) > 1);
    assert_true(threads_at(profile, 30000) >= 32);
    rs_profile_free(profile);
}

static void a_tuned_problem_overrules_the_grid_only_nearby(void **state) {
    (void)state;
    rs_profile *profile = profile_of("problem 3 0 0 0 1024 self reference 1 0\n"
                                     "grid 3 0 0 0 1024 self portable-pairs 1 0\n");
    assert_string_equal(chosen(profile, self_sum(1024, 0, 0, 0)), "reference");
    assert_string_equal(chosen(profile, self_sum(1100, 7, 0, 0)), "reference");
    assert_string_equal(chosen(profile, self_sum(3000, 0, 0, 0)), "portable-pairs");
    rs_profile_free(profile);
}

static void a_team_starts_at_its_measured_size(void **state) {
    (void)state;
    rs_profile *profile = profile_of("grid 3 0 0 0 512 self portable-pairs 3 400\n"
                                     "grid 3 0 0 0 8192 self portable-pairs 0 0\n");
    assert_int_equal(threads_at(profile, 399), 1);
    assert_int_equal(threads_at(profile, 400), 3);
    const rs_problem large = self_sum(8000, 0, 0, 0);
    assert_int_equal(threads_at(profile, 8000),
                     rs_decide(NULL, &large, rs_variant_find("portable-pairs")).choice.threads);
    rs_profile_free(profile);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nearest_size_wins_and_far_ones_say_nothing),
        cmocka_unit_test(eps_counts_against_the_clouds_size),
        cmocka_unit_test(an_entry_serves_no_tighter_tolerance),
        cmocka_unit_test(a_crossover_gives_the_tree_all_larger_sums),
        cmocka_unit_test(no_old_win_of_a_direct_sum_keeps_the_tree_out),
        cmocka_unit_test(rates_weigh_the_sort_against_the_far_tiles),
        cmocka_unit_test(a_tuned_problem_overrules_the_grid_only_nearby),
        cmocka_unit_test(a_team_starts_at_its_measured_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
