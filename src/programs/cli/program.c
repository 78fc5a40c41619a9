#include "programs/cli/program.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "programs/cli/errors.h"
#include "programs/cli/progress.h"

static void print_usage(FILE *stream, const char *description, const cli_command *commands) {
    fprintf(stream, "Usage: %s COMMAND [options]\n\n%s\n\nCommands:\n", cli_program, description);
    for (; commands->name; commands++)
        fprintf(stream, "  %-10s%s\n", commands->name, commands->summary);
    fprintf(stream,
            "\n`%s COMMAND --help` lists a command's options; --version prints the version.\n"
            "Exit status: 0 on success, 1 on a failed check or run, 2 on bad usage or input.\n",
            cli_program);
}

static int run_command(int argc, char **argv, const cli_command *commands) {
    for (; commands->name; commands++)
        if (strcmp(commands->name, argv[0]) == 0)
            return commands->run(argc, argv);
    return cli_error(CLI_USAGE, "unknown command '%s' (see `%s --help`)", argv[0], cli_program);
}

static int dispatch(int argc, char **argv, const char *description, const cli_command *commands) {
    if (argc < 2) {
        print_usage(stderr, description, commands);
        return CLI_USAGE;
    }
    const char *word = argv[1];
    if (strcmp(word, "--version") == 0) {
        printf("%s %s\n", cli_program, regsum_version());
        return CLI_OK;
    }
    if (strcmp(word, "help") != 0 && strcmp(word, "--help") != 0 && strcmp(word, "-h") != 0)
        return run_command(argc - 1, argv + 1, commands);
    if (argc > 2)
        return run_command(2, (char *[]){argv[2], "--help", NULL}, commands);
    print_usage(stdout, description, commands);
    return CLI_OK;
}

int cli_main(int argc, char **argv, const char *description, const cli_command *commands) {
    /* A file size limit then fails a write, as a full disk does, and is reported. */
    signal(SIGXFSZ, SIG_IGN);
    const int code = dispatch(argc, argv, description, commands);
    cli_progress_erase();
    if (code != CLI_OK && code != CLI_DONE)
        return code;
    if (fflush(stdout) != 0 || ferror(stdout))
        return cli_error(CLI_FAILED, "cannot write standard output: %s", strerror(errno));
    return CLI_OK;
}
