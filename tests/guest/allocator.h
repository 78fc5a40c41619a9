/* A malloc for the whole process, libc, hwloc and OpenMP included, that counts and can fail. */
#ifndef REGSUM_TESTS_ALLOCATOR_H
#define REGSUM_TESTS_ALLOCATOR_H

/* Starts the counts from 0, and has the allocation of this number fail. 0 fails none. */
void allocator_start(long failing);

/* Ends the failing, and returns how many allocations were asked for since the start. */
long allocator_stop(void);

/* Blocks allocated less blocks freed, since the start. */
long allocator_blocks_held(void);

#endif
