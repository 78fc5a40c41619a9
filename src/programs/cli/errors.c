#include "programs/cli/errors.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

#include "programs/cli/progress.h"

const char *cli_program = "regsum";

static void print_message(const char *format, va_list arguments) {
    char message[2048];
    vsnprintf(message, sizeof message, format, arguments);
    /* Messages quote the user's files, whose bytes must not drive the terminal. */
    for (char *c = message; *c; c++)
        if (iscntrl((unsigned char)*c))
            *c = '?';
    cli_progress_erase();
    fprintf(stderr, "%s: %s\n", cli_program, message);
}

int cli_error(int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message(format, arguments);
    va_end(arguments);
    return code;
}

void cli_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message(format, arguments);
    va_end(arguments);
}

int cli_check(regsum_status status) {
    switch (status) {
    case REGSUM_OK:
        return CLI_OK;
    case REGSUM_ERROR_NULL:
    case REGSUM_ERROR_MEMORY:
    case REGSUM_ERROR_DIVERGED:
    case REGSUM_ERROR_VALIDATION:
    case REGSUM_ERROR_PROFILE:
    case REGSUM_ERROR_CANCELLED:
        return cli_error(CLI_FAILED, "%s", regsum_strerror(status));
    default:
        return cli_error(CLI_USAGE, "%s", regsum_strerror(status));
    }
}
