/* Particle files: every spelling of one table reads alike, and what is broken is refused. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "io/reader.h"
#include "io/streams/lines.h"
#include "support/test.h"

#define ROWS "1.5,-2,0.001,3\n4,5.25,6,7\n"
#define SPACED_ROWS "1.5 -2 0.001 3\n4 5.25 6 7\n"
#define CLEAN "x,y,z,m\n" ROWS

static io_error error;

static bool parse(const char *text, size_t size, int dim, const char *columns,
                  io_particles *particles) {
    FILE *stream = fmemopen((void *)text, size, "r");
    assert_non_null(stream);
    const bool good = io_particles_parse(stream, "f", (io_layout){.dim = dim, .columns = columns},
                                         particles, &error);
    fclose(stream);
    return good;
}

static void assert_reads_as_clean(const char *text, size_t size, const char *columns) {
    static const double x[] = {1.5, -2, 0.001, 4, 5.25, 6}, m[] = {3, 7}, v[6] = {0};
    io_particles read;
    if (!parse(text, size, 3, columns, &read))
        fail_msg("%s\nfor\n%.200s", error.message, text);
    if (read.count != 2)
        fail_msg("%zu rows for\n%.200s", read.count, text);
    assert_memory_equal(read.x, x, sizeof x);
    assert_memory_equal(read.v, v, sizeof v);
    assert_memory_equal(read.m, m, sizeof m);
    assert_memory_equal(read.q, m, sizeof m);
    io_particles_free(&read);
}

static void assert_refused(const char *text, size_t size, int dim, const char *columns,
                           const char *cause) {
    io_particles read;
    if (parse(text, size, dim, columns, &read))
        fail_msg("accepted\n%.200s", text);
    if (!strstr(error.message, cause))
        fail_msg("\"%s\" lacks \"%s\", for\n%.200s", error.message, cause, text);
    assert_int_equal(read.count, 0);
    assert_null(read.x);
}

static void files_with_headers_read_like_the_clean_one(void **state) {
    (void)state;
    static const char *const files[] = {
        CLEAN,
        /* Delimiters and numbers. */
        "x;y;z;m\n1.5;-2;0.001;3\n4;5.25;6;7",
        "x;y;z;m\n1,5;-2;0,001;3\n4;5,250;6;7\n",
        "x\ty\tz\tm\n1,5\t-2\t0,001\t3\n4\t5,25\t6\t7\n",
        "x,y,z,m\n\"1,5\",-2,\"0,001\",3\n4,\"5,25\",6,7\n",
        "x\ty\tz\tm\n1.5\t-2\t0.001\t3\n4 \t5.25 6\t7\n",
        "  x    y  z \t m\n 1.5  -2\t0.001   3  \n4 5.25 6 7\n",
        "x, y, z, m\n1.5, -2, 0.001, 3\n4,\t5.25,\t6,\t7\n",
        "x,\ty,\tz,\tm\n1.5,\t-2,\t0.001,\t3\n4,\t5.25,\t6,\t7\n",
        "x,y,z,m,\n1.5,-2,0.001,3,\n4,5.25,6,7,,\n",
        "x y z m\n+.15D+01 -2. 1.0d-03 3E0\n4 5.25 6 7\n",
        "x,y,z,m\n1.5\xC2\xA0,\xE2\x88\x92"
        "2,0.001,3\n4,5.25,6,7\n",
        /* Encodings and line ends. */
        "\xEF\xBB\xBF" CLEAN,
        "x (\xB5m),y,z,m,name\n1.5,-2,0.001,3,\xC9toile\n4,5.25,6,7,\xE9\n",
        "x,y,z,m\r\n1.5,-2,0.001,3\r\n4,5.25,6,7\r\n\x1A",
        "x,y,z,m\r1.5,-2,0.001,3\r4,5.25,6,7\r",
        /* What stands above and among the rows. */
        "\n# made by hand\n\nx,y,z,m\n# x is in AU\n1.5,-2,0.001,3\n,,,\n#9,9,9,9\n4,5.25,6,7\n\n",
        "x,y,z,m\n1.5,-2,0.001,3 # the Sun, roughly\n4,5.25,6,7,# a planet\n",
        "x y z m\n1.5 -2 0.001 3 # the Sun\n4 5.25 6 7\n",
        "Two bodies, run 7\n" CLEAN,
        "Initial x y z positions\n" CLEAN,
        "sep=,\nTitle,,,\n" CLEAN,
        "2\n" CLEAN,
        "A title\nN = 2\n" CLEAN,
        "2 0.0\n# x y z m\n" SPACED_ROWS,
        "# x y z m\n2\n" SPACED_ROWS,
        /* Headers. */
        "MASS,Z,y,X\n3,0.001,-2,1.5\n7,6,5.25,4\n",
        "\"x\",\"y\",\"z\",\"mass\"\n" ROWS,
        "'x','y','z','m'\n" ROWS,
        "# x y z m\n" ROWS,
        "#x,y,z,m\n# a remark on x\n" ROWS,
        "# Columns: x y z m\n" SPACED_ROWS,
        "x (AU, J2000),y [AU],z/AU,Mass_[Msun]\n" ROWS,
        "x (AU)  y (AU)  z(AU)  Mass [M sun]\n" SPACED_ROWS,
        /* Columns that are not used. */
        "name,x,y,z,m,note\n\"Sun, \"\"the\"\"\",1.5,-2,0.001,3,a;b\nStar #2,4,5.25,6,7,\n",
        "name\tx\ty\tz\tm\nHD 12\t1.5\t-2\t0.001\t3\n\t4\t5.25\t6\t7\n",
        "name x y z m\n\"Alpha Cen\" 1.5 -2 0.001 3\nx 4 5.25 6 7\n",
        "x,y,z,m,m_err\n1.5,-2,0.001,3,nan\n4,5.25,6,7,1\n",
        ",x,y,z,m\n0,1.5,-2,0.001,3\n1,4,5.25,6,7\n",
        "\tx\ty\tz\tm\n0\t1.5\t-2\t0.001\t3\n1\t4\t5.25\t6\t7\n",
        " x y z m\n0 1.5 -2 0.001 3\n1 4 5.25 6 7\n",
        "\"x\" \"y\" \"z\" \"m\"\n\"1\" 1.5 -2 0.001 3\n\"2\" 4 5.25 6 7\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        assert_reads_as_clean(files[i], strlen(files[i]), NULL);
}

static void files_with_named_columns_read_like_the_clean_one(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {ROWS, "x,y,z,m"},
        {"-1 3 1.5 -2 0.001\n-1 7 4 5.25 6\n\n", "_,m,x,y,z"},
        {"2 0.0\n3 1.5 -2 0.001 0 0 0\n7 4 5.25 6 0 0 0\n", "m,x,y,z,vx,vy,vz"},
        {"2\nwater, step 10\nO 1.5 -2 0.001 3\nH 4 5.25 6 7\n", "_,x,y,z,m"},
        {"Plummer model 128\n" SPACED_ROWS, "X,Y,Z,Mass"},
        {"2\n0.5\n" SPACED_ROWS, "x,y,z,m"},
        {"2 particles\n" ROWS, "x,y,z,m"},
        {"a,b,c,d\n" ROWS, "x,y,z,m"},
        {"y,x,z,q\n" ROWS, "x,y,z,m"},
        {"# y x z q\n" ROWS, "x,y,z,m"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        assert_reads_as_clean(files[i][0], strlen(files[i][0]), files[i][1]);
}

static void broken_files_are_refused_with_line_and_cause(void **state) {
    (void)state;
    static const struct {
        const char *text, *cause, *columns;
    } files[] = {
        {ROWS, "line 1: no header", NULL},
        {"# about x\n\n" ROWS, "line 3: no header", NULL},
        {"\n# nothing\n", "is empty", NULL},
        {"x,y,z\n", "line 1: a header, but no rows", NULL},
        {CLEAN "1,2,3\n", "line 4: a short row", NULL},
        {"x,y,z,m\n2\n" ROWS, "line 2: a short row", NULL},
        {CLEAN "1,2,3,4,5\n", "line 4: a long row", NULL},
        {"x,y,z,m\r\n\r\n1.2.3,2,3,4\r\n" ROWS, "line 3: '1.2.3' in column 1 is not a num", NULL},
        {"x,y,z,m\na,b,c,d\n" ROWS, "line 2: 'a'", NULL},
        {"# x y z m\na,b,c,d\n" ROWS, "line 2: 'a", NULL},
        {CLEAN "1,,3,4\n", "line 4: column 2 is empty", NULL},
        {"x\ty\tz\tm\n1\t2\t3\t4\n1\t\t3\t4\n", "line 3: column 2 is empty", NULL},
        {CLEAN "1,NaN,3,4\n", "line 4: 'NaN' in column 2 is not a finite", NULL},
        {CLEAN "1,2,1e999,4\n", "not a finite", NULL},
        {CLEAN "1,2,1e101,4\n", "line 4: z is 1e+101, beyond the limit", NULL},
        {CLEAN "0x10,2,3,4\n", "'0x10'", NULL},
        {CLEAN "\x1B[2J,2,3,4\n", "'\\x1B[2J'", NULL},
        {CLEAN "#N/A,2,3,4\n", "line 4: '#N/A'", NULL},
        {CLEAN CLEAN, "line 4: there are several frames", NULL},
        {"3\n" CLEAN, "line 1: the count line says 3, but 2 rows", NULL},
        {ROWS CLEAN, "line 1: a row of data above the header", NULL},
        {"# x y z m\n# y x z m\n" ROWS, "could be the header", NULL},
        {"x,y,m\n1,2,3\n", "line 1: the header has no column z", NULL},
        {"x,y,z,m,mass\n1,2,3,4,5\n", "names 'mass' twice", NULL},
        {"x,y,z,mass_kg\n" ROWS, "'mass_kg' may or may not", NULL},
        {"x;y;z\n1,5;2;3\n1.234;2;3\n", "line 3: '1.234' has a point", NULL},
        {"x\ty\tz\n1,234\t2\t3\n", "line 2: a comma here may mark", NULL},
        {"x y z\n1 2 3\n1,5 2 3\n", "line 3: the comma in '1,5' is ambiguous", NULL},
        {"x y z\n0 1 2 3\n1 4 5 6\n", "line 2: a long row", NULL},
        {" x y z\n0 1 2 3\n7 4 5 6\n", "line 3: one more column", NULL},
        {"id,x,y,z\na,1,2,3\nTotal,1,2,3\n", "line 3: the last row is labelled", NULL},
        {"id,x,y,z\n\"two\nlines\",1,2,3\n", "quote must close", NULL},
        {"1.2.3,2,3,4\n" ROWS, "line 1: '1.2.3'", "x,y,z,m"},
        {"abc 2 3 4\n" SPACED_ROWS, "line 1: 'abc'", "x,y,z,m"},
        {"nan nan nan nan\n" SPACED_ROWS, "line 1: 'nan'", "x,y,z,m"},
        {"1,2,3\n" ROWS, "line 1: a short row", "x,y,z,m"},
        {"0.5\n" ROWS, "line 1: a short row", "x,y,z,m"},
        {"3\n1 2\n" SPACED_ROWS, "line 1: the count line says 3", "x,y,z,m"},
        {"5 0.0\n" SPACED_ROWS, "line 1: the count line says 5", "x,y,z,m"},
        {"x,y,z,m\na,b,c,d\n" ROWS, "line 2: 'a'", "x,y,z,m"},
        {"just\nwords\n", "line 1: not a row of numbers", "x,y,z,m"},
        {ROWS, "it has 4 columns, but --columns names 3", "x,y,z"},
        {ROWS, "--columns: 'w'", "x,y,z,w"},
        {ROWS, "--columns names 'x' twice", "x,y,z,x"},
        {ROWS, "--columns lacks z", "x,y,_,m"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        assert_refused(files[i].text, strlen(files[i].text), 3, files[i].columns, files[i].cause);
}

static void lower_dimensions_and_defaults(void **state) {
    (void)state;
    const char *planar = "x,y,z,v_y,charge\n1,2,0,3,-4\n";
    io_particles read;
    assert_true(parse(planar, strlen(planar), 2, NULL, &read));
    assert_memory_equal(read.x, ((double[]){1, 2}), 2 * sizeof(double));
    assert_memory_equal(read.v, ((double[]){0, 3}), 2 * sizeof(double));
    assert_true(read.m[0] == 1 && read.q[0] == -4);
    io_particles_free(&read);
    assert_refused(planar, strlen(planar), 1, NULL, "line 2: y is 2, but must be 0 under --dim 1");
    assert_refused(CLEAN, strlen(CLEAN), 2, NULL, "line 2: z is 0.001");

    assert_true(parse("2\n1\n0\n", 6, 1, "x", &read));
    assert_int_equal(read.count, 3);
    io_particles_free(&read);
    assert_refused("2\n.1\n.2\n", 8, 1, "x", "line 1: this may be a count line or a row");
    assert_refused("1,5\n", 4, 1, "x", "line 1");
}

/* The clean file, after enough comments that characters and CRLFs straddle the reader's chunks. */
static char *padded_file(void) {
    const char *comment = "# \xF0\x9F\x8C\x8D\xC3\xA9 padding\r\n";
    const size_t copies = 20000;
    char *text = malloc(copies * strlen(comment) + sizeof CLEAN + 16);
    assert_non_null(text);
    char *end = stpcpy(text, "\xEF\xBB\xBF");
    for (size_t i = 0; i < copies; i++)
        end = stpcpy(end, comment);
    stpcpy(end, CLEAN);
    return text;
}

static void wide_encodings_with_and_without_a_mark(void **state) {
    (void)state;
    static const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    char *text = padded_file();
    const size_t capacity = 4 * strlen(text);
    char *wide = malloc(capacity);
    for (size_t i = 0; i < 4; i++) {
        iconv_t encoder = iconv_open(encodings[i], "UTF-8");
        char *in = text, *out = wide;
        size_t left = strlen(text), room = capacity;
        assert_int_equal(iconv(encoder, &in, &left, &out, &room), 0);
        iconv_close(encoder);
        const size_t size = capacity - room;
        assert_reads_as_clean(wide, size, NULL);
        if (i < 2)
            assert_reads_as_clean(wide + 2, size - 2, NULL);
        assert_refused(wide, size - 1, 3, NULL, "line 20003: not valid UTF-");
    }
    free(wide);
    free(text);
}

static void binary_files_and_endless_lines_are_refused(void **state) {
    (void)state;
    assert_refused(CLEAN "1,2\0,3,4\n", sizeof CLEAN + 8, 3, NULL, "line 4: a NUL byte");
    const size_t size = IO_MAX_LINE + sizeof CLEAN + 1;
    char *text = malloc(size);
    assert_non_null(text);
    memset(text, '#', size);
    memcpy(text, CLEAN, sizeof CLEAN - 1);
    assert_reads_as_clean(text, sizeof CLEAN - 1 + IO_MAX_LINE, NULL);
    assert_refused(text, size, 3, NULL, "line 4: longer than the limit of 4 MiB");
    free(text);
}

static void every_row_of_a_long_file_is_kept(void **state) {
    (void)state;
    enum { COUNT = 30000 };
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fprintf(stream, "%d\n# x m\n", COUNT);
    for (int j = 0; j < COUNT; j++)
        fprintf(stream, "%.17g %d\r\n# a\r\n# b\r\n# c\r\n", j / 7.0, j);
    fclose(stream);
    io_particles read;
    assert_true(parse(text, size, 1, NULL, &read));
    assert_int_equal(read.count, COUNT);
    for (int j = 0; j < COUNT; j++)
        assert_true(read.x[j] == j / 7.0 && read.m[j] == j);
    io_particles_free(&read);
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_with_headers_read_like_the_clean_one),
        cmocka_unit_test(files_with_named_columns_read_like_the_clean_one),
        cmocka_unit_test(broken_files_are_refused_with_line_and_cause),
        cmocka_unit_test(lower_dimensions_and_defaults),
        cmocka_unit_test(wide_encodings_with_and_without_a_mark),
        cmocka_unit_test(binary_files_and_endless_lines_are_refused),
        cmocka_unit_test(every_row_of_a_long_file_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
