/* The subcommands, one file each in commands/, and the program that chooses among them. */
#ifndef REGSUM_CLI_COMMANDS_H
#define REGSUM_CLI_COMMANDS_H

/* argv[0] is the command's name. Each returns an exit code. */
int cli_sum(int argc, char **argv);
int cli_run(int argc, char **argv);
int cli_eps(int argc, char **argv);
int cli_info(int argc, char **argv);
int cli_validate(int argc, char **argv);
int cli_tune(int argc, char **argv);
int cli_which(int argc, char **argv);
int cli_report(int argc, char **argv);

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} cli_command;

/* A whole program: --help, --version, or one of `commands`, which end with {0}. */
int cli_main(int argc, char **argv, const char *description, const cli_command *commands);

#endif
