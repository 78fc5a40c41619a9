/* Ctrl-C, for a command that has nothing to save. */
#ifndef REGSUM_PROGRAMS_CLI_INTERRUPT_H
#define REGSUM_PROGRAMS_CLI_INTERRUPT_H

#include "io/streams/output.h"

/* From now until a call with NULL, SIGINT, SIGTERM and SIGHUP take the bar off the screen and the
 * unfinished output off the disk, and then end the program as they would have. */
void cli_interrupt_discards(const io_output *output);

#endif
