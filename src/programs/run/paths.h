/* File names that still lead somewhere when a run is resumed from another folder, or after its
 * folder has moved. Each result is the caller's to free, and is NULL when memory runs out. */
#ifndef REGSUM_CLI_RUN_PATHS_H
#define REGSUM_CLI_RUN_PATHS_H

#include <stdbool.h>

/* `path` as the checkpoint stores it: relative to the checkpoint's folder if it lies under that,
 * and otherwise absolute. "-" stays. */
char *run_path_to_store(const char *path, const char *checkpoint);

/* The reverse. */
char *run_path_from_store(const char *stored, const char *checkpoint);

/* Whether two names lead to one regular file, which need not exist yet, or are both "-". */
bool run_same_file(const char *first, const char *second);

/* Whether `path` leads to one of the numbered files that io_frame_path makes of `series`. */
bool run_is_frame_of(const char *path, const char *series);

#endif
