/* The commands of regsum, one file each. */
#ifndef REGSUM_PROGRAMS_REGSUM_COMMANDS_H
#define REGSUM_PROGRAMS_REGSUM_COMMANDS_H

/* argv[0] is the command's name. Each returns an exit code. */
int cli_sum(int argc, char **argv);
int cli_run(int argc, char **argv);
int cli_eps(int argc, char **argv);
int cli_advise(int argc, char **argv);
int cli_info(int argc, char **argv);
int cli_validate(int argc, char **argv);
int cli_tune(int argc, char **argv);
int cli_which(int argc, char **argv);
int cli_bench(int argc, char **argv);
int cli_report(int argc, char **argv);

#endif
