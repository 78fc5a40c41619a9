/* A command's options: one table gives the parser and the help. regsum/sum.c is an example. */
#ifndef REGSUM_CLI_OPTIONS_H
#define REGSUM_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "programs/cli/errors.h"

/* The shared options, as bits. */
enum {
    CLI_DIM = 1 << 0,
    CLI_ORDER = 1 << 1,
    CLI_EPS = 1 << 2,
    CLI_VARIANT = 1 << 3,
    CLI_THREADS = 1 << 4,
    CLI_TOL = 1 << 5,
    CLI_COLUMNS = 1 << 6, /* with --frame and --types */
    CLI_OUTPUT = 1 << 7,
    CLI_JSON = 1 << 8,
    CLI_KERNEL = CLI_DIM | CLI_ORDER | CLI_EPS,
    CLI_PLAN = CLI_KERNEL | CLI_VARIANT | CLI_THREADS | CLI_TOL
};

/* What to take from a particle file, as the user wrote it. Each may be NULL. */
typedef struct {
    const char *columns, *frame, *types;
} cli_selection;

typedef struct {
    regsum_kernel kernel; /* dim is 0 if it was not given; order and eps default to 0 */
    const char *variant;  /* "auto" by default */
    int threads;
    double tolerance;
    cli_selection selection;
    const char *output; /* or NULL */
    bool json;
    const char *file;        /* the operand, or NULL */
    unsigned offered, given; /* the shared options that the command takes, and the user gave */
} cli_shared;

/* Set one of the destinations. It keeps its value unless the option is given. */
typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* what the help calls its value; NULL for a flag */
    const char *help;  /* a newline continues it on the next line */
    bool *flag;
    const char **text;
    size_t *repeats; /* optional: it may be given `most` times, and `text` has room for them */
    double *real;    /* finite, unless `infinite` */
    size_t *count;   /* whole, from `least` to `most`; 1e6 is allowed */
    bool infinite;
    size_t least, most; /* a `most` of 0 is 2^53 */
    bool *given;        /* optional: set if the option was given */
} cli_option;

typedef enum { CLI_NO_FILE, CLI_OPTIONAL_FILE, CLI_REQUIRED_FILE } cli_operand;

typedef struct {
    const char *usage;       /* "sum FILE --dim D [options]"; one form a line */
    const char *description; /* paragraphs above the options, without a last newline */
    cli_operand operand;
    unsigned shared;           /* the shared options that it takes */
    const cli_option *options; /* its own, ended by {0}; or NULL */
    void (*more_help)(void);   /* optional: prints below the options */
} cli_syntax;

/* argv[0] is the command's name. Return any code but CLI_OK at once: --help gives CLI_DONE. */
int cli_parse(int argc, char **argv, const cli_syntax *syntax, cli_shared *shared);

#endif
