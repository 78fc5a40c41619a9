/* Exit codes, and messages on standard error.
 *
 * A function of the command line that returns an int returns an exit code, and has already printed
 * the cause of any failure. Its caller cleans up and passes the code on. */
#ifndef REGSUM_CLI_ERRORS_H
#define REGSUM_CLI_ERRORS_H

#include "regsum.h"

enum {
    CLI_OK = 0,
    CLI_FAILED = 1, /* a failed check or run */
    CLI_USAGE = 2,  /* bad usage or input */
    CLI_DONE = -1   /* --help was answered: stop, and exit with 0 */
};

/* "regsum" unless the program says otherwise. */
extern const char *cli_program;

/* Prints "regsum: message" as one line, and returns `code`. */
int cli_error(int code, const char *format, ...) __attribute__((format(printf, 2, 3)));
void cli_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The exit code for a status of the library, with its message unless it is REGSUM_OK. */
int cli_check(regsum_status status);

#endif
