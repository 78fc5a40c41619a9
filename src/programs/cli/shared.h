/* The options that several commands share, and their values. */
#ifndef REGSUM_PROGRAMS_CLI_SHARED_H
#define REGSUM_PROGRAMS_CLI_SHARED_H

#include <stdbool.h>

#include "regsum.h"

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
    CLI_BOX = 1 << 9,
    CLI_SCREENING = 1 << 10,
    CLI_WIDTHS = 1 << 11, /* --eps may give each particle its own */
    CLI_REPORT = 1 << 12, /* what --output gets is text or JSON, and no table */
    CLI_KERNEL = CLI_DIM | CLI_ORDER | CLI_EPS,
    CLI_PLAN = CLI_KERNEL | CLI_VARIANT | CLI_THREADS | CLI_TOL
};

/* What to take from a particle file, as the user wrote it. Each may be NULL. */
typedef struct {
    const char *columns, *frame, *types;
} cli_selection;

typedef struct {
    regsum_kernel kernel; /* dim is 0 if it was not given; order and eps default to 0 */
    const char *widths;   /* the text of --eps if it is not one number, else NULL */
    const char *box_text; /* or NULL */
    double box[3];        /* the periods that --box lists; 0 past --dim */
    bool box_from_file;
    double screening;
    const char *variant; /* "auto" by default */
    int threads;
    double tolerance;
    cli_selection selection;
    const char *output; /* or NULL */
    bool json;
    const char *file;        /* the operand, or NULL */
    unsigned offered, given; /* the shared options that the command takes, and the user gave */
} cli_shared;

#endif
