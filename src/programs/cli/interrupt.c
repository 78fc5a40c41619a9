#include "programs/cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "programs/cli/progress.h"

static const char *_Atomic unfinished;

static void clean_up_and_end(int number) {
    const char *path = unfinished;
    if (path)
        unlink(path);
    cli_progress_erase();
    raise(number); /* its action is the default again */
}

void cli_interrupt_discards(const io_output *output) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    unfinished = output ? output->temporary : NULL;
    const struct sigaction action = {.sa_handler = clean_up_and_end, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; output && i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction old;
        if (sigaction(numbers[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL)
            sigaction(numbers[i], &action, NULL);
    }
}
