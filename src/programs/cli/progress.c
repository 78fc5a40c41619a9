#include "programs/cli/progress.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_CELLS = 24, DEFAULT_COLUMNS = 80 };
static const double redraw_seconds = 0.1;

static atomic_bool bar_on_screen;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

cli_progress cli_progress_start(bool logged) {
    const double time = now();
    return (cli_progress){isatty(STDERR_FILENO), logged, time, time, NAN, -1};
}

double cli_progress_elapsed(const cli_progress *progress) {
    return now() - progress->started;
}

static void format_time_left(const cli_progress *progress, double fraction, char *text,
                             size_t size) {
    const double rate = (fraction - progress->first_fraction) / cli_progress_elapsed(progress);
    const double left = ceil((1 - fraction) / rate);
    if (!(rate > 0 && left < 1e9)) {
        snprintf(text, size, "-:--");
        return;
    }
    const int seconds = (int)left;
    if (seconds >= 3600)
        snprintf(text, size, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    else
        snprintf(text, size, "%d:%02d", seconds / 60, seconds % 60);
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col
                                                                           : DEFAULT_COLUMNS;
}

static void show(const cli_progress *progress, double fraction, const char *activity) {
    char bar[BAR_CELLS + 1] = {0};
    for (int cell = 0; cell < BAR_CELLS; cell++)
        bar[cell] = cell < (int)(fraction * BAR_CELLS) ? '#' : '.';
    char left[32];
    format_time_left(progress, fraction, left, sizeof left);
    char line[256];
    snprintf(line, sizeof line, "[%s] %3d%%  %s left  %s", bar, (int)(100 * fraction), left,
             activity ? activity : "");
    bar_on_screen = progress->terminal;
    if (progress->terminal)
        fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, line);
    else
        fprintf(stderr, "%s\n", line);
}

int cli_progress_update(void *progress, double fraction, const char *activity) {
    cli_progress *state = progress;
    fraction = fmin(fmax(fraction, 0), 1);
    if (isnan(state->first_fraction)) {
        state->first_fraction = fraction;
        state->started = now();
    }
    const int tenths = (int)(10 * fraction);
    if (state->terminal ? now() - state->shown >= redraw_seconds
                        : state->logged && tenths > state->tenths_logged) {
        show(state, fraction, activity);
        state->shown = now();
        state->tenths_logged = tenths;
    }
    return 0;
}

void cli_progress_erase(void) {
    static const char erase[] = "\r\033[K";
    if (bar_on_screen)
        bar_on_screen = write(STDERR_FILENO, erase, sizeof erase - 1) < 0;
}
