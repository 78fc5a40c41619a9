#include <stdlib.h>
#include <string.h>

#include "io/reader.h"
#include "support/test.h"

static io_error error;

static double *parse(const char *text, size_t count) {
    FILE *stream = fmemopen((void *)text, strlen(text), "r");
    assert_non_null(stream);
    double *weights = io_weights_parse(stream, "w", count, &error);
    fclose(stream);
    return weights;
}

static void every_spelling_gives_the_same_matrix(void **state) {
    (void)state;
    static const char *const files[] = {
        "2,1.5\n-3,0\n",
        "# weights\n 2.0D0  1.5\r\n-3 0",
        "2;1,5\n-3;0\n",
        "2\n2 1.5\n-3 0\n",
        "Sun,Earth\n2,1.5\n-3,0\n",
        "0,1\n2.0,1.5\n-3.0,0.0\n",
        ",0,1\n0,2,1.5\n1,-3,0\n",
        "\tSun\tEarth\nSun\t2\t1.5\nEarth\t-3\t0\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        double *weights = parse(files[i], 2);
        if (!weights)
            fail_msg("%s\nfor\n%s", error.message, files[i]);
        assert_memory_equal(weights, ((double[]){2, 1.5, -3, 0}), 4 * sizeof *weights);
        free(weights);
    }
}

static void a_matrix_of_another_shape_is_refused(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"0,1\n", "line 1: the matrix ends after 1 rows"},
        {"0,1\n1,0\n2,2\n", "line 3: more rows than the 2 particles"},
        {"0,1,2\n1,0,2\n", "line 1: a long row"},
        {"0,1\n1\n", "line 2: a short row"},
        {"0,inf\n1,0\n", "line 1: 'inf' in column 2"},
        {"0,1\n1e200,0\n", "line 2: 1e+200 is beyond"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_null(parse(files[i][0], 2));
        if (!strstr(error.message, files[i][1]))
            fail_msg("\"%s\" lacks \"%s\"", error.message, files[i][1]);
    }
    assert_null(parse("0\n", IO_MAX_WEIGHTED + 1));
    assert_non_null(strstr(error.message, "65536 particles"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_matrix),
        cmocka_unit_test(a_matrix_of_another_shape_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
