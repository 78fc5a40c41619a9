#include "programs/cli/options.h"

#include <assert.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/file_format.h"
#include "programs/cli/number.h"
#include "programs/cli/physics.h"

enum { MAX_OPTIONS = 48, FIRST_INDEX = 256, HELP_COLUMN = 26, MAX_THREADS = 1 << 16 };

/* The command's own options, then the shared ones that it takes. */
typedef struct {
    cli_option rows[MAX_OPTIONS];
    unsigned bits[MAX_OPTIONS];
    size_t count;
    size_t dim, order, threads;
    bool help;
} option_table;

static void add_option(option_table *table, cli_option option, unsigned bit) {
    assert(table->count < MAX_OPTIONS);
    table->bits[table->count] = bit;
    table->rows[table->count++] = option;
}

static void fill_table(option_table *table, const cli_syntax *syntax, cli_shared *shared) {
    for (const cli_option *own = syntax->options; own && own->name; own++)
        add_option(table, *own, 0);
    const cli_option one_width = {"eps", "E",
                                  "width of the kernel (default 0: the singular kernel)",
                                  .real = &shared->kernel.eps};
    const cli_option any_widths = {"eps", "E",
                                   "width of the kernel (default 0: the singular kernel); or each\n"
                                   "particle's own: file, or by type as 1=0.01,4=0.002",
                                   .text = &shared->widths};
    /* In the order of their bits. */
    const cli_option common[] = {
        {"dim", "D", "dimension: 1, 2 or 3 (planar gravity is 3, with z = 0)", .count = &table->dim,
         .least = 1, .most = 3},
        {"order", "N", "order of the kernel, 0 to 64 (default 0: Plummer softening)",
         .count = &table->order, .most = REGSUM_MAX_ORDER},
        syntax->shared & CLI_WIDTHS ? any_widths : one_width,
        {"variant", "NAME", "a variant that `regsum info` lists (default auto)",
         .text = &shared->variant},
        {"threads", "T", "use at most T threads (default 0: all that are allowed)",
         .count = &table->threads, .most = MAX_THREADS},
        {"tol", "TOL", "allow this relative error, for speed (default 0: none)",
         .real = &shared->tolerance},
        {"columns", "LIST",
         "the file's columns in order, as _,m,x,y,z (_ skips one);\nor some by name or value, as "
         "q=weight,z=0",
         .text = &shared->selection.columns},
        {"output", "FILE", "write the result to FILE, whole or not at all",
         .text = &shared->output},
        {"json", NULL, "print JSON", .flag = &shared->json},
        {"box", "L",
         "a periodic box: L or Lx,Ly,Lz, where 0 is a free axis;\nor file, for the file's own; or "
         "none (the default)",
         .text = &shared->box_text},
        {"screening", "K", "the inverse screening length of a Yukawa kernel (default 0)",
         .real = &shared->screening},
    };
    const cli_option with_columns[] = {
        {"frame", "K", "one of the file's frames, from 0; -1 is the last; or all",
         .text = &shared->selection.frame},
        {"types", "LIST", "of an HDF5 snapshot, only these particle types, as 1,4",
         .text = &shared->selection.types},
    };
    for (unsigned i = 0; i < sizeof common / sizeof *common; i++) {
        const unsigned bit = syntax->shared & (1U << i);
        if (bit)
            add_option(table, common[i], bit);
        for (size_t k = 0; bit == CLI_COLUMNS && k < sizeof with_columns / sizeof *with_columns;
             k++)
            add_option(table, with_columns[k], bit);
    }
    add_option(table, (cli_option){"help", NULL, "show this help", .flag = &table->help}, 0);
}

static char short_name(const cli_option *option) {
    const bool has_one = strcmp(option->name, "help") == 0 || strcmp(option->name, "output") == 0;
    return (char)(has_one ? option->name[0] : 0);
}

static void print_lines(const char *text, const char *continuation) {
    for (; *text; text++) {
        putchar(*text);
        if (*text == '\n')
            fputs(continuation, stdout);
    }
    putchar('\n');
}

static void print_help(const cli_syntax *syntax, const option_table *table) {
    char indent[64];
    snprintf(indent, sizeof indent, "       %s ", cli_program);
    printf("Usage: %s ", cli_program);
    print_lines(syntax->usage, indent);
    printf("\n%s\n\nOptions:\n", syntax->description);
    snprintf(indent, sizeof indent, "%*s", HELP_COLUMN, "");
    for (const cli_option *option = table->rows; option < table->rows + table->count; option++) {
        int width = short_name(option) ? printf("  -%c, ", short_name(option)) : printf("  ");
        width += printf("--%s %s", option->name, option->value ? option->value : "");
        printf("%*s", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "");
        print_lines(option->help, indent);
    }
    if (syntax->more_help)
        syntax->more_help();
}

static double parse_number(const char *text) {
    return cli_parse_number(text, text + strlen(text));
}

static int store_count(const cli_option *option, const char *text) {
    const double value = parse_number(text);
    const size_t most = option->most ? option->most : (size_t)1 << 53;
    if (!(value >= (double)option->least && value <= (double)most && value == floor(value)))
        return cli_error(CLI_USAGE, "--%s must be a whole number from %zu to %zu, not '%s'",
                         option->name, option->least, most, text);
    *option->count = (size_t)value;
    return CLI_OK;
}

static int store(const cli_option *option, const char *text) {
    if (option->given)
        *option->given = true;
    if (option->flag) {
        *option->flag = true;
        return CLI_OK;
    }
    if (!*text)
        return cli_error(CLI_USAGE, "--%s needs a value", option->name);
    if (option->count)
        return store_count(option, text);
    if (option->repeats && *option->repeats == option->most)
        return cli_error(CLI_USAGE, "--%s may be given at most %zu times", option->name,
                         option->most);
    if (option->text) {
        option->text[option->repeats ? (*option->repeats)++ : 0] = text;
        return CLI_OK;
    }
    *option->real = parse_number(text);
    if (isnan(*option->real) || (isinf(*option->real) && !option->infinite))
        return cli_error(CLI_USAGE, "--%s must be a %snumber, not '%s'", option->name,
                         option->infinite ? "" : "finite ", text);
    return CLI_OK;
}

/* The row for a code from getopt_long, or NULL. */
static const cli_option *find_option(const option_table *table, int code) {
    for (size_t i = 0; i < table->count && code != 0; i++)
        if (code == FIRST_INDEX + (int)i || code == short_name(&table->rows[i]))
            return &table->rows[i];
    return NULL;
}

static int refuse_option(const option_table *table, int code, char **argv) {
    const cli_option *known = find_option(table, optopt);
    if (known)
        return cli_error(CLI_USAGE, "--%s %s value", known->name,
                         code == ':' ? "needs a" : "takes no");
    const char letter[] = {'-', (char)(code == '?' || code == ':' ? optopt : code), 0};
    return cli_error(CLI_USAGE, "unknown or ambiguous option '%s' (see `%s %s --help`)",
                     letter[1] ? letter : argv[optind - 1], cli_program, argv[0]);
}

static int take_operand(const char *text, const cli_syntax *syntax, cli_shared *shared) {
    if (shared->file || syntax->operand == CLI_NO_FILE)
        return cli_error(CLI_USAGE, "unexpected argument '%s'", text);
    shared->file = text;
    return CLI_OK;
}

static int read_arguments(int argc, char **argv, const cli_syntax *syntax, option_table *table,
                          cli_shared *shared) {
    struct option names[MAX_OPTIONS + 1] = {0};
    for (size_t i = 0; i < table->count; i++)
        names[i] = (struct option){table->rows[i].name,
                                   table->rows[i].flag ? no_argument : required_argument, NULL,
                                   FIRST_INDEX + (int)i};
    optind = 0;
    int result = CLI_OK;
    while (result == CLI_OK && !table->help) {
        optopt = 0;
        /* The leading '-' hands operands over in place, as code 1, whatever POSIXLY_CORRECT is. */
        const int code = getopt_long(argc, argv, "-:ho:", names, NULL);
        if (code == -1)
            break;
        const cli_option *option = find_option(table, code);
        if (option) {
            shared->given |= table->bits[option - table->rows];
            result = store(option, optarg);
        } else {
            result =
                code == 1 ? take_operand(optarg, syntax, shared) : refuse_option(table, code, argv);
        }
    }
    while (result == CLI_OK && !table->help && optind < argc)
        result = take_operand(argv[optind++], syntax, shared);
    return result;
}

int cli_parse(int argc, char **argv, const cli_syntax *syntax, cli_shared *shared) {
    *shared = (cli_shared){.variant = "auto", .offered = syntax->shared};
    option_table table = {0};
    fill_table(&table, syntax, shared);
    int result = read_arguments(argc, argv, syntax, &table, shared);
    if (result != CLI_OK)
        return result;
    if (table.help) {
        print_help(syntax, &table);
        return CLI_DONE;
    }
    shared->kernel.dim = (int)table.dim;
    shared->kernel.order = (int)table.order;
    shared->threads = (int)table.threads;
    result = cli_parse_physics(shared);
    if (result != CLI_OK)
        return result;
    if (shared->tolerance < 0 || shared->tolerance >= 1)
        return cli_error(CLI_USAGE, "--tol: %s", regsum_strerror(REGSUM_ERROR_TOLERANCE));
    if (syntax->operand == CLI_REQUIRED_FILE && !shared->file)
        return cli_error(CLI_USAGE, "%s needs a particle file, or - for standard input", argv[0]);
    if (syntax->operand == CLI_OPTIONAL_FILE && !shared->file &&
        (shared->selection.frame || shared->selection.types))
        return cli_error(CLI_USAGE, "--frame and --types need a particle file");
    io_error error;
    if (syntax->shared & CLI_REPORT && !io_check_report_name(shared->output, &error))
        return cli_error(CLI_USAGE, "-o %s", error.message);
    if (!shared->file && shared->box_from_file)
        return cli_error(CLI_USAGE, "--box file needs a particle file");
    return CLI_OK;
}
