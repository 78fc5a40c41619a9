/* Rates in a profile: by name, by version 2's positions, and when one is missing. */
#include <stdlib.h>
#include <string.h>

#include "choice/choice.h"
#include "choice/profile/contents.h"
#include "support/test.h"

static const rs_identity machine = {"A", "b", 8};

static rs_profile *profile_of(int version, const char *entries) {
    char text[4096];
    const int length = snprintf(
        text, sizeof text, "regsum-profile %d\nmachine A; b; 8 cpus\n%send\n", version, entries);
    return rs_profile_parse(text, (size_t)length, &machine);
}

/* The text that saving the profile's entries would write, to be freed. */
static char *text_of(const rs_profile *profile) {
    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    assert_true(rs_profile_print(file, &machine, profile->entries, profile->count,
                                 &(rs_profile){.intact = false}, ""));
    fclose(file);
    return text;
}

static void every_rate_reads_back_as_it_was_written(void **state) {
    (void)state;
    rs_profile *written = profile_of(3, "rates 2 tree call=1\n");
    for (int kind = 0; kind < RS_WORK_KINDS; kind++) {
        written->entries[0].rates.of[kind] = (101 + kind) * 1e9; /* as long as a rate can be */
        written->entries[0].unmeasured[kind] = false;
    }
    char *text = text_of(written);
    rs_profile *read = rs_profile_parse(text, strlen(text), &machine);
    assert_int_equal(rs_profile_count(read), 1);
    assert_memory_equal(&read->entries[0].rates, &written->entries[0].rates, sizeof(rs_rates));
    rs_profile_free(read);
    rs_profile_free(written);
    free(text);
}

/* A file of version 3 holds such lines too, for machines that have not been tuned since. */
static void the_bare_numbers_of_version_2_get_their_names(void **state) {
    (void)state;
    for (int version = 2; version <= 3; version++) {
        rs_profile *profile =
            profile_of(version, "rates 3 tree 1 2 3 4 5 6 7 8 9 10 11 12 13 14\n");
        char *text = text_of(profile);
        assert_non_null(strstr(text, "regsum-profile 3\n"));
        assert_non_null(strstr(text, " call=1 particle=2 sort=3 tile-pair=4 pair=5 float-pair=6"
                                     " reaction=7 guard=8 series=9 term=10 loop=11 coefficient=12"
                                     " translation=13 team=14\n"));
        assert_true(profile->entries[0].rates.of[RS_WORK_PAIR] == 5);
        assert_true(profile->entries[0].rates.of[RS_WORK_TEAM] == 14);
        rs_profile_free(profile);
        free(text);
    }
}

static void a_missing_rate_is_the_built_in_one_scaled_like_the_others(void **state) {
    (void)state;
    const rs_variant *tree = rs_variant_find("tree");
    const rs_rates built_in = rs_usual_rates(tree, 3);
    char line[256];
    snprintf(line, sizeof line, "rates 3 tree team=%.17g guard=0 pair=%.17g call=%.17g\n",
             1024 * built_in.of[RS_WORK_TEAM], 4 * built_in.of[RS_WORK_PAIR],
             2 * built_in.of[RS_WORK_CALL]);
    rs_profile *profile = profile_of(3, line);
    const rs_rates *rates = rs_profile_rates(profile, tree, 3);
    assert_non_null(rates);
    double ratios[RS_WORK_KINDS];
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        ratios[kind] = 4;
    ratios[RS_WORK_TEAM] = 1024;
    ratios[RS_WORK_GUARD] = 0;
    ratios[RS_WORK_CALL] = 2;
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        assert_true(rates->of[kind] == ratios[kind] * built_in.of[kind]);

    char *text = text_of(profile); /* which does not pass an estimate off as measured */
    assert_non_null(strstr(text, " guard=0"));
    assert_null(strstr(text, " sort="));
    free(text);
    rs_profile_free(profile);
}

static void rates_of_either_version_steer_auto(void **state) {
    (void)state;
    static const struct {
        int version;
        const char *entries, *winner;
    } cases[] = {
        {2,
         "rates 3 portable-pairs 1 1 1 1 1 1 1 1 1 1 1 1 1 1\n"
         "rates 3 portable-tiles 1 1 1 1 99 1 1 1 1 1 1 1 1 1\n",
         "portable-pairs"},
        {2,
         "rates 3 portable-pairs 1 1 1 1 99 1 1 1 1 1 1 1 1 1\n"
         "rates 3 portable-tiles 1 1 1 1 1 1 1 1 1 1 1 1 1 1\n",
         "portable-tiles"},
        {3, "rates 3 portable-pairs pair=1\nrates 3 portable-tiles pair=99\n", "portable-pairs"},
        {3, "rates 3 portable-pairs pair=99\nrates 3 portable-tiles pair=1\n", "portable-tiles"},
    };
    const rs_problem problem = {{.kernel = {3, 4, 0.01}}, 0, 5000, 5000, .self = true, .extent = 1};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        rs_profile *profile = profile_of(cases[i].version, cases[i].entries);
        const rs_decision decision = rs_decide(profile, &problem, NULL);
        assert_true(decision.by_profile);
        assert_string_equal(decision.choice.variant->name, cases[i].winner);
        rs_profile_free(profile);
    }
}

static const char *choice_for(const rs_profile *profile, rs_problem problem) {
    return rs_decide(profile, &problem, NULL).choice.variant->name;
}

/* By the rates, tiles takes about 1.3 times as long as pairs at every size. */
static void a_race_corrects_the_rates_near_it_and_nowhere_else(void **state) {
    (void)state;
    rs_profile *profile = profile_of(3, "rates 3 portable-pairs 0 0 0 0 1 0 0 0 0 0 0 0 0 1e9\n"
                                        "rates 3 portable-tiles 0 0 0 0 1.3 0 0 0 0 0 0 0 0 1e9\n"
                                        "race 3 10 0.01 0 600 self pairs=1.2 tiles=0.6 later=3\n");
    const rs_problem near = {{.kernel = {3, 9, 0.022}}, 0, 700, 700, .self = true, .extent = 2};
    assert_string_equal(choice_for(profile, near), "portable-tiles");
    rs_problem larger = near, lower = near, screened = near;
    larger.sources = larger.targets = 5000;
    lower.physics.kernel.order = 0;
    screened.physics.screening = 1;
    assert_string_equal(choice_for(profile, larger), "portable-pairs");
    assert_string_equal(choice_for(profile, lower), "portable-pairs");
    assert_true(rs_profile_correction(profile, &screened, rs_variant_find("portable-tiles")->method,
                                      rs_variant_find("portable-pairs")->method) == 1);
    char *text = text_of(profile);
    assert_non_null(strstr(text, " self  pairs=1.2 tiles=0.6\n"));
    free(text);
    rs_profile_free(profile);
}

static void a_tuned_problem_steers_only_its_own_kind(void **state) {
    (void)state;
    static const char *const settings[] = {"",
                                           " box-x=1 box-y=1 box-z=1",
                                           " box-x=1 box-y=1",
                                           " screening=4",
                                           " screening=40",
                                           " widths=3",
                                           " hessian=1",
                                           " screening=4 hessian=1 undecided=1"};
    enum { KINDS = sizeof settings / sizeof *settings };
    const rs_problem plain = {{.kernel = {3, 4, 0.02}}, 0, 200, 200, .self = true, .extent = 2};
    rs_problem problems[KINDS];
    for (size_t i = 0; i < KINDS; i++)
        problems[i] = plain;
    problems[1].physics = (rs_physics){plain.physics.kernel, 0, {2, 2, 2}};
    problems[2].physics = (rs_physics){plain.physics.kernel, 0, {2, 2, 0}};
    problems[3].physics.screening = problems[7].physics.screening = 2;
    problems[4].physics.screening = 20;
    problems[5].widths = true;
    problems[5].width_classes = 3;
    problems[5].widest = 0.02;
    problems[6].hessian = problems[7].hessian = true;
    for (size_t tuned = 0; tuned < KINDS; tuned++) {
        char line[128];
        snprintf(line, sizeof line, "problem 3 4 0.01 0 200 self reference 1 0%s\n",
                 settings[tuned]);
        rs_profile *profile = profile_of(3, line);
        for (size_t asked = 0; asked < KINDS; asked++)
            assert_int_equal(rs_decide(profile, &problems[asked], NULL).entry != NULL,
                             asked == tuned);
        char *text = text_of(profile);
        assert_non_null(strstr(text, line + strlen("problem 3 4 0.01 0 200 self reference 1")));
        free(text);
        rs_profile_free(profile);
    }
}

static void a_bad_setting_or_misfit_sets_the_profile_aside(void **state) {
    (void)state;
    static const char *const lines[] = {"problem 2 4 0.01 0 200 self tree 1 0 box-z=1\n",
                                        "problem 2 4 0.01 0 200 self tree 1 0 spin=1\n",
                                        "problem 2 4 0.01 0 200 self tree 1 0 hessian\n",
                                        "race 2 4 0.01 0 200 self pairs=0\n",
                                        "race 2 4 0.01 0 200 self pairs\n"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        rs_profile *profile = profile_of(3, lines[i]);
        assert_string_equal(rs_profile_fault(profile), "is damaged at line 3");
        rs_profile_free(profile);
    }
}

static void a_later_builds_kind_of_work_is_passed_over(void **state) {
    (void)state;
    rs_profile *profile = profile_of(3, "rates 3 tree yet-to-come=7 pair=2\n");
    assert_int_equal(rs_profile_count(profile), 1);
    assert_true(profile->entries[0].rates.of[RS_WORK_PAIR] == 2);
    rs_profile_free(profile);
}

static void a_bad_rate_sets_the_profile_aside(void **state) {
    (void)state;
    static const char *const rates[] = {
        "",          "pair=",         "pair= 1",       "pair=-1",
        "pair=nan",  "pair=1=2",      "pair=1 2",      "1 pair=2",
        "=1 pair=1", "pair=1 pair=1", "yet-to-come=1", "pair=1 yet-to-come=x",
    };
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        char line[64];
        snprintf(line, sizeof line, "rates 3 tree %s\n", rates[i]);
        rs_profile *profile = profile_of(3, line);
        assert_string_equal(rs_profile_fault(profile), "is damaged at line 3");
        rs_profile_free(profile);
    }
}

static void the_shortest_lines_all_find_room(void **state) {
    (void)state;
    static const char line[] = "rates 3 tree pair=1\n";
    enum { LINES = 150, LENGTH = sizeof line - 1 };
    char lines[LINES * LENGTH + 1];
    for (size_t i = 0; i < LINES; i++)
        memcpy(lines + i * LENGTH, line, sizeof line);
    rs_profile *profile = profile_of(3, lines);
    assert_int_equal(rs_profile_count(profile), LINES);
    rs_profile_free(profile);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_rate_reads_back_as_it_was_written),
        cmocka_unit_test(the_bare_numbers_of_version_2_get_their_names),
        cmocka_unit_test(a_missing_rate_is_the_built_in_one_scaled_like_the_others),
        cmocka_unit_test(rates_of_either_version_steer_auto),
        cmocka_unit_test(a_race_corrects_the_rates_near_it_and_nowhere_else),
        cmocka_unit_test(a_tuned_problem_steers_only_its_own_kind),
        cmocka_unit_test(a_bad_setting_or_misfit_sets_the_profile_aside),
        cmocka_unit_test(a_later_builds_kind_of_work_is_passed_over),
        cmocka_unit_test(a_bad_rate_sets_the_profile_aside),
        cmocka_unit_test(the_shortest_lines_all_find_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
