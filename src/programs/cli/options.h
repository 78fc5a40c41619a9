/* A command's options: one table gives the parser and the help. regsum/sum.c is an example. */
#ifndef REGSUM_CLI_OPTIONS_H
#define REGSUM_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "programs/cli/errors.h"
#include "programs/cli/shared.h"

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
