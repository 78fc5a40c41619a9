/* The commands of regsum-checks. Each takes its name as argv[0], and returns an exit code. */
#ifndef REGSUM_BENCH_CHECKS_CHECKS_H
#define REGSUM_BENCH_CHECKS_CHECKS_H

int check_advice(int argc, char **argv);
int check_auto(int argc, char **argv);
int check_calls(int argc, char **argv);
int check_rates(int argc, char **argv);
int check_replay(int argc, char **argv);
int check_verdicts(int argc, char **argv);

#endif
