/* A file that grows by whole frames as a run goes, and that a resumed run continues. */
#ifndef REGSUM_CLI_RUN_LOG_H
#define REGSUM_CLI_RUN_LOG_H

#include <sys/types.h>

#include "programs/run/checkpoint.h"

typedef struct {
    FILE *stream; /* NULL if the log is not kept */
    const char *path;
    bool regular; /* not a pipe or a device */
    bool created; /* by run_log_open */
    off_t whole;  /* the size at the end of the last whole frame */
} run_log;

/* Changes no byte of the file. "-" is standard output. */
int run_log_open(run_log *log, const char *path);

/* Whether the file starts with what it held when the mark was made. */
bool run_log_reaches(const run_log *log, run_mark mark);

/* Whether the text is among the file's first bytes. */
bool run_log_head_has(const run_log *log, const char *text);

/* Drops all but the first `size` bytes, and writes on from there. */
int run_log_cut(run_log *log, uint64_t size);

int run_log_end_frame(run_log *log);

/* Puts the frames so far on the disk, and marks their end. */
int run_log_mark(run_log *log, run_mark *mark);

/* Drops a frame that is not whole, and a new file that has none. Harmless on a zeroed log. */
void run_log_close(run_log *log);

#endif
