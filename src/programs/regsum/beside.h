/* Finding what is installed with the running program, wherever that tree was moved. */
#ifndef REGSUM_PROGRAMS_REGSUM_BESIDE_H
#define REGSUM_PROGRAMS_REGSUM_BESIDE_H

#include <limits.h>

/* `path` gets `relative`, taken from the folder of the program's own file. Returns an exit code. */
int cli_path_beside_program(const char *relative, char path[PATH_MAX]);

/* execvp, on all the CPUs that this process was given. It returns only if that fails. */
void cli_hand_over(char *const *arguments);

#endif
