/* Measures the built-in rates, and writes them as the source of choice/usual_rates.c. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "bench/checks/checks.h"
#include "choice/profile/contents.h"
#include "choice/usual.h"
#include "programs/cli/cli.h"
#include "tune/tuner.h"

enum { LINE_WIDTH = 96, MOST_ROWS = 3 * RS_MOST_METHODS };

typedef struct {
    const char *isa, *name;
    rs_usual_table table;
    rs_usual_row rows[MOST_ROWS + 1];
} width;

/* A method's usual variant stands for all of its variants. */
static regsum_status measure(width *w, bool quick) {
    cli_progress progress = cli_progress_start(true);
    rs_tuner tuner = {.progress = cli_progress_update, .progress_context = &progress};
    rs_entry *entries;
    size_t count, rows = 0;
    const regsum_status status = rs_measure_machine(&tuner, quick, &entries, &count);
    cli_progress_erase();
    for (const rs_entry *entry = entries; status == REGSUM_OK && entry < entries + count; entry++) {
        const regsum_kernel kernel = {entry->problem.physics.kernel.dim, 4, 0.01};
        if (entry->kind == RS_ENTRY_RATES && rs_variant_is_usual(entry->variant, kernel))
            w->rows[rows++] =
                (rs_usual_row){entry->variant->method->name, kernel.dim, entry->rates};
    }
    free(entries);
    w->table.rows = w->rows;
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (tuner.barred[i])
            return REGSUM_ERROR_VALIDATION;
    return status;
}

/* A rate's name in a profile, "tile-pair", gives its enumerator, RS_WORK_TILE_PAIR. */
static void print_row(FILE *stream, const rs_usual_row *row) {
    int column = fprintf(stream, "    {\"%s\", %d, {{", row->method, row->dim);
    for (const rs_rate_name *rate = rs_rate_names; rate < rs_rate_names + RS_WORK_KINDS; rate++) {
        if (row->rates.of[rate->kind] == 0)
            continue;
        char number[32], text[96];
        snprintf(number, sizeof number, "%.3g", row->rates.of[rate->kind]);
        const int length =
            snprintf(text, sizeof text, " [RS_WORK_%s] = %g,", rate->name, strtod(number, NULL));
        for (char *c = text; *c != ']'; c++)
            *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
        if (column + length > LINE_WIDTH)
            column = fprintf(stream, "\n       ") - 1;
        column += fprintf(stream, "%s", text);
    }
    fputs("}}},\n", stream);
}

static void print_table(FILE *stream, const width *w) {
    fprintf(stream, "\nstatic const rs_usual_row %s[] = {\n", w->name);
    for (const rs_usual_row *row = w->table.rows; row->method; row++)
        print_row(stream, row);
    fprintf(stream, "    {0},\n};\nconst rs_usual_table rs_usual_%s = {\"", w->name);
    for (const char *c = w->table.cpu; *c; c++)
        fprintf(stream, *c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    fprintf(stream, "\", %s};\n", w->name);
}

int check_rates(int argc, char **argv) {
    const rs_identity machine = rs_identity_here();
    const char *isa = NULL, *cpu = machine.cpu;
    bool quick = false;
    const cli_option own[] = {
        {"isa", "NAME", "avx2 or avx512 alone (default: each that this CPU runs)", .text = &isa},
        {"cpu", "TEXT", "the CPU's name (default: what it calls itself)", .text = &cpu},
        {"quick", NULL, "measure as `regsum tune --quick` does", .flag = &quick},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "rates [options]",
        .description = "Measures the built-in rates, and rewrites src/choice/usual_rates.c or the "
                       "file of -o.\nA table that is not measured keeps its rates and its CPU.",
        .shared = CLI_OUTPUT,
        .options = own,
    };
    cli_shared shared;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code != CLI_OK)
        return code;
    io_output output = {0};
    code = cli_open_output(&output,
                           shared.output ? shared.output : SOURCE_DIR "/src/choice/usual_rates.c");
    if (code != CLI_OK)
        return code;
    width widths[] = {{"avx512", "eight_lanes", .table = rs_usual_eight_lanes},
                      {"avx2", "four_lanes", .table = rs_usual_four_lanes}};
    bool measured = false;
    for (width *w = widths; code == CLI_OK && w < widths + 2; w++)
        if ((!isa || strcmp(isa, w->isa) == 0) && rs_isa_hide_wider_than(w->isa)) {
            code = cli_check(measure(w, quick));
            w->table.cpu = cpu;
            measured = true;
        }
    if (!measured)
        code = cli_error(CLI_USAGE, "the rates are of avx2 or avx512, on a CPU that runs it");
    if (code == CLI_OK) {
        fputs("/* Written by `regsum-checks rates`: nanoseconds for each kind of work, as `regsum "
              "tune` fits them\n * for each method's usual variant. */\n"
              "#include \"choice/usual.h\"\n\n// clang-format off\n",
              output.stream);
        print_table(output.stream, &widths[1]);
        print_table(output.stream, &widths[0]);
    }
    return cli_close_output(&output, code);
}
