/* After a fork libgomp still counts on the parent's threads, and its next team waits for ever. */
#ifndef REGSUM_BASE_FORK_H
#define REGSUM_BASE_FORK_H

#include <stdbool.h>

/* Whether this process may have got its OpenMP runtime from a parent, through a fork. */
bool rs_runtime_is_inherited(void);

#endif
