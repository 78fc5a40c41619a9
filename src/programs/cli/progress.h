/* Progress on standard error: a bar with the time left on a terminal. */
#ifndef REGSUM_CLI_PROGRESS_H
#define REGSUM_CLI_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool terminal, logged;
    double started, shown; /* seconds */
    double first_fraction; /* a resumed run does not start from 0 */
    int tenths_logged;
} cli_progress;

/* Off a terminal, `logged` progress prints a line every tenth of the way, and other progress
 * nothing. */
cli_progress cli_progress_start(bool logged);

/* A regsum_progress whose context is a cli_progress. Redraws ten times a second at most, and
 * returns 0. The activity may be NULL. */
int cli_progress_update(void *progress, double fraction, const char *activity);

/* Since the start, in seconds. */
double cli_progress_elapsed(const cli_progress *progress);

/* Takes the bar off the screen: call it before printing. The next update draws it again. A
 * signal handler may call it. */
void cli_progress_erase(void);

#endif
