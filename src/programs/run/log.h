/* A file that grows by whole frames as a run goes, and that a resumed run continues. In HDF5 it is
 * a series of numbered snapshots, each of which appears whole. */
#ifndef REGSUM_CLI_RUN_LOG_H
#define REGSUM_CLI_RUN_LOG_H

#include <sys/types.h>

#include "io/file_format.h"
#include "io/streams/output.h"
#include "programs/run/checkpoint.h"

typedef struct {
    FILE *stream;     /* NULL between snapshots */
    const char *path; /* NULL if the log is not kept */
    io_file_format format;
    bool regular;       /* one file, and not a pipe or a device */
    bool created;       /* by run_log_open */
    bool has_frames;    /* and so a header */
    bool lacks_momenta; /* it is XYZ that 0.1 began, and keeps its columns */
    off_t whole;        /* the size at the end of the last whole frame; or the count of snapshots */
    io_output snapshot; /* the one under way */
    char *snapshot_path;
} run_log;

/* Changes no byte of the file. "-" is standard output. */
int run_log_open(run_log *log, const char *path, io_file_format format);

/* Whether the file starts with what it held when the mark was made. */
bool run_log_reaches(const run_log *log, run_mark mark);

/* Drops all but the first `size` bytes, and writes on from there in the columns that they have. */
int run_log_cut(run_log *log, uint64_t size);

/* A frame goes to log->stream between these two. */
int run_log_begin_frame(run_log *log);
int run_log_end_frame(run_log *log);

/* Puts the frames so far on the disk, and marks their end. */
int run_log_mark(run_log *log, run_mark *mark);

/* Tells the user if the series goes on past this run's snapshots. */
void run_log_note_older_snapshots(const run_log *log);

/* Drops a frame that is not whole, and a new file that has none. Harmless on a zeroed log. */
void run_log_close(run_log *log);

#endif
