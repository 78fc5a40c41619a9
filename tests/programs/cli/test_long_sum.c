/* The hint that follows a long sum. The sum moves its own start back, so no time need pass. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plan/plan.h"
#include "programs/cli/progress.h"
#include "programs/regsum/sum.h"
#include "support/test.h"

static regsum_status take_seconds(void *seconds, regsum_plan *plan, const rs_request *request) {
    (void)request;
    cli_progress *progress = plan->progress_context;
    progress->started -= *(double *)seconds;
    return REGSUM_OK;
}

static bool hints(double seconds, char *tolerance) {
    char file[] = "/tmp/regsum-sum-XXXXXX", said[1024] = "";
    const int input = mkstemp(file), terminal = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(write(input, "x\n0\n", 4) == 4 && grantpt(terminal) == 0 &&
                unlockpt(terminal) == 0);
    const int screen = open(ptsname(terminal), O_RDWR | O_NOCTTY), old = dup(STDERR_FILENO);
    char *words[] = {"sum", file, "--dim=1", "--output=/dev/null", tolerance};
    dup2(screen, STDERR_FILENO);
    const int code = cli_sum_with(5, words, take_seconds, &seconds);
    fputs("END", stderr);
    dup2(old, STDERR_FILENO);
    for (size_t length = 0; !strstr(said, "END"); length = strlen(said))
        assert_true(read(terminal, said + length, sizeof said - 1 - length) > 0);
    for (int *each = (int[]){input, terminal, screen, old, -1}; *each >= 0; each++)
        close(*each);
    unlink(file);
    assert_int_equal(code, 0);
    char hint[64];
    snprintf(hint, sizeof hint, "regsum tune %s --rms E", file);
    return strstr(said, hint);
}

static void only_a_long_sum_at_full_accuracy_mentions_tune(void **state) {
    (void)state;
    assert_true(hints(11, "--tol=0"));
    assert_false(hints(11, "--tol=1e-6"));
    assert_false(hints(-3600, "--tol=0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_long_sum_at_full_accuracy_mentions_tune)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
