/* A program that chooses among commands. */
#ifndef REGSUM_PROGRAMS_CLI_PROGRAM_H
#define REGSUM_PROGRAMS_CLI_PROGRAM_H

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv); /* argv[0] is the name; returns an exit code */
    const char *summary;
} cli_command;

/* A whole program: --help, --version, or one of `commands`, which end with {0}. */
int cli_main(int argc, char **argv, const char *description, const cli_command *commands);

#endif
