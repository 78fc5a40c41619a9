/* Reading, merging and writing the profile's file. */
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "choice/profile/contents.h"
#include "support/test.h"

static const char path[] = "profile_file.profile";
static const rs_identity sample_machine = {"Sample CPU", "portable", 4};
static char *sample;
static size_t sample_length;

static int start_afresh(void **state) {
    (void)state;
    unlink(path);
    return 0;
}

static void put_profile(const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static rs_entry entry_of(rs_entry_kind kind, size_t count, const char *variant) {
    return (rs_entry){kind,
                      {{.kernel = {3, 4, 0.0125}}, 0, count, count, .self = true, .extent = 1},
                      rs_variant_find(variant),
                      .threads = 1};
}

static void save(rs_entry_kind kind, size_t count, const char *variant, bool whole_machine) {
    const rs_entry entry = entry_of(kind, count, variant);
    assert_ok(rs_profile_save(&entry, 1, whole_machine));
}

static size_t saved_count(void) {
    rs_profile *profile = rs_profile_load();
    const size_t count = rs_profile_count(profile);
    rs_profile_free(profile);
    return count;
}

static void assert_set_aside(const char *text, size_t length, const rs_identity *machine,
                             const char *reason) {
    rs_profile *profile = rs_profile_parse(text, length, machine);
    assert_int_equal(rs_profile_count(profile), 0);
    if (!strstr(rs_profile_fault(profile), reason))
        fail_msg("\"%s\" does not say \"%s\"", rs_profile_fault(profile), reason);
    rs_profile_free(profile);
}

static void the_version_1_sample_opens(void **state) {
    (void)state;
    rs_profile *profile = rs_profile_parse(sample, sample_length, &sample_machine);
    assert_int_equal(rs_profile_count(profile), 3);
    const rs_entry *entry = &profile->entries[1];
    assert_string_equal(entry->variant->name, "portable-tiles");
    assert_true(entry->problem.physics.kernel.eps == 0.0079 && entry->problem.tolerance == 1e-6);
    assert_true(entry->problem.sources == 16 && entry->problem.targets == 8192);
    assert_true(entry->threads == 2 && profile->entries[0].team_from == 200);
    rs_profile_free(profile);
}

static void a_profile_cut_anywhere_is_set_aside(void **state) {
    (void)state;
    assert_set_aside(sample, 0, &sample_machine, "is empty");
    for (size_t length = 1; length < sample_length; length++)
        assert_set_aside(sample, length, &sample_machine, "is cut short");
}

static void each_part_of_the_key_tells_machines_apart(void **state) {
    (void)state;
    static const rs_identity others[] = {{"Sample CPU 2", "portable", 4},
                                         {"Sample CPU", "portable avx2", 4},
                                         {"Sample CPU", "portable", 2}};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_set_aside(sample, sample_length, &others[i], "from another machine");
}

static void one_bad_line_sets_the_whole_profile_aside(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"grid 3 4 0.01 0 64 self warp\033drive 1 0", "unknown variant, \"warp?drive\", at line 4"},
        {"grid 3 4 0.01 0 64 self portable-pairs-geometric 1 0", "this dimension"},
        {"grid 4 4 0.01 0 64 self reference 1 0", "damaged at line 4"},
        {"grid 3 4 nan 0 64 self reference 1 0", "damaged at line 4"},
        {"grid 3 4 0,01 0 64 self reference 1 0", "damaged at line 4"},
        {"grid 3 4 0.01 0 -64 self reference 1 0", "damaged at line 4"},
        {"grid 3 4 0.01 0 64 self reference 1", "damaged at line 4"},
        {"grid 3 4 0.01 0 64 self reference 1 0 0", "damaged at line 4"},
        {"rates 3 tree 1 2 3", "damaged at line 4"},
        {"rates 3 tree 1 1 1 1 1 1 1 1 1 1 1 1 1 -1", "damaged at line 4"},
        {"end\nmore", "follows its end"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char text[256];
        snprintf(text, sizeof text,
                 "regsum-profile 1\nmachine Sample CPU; portable; 4 cpus\n"
                 "grid 3 4 0.01 0 32 self reference 1 0\n%s\nend\n",
                 cases[i][0]);
        assert_set_aside(text, strlen(text), &sample_machine, cases[i][1]);
    }
    assert_set_aside("regsum-profile 4\nend\n", 21, &sample_machine, "has version 4");
    assert_set_aside("x,y,z\n", 6, &sample_machine, "is not a regsum profile");
}

static void saving_keeps_other_machines(void **state) {
    (void)state;
    put_profile(sample);
    save(RS_ENTRY_GRID, 100, "reference", true);
    save(RS_ENTRY_GRID, 200, "reference", true);
    assert_int_equal(saved_count(), 1);
    size_t length;
    char *text = rs_profile_read(path, &length);
    const size_t head = strlen("regsum-profile 1\n");
    assert_memory_equal(text + head, sample + head, sample_length - head - strlen("end\n"));
    free(text);
}

static void merging_replaces_like_with_like(void **state) {
    (void)state;
    save(RS_ENTRY_PROBLEM, 100, "reference", false);
    save(RS_ENTRY_GRID, 100, "reference", false);
    save(RS_ENTRY_GRID, 200, "reference", false);
    save(RS_ENTRY_PROBLEM, 100, "portable-tiles", false);
    assert_int_equal(saved_count(), 3);
    save(RS_ENTRY_GRID, 300, "reference", true);
    rs_profile *profile = rs_profile_load();
    assert_int_equal(rs_profile_count(profile), 2);
    assert_string_equal(profile->entries[0].variant->name, "portable-tiles");
    rs_profile_free(profile);
}

static void what_cannot_be_merged_is_kept_beside(void **state) {
    (void)state;
    put_profile("regsum-profile 4\n");
    save(RS_ENTRY_GRID, 100, "reference", false);
    assert_int_equal(saved_count(), 1);
    size_t length;
    char *text = rs_profile_read("profile_file.profile.old", &length);
    assert_memory_equal(text, "regsum-profile 4\n", 17);
    free(text);
    unlink("profile_file.profile.old");
}

static void writers_at_once_lose_nothing(void **state) {
    (void)state;
    enum { WRITERS = 4, SAVES = 10 };
    for (size_t writer = 0; writer < WRITERS; writer++) {
        if (fork() != 0)
            continue;
        for (size_t i = 1; i <= SAVES; i++) {
            const rs_entry entry = entry_of(RS_ENTRY_PROBLEM, writer * SAVES + i, "reference");
            if (rs_profile_save(&entry, 1, false) != REGSUM_OK || saved_count() < i)
                _exit(1);
        }
        _exit(0);
    }
    for (int status; wait(&status) > 0;)
        assert_int_equal(status, 0);
    assert_int_equal(saved_count(), WRITERS * SAVES);
}

static void the_callers_locale_makes_no_difference(void **state) {
    (void)state;
    setenv("LOCPATH", LOCALES, 1);
    if (!setlocale(LC_NUMERIC, "comma"))
        skip();
    rs_entry entry = entry_of(RS_ENTRY_GRID, 100, "reference");
    entry.problem.tolerance = 0.1 + 0.2;
    assert_ok(rs_profile_save(&entry, 1, false));
    assert_int_equal(saved_count(), 1);
    assert_string_equal(localeconv()->decimal_point, ",");
    setlocale(LC_NUMERIC, "C");
    rs_profile *profile = rs_profile_load();
    assert_int_equal(rs_profile_count(profile), 1);
    assert_true(profile->entries[0].problem.physics.kernel.eps == 0.0125);
    assert_true(profile->entries[0].problem.tolerance == entry.problem.tolerance);
    rs_profile_free(profile);
}

int main(void) {
    setenv("REGSUM_PROFILE", path, 1);
    sample = rs_profile_read(FIXTURES "/version-1.profile", &sample_length);
    if (!sample)
        return 1;
    sample[sample_length] = '\0';
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_version_1_sample_opens),
        cmocka_unit_test(a_profile_cut_anywhere_is_set_aside),
        cmocka_unit_test(each_part_of_the_key_tells_machines_apart),
        cmocka_unit_test(one_bad_line_sets_the_whole_profile_aside),
        cmocka_unit_test_setup(saving_keeps_other_machines, start_afresh),
        cmocka_unit_test_setup(merging_replaces_like_with_like, start_afresh),
        cmocka_unit_test_setup(what_cannot_be_merged_is_kept_beside, start_afresh),
        cmocka_unit_test_setup(writers_at_once_lose_nothing, start_afresh),
        cmocka_unit_test_setup(the_callers_locale_makes_no_difference, start_afresh),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    free(sample);
    return failures;
}
