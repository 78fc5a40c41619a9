#include "programs/run/log.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "programs/cli/cli.h"

static int fail(int code, const run_log *log) {
    return cli_error(code, "cannot write %s: %s",
                     log->stream == stdout ? "standard output" : log->path,
                     strerror(errno ? errno : EIO));
}

int run_log_open(run_log *log, const char *path, io_file_format format) {
    *log = (run_log){.path = path, .format = format};
    if (format == IO_HDF5)
        return CLI_OK;
    struct stat old, standard;
    const bool exists = stat(path, &old) == 0;
    if (strcmp(path, "-") == 0 ||
        (exists && fstat(STDOUT_FILENO, &standard) == 0 && old.st_dev == standard.st_dev &&
         old.st_ino == standard.st_ino)) {
        log->stream = stdout;
        return CLI_OK;
    }
    log->regular = !exists || S_ISREG(old.st_mode);
    log->stream = fopen(path, log->regular ? "a+e" : "ae");
    log->created = !exists && log->stream;
    log->whole = exists ? old.st_size : 0;
    return log->stream ? CLI_OK : fail(CLI_USAGE, log);
}

static bool checksum_tail(const run_log *log, uint64_t size, uint64_t *checksum) {
    char tail[4096];
    const size_t length = size < sizeof tail ? size : sizeof tail;
    if (pread(fileno(log->stream), tail, length, (off_t)(size - length)) != (ssize_t)length)
        return false;
    *checksum = run_checksum(RUN_CHECKSUM_START, tail, length);
    return true;
}

bool run_log_reaches(const run_log *log, run_mark mark) {
    if (log->format == IO_HDF5)
        return mark.size > 0 && mark.tail_checksum == 0;
    uint64_t checksum = 0;
    return log->regular && mark.size > 0 && checksum_tail(log, mark.size, &checksum) &&
           checksum == mark.tail_checksum;
}

static bool head_has(const run_log *log, const char *text) {
    char head[256] = "";
    return log->regular && pread(fileno(log->stream), head, sizeof head - 1, 0) > 0 &&
           strstr(head, text);
}

int run_log_cut(run_log *log, uint64_t size) {
    log->whole = (off_t)size;
    log->has_frames = size > 0;
    log->lacks_momenta = log->has_frames && log->format == IO_XYZ && !head_has(log, "momenta");
    /* Before 0.3 every table had commas, whatever its name. */
    if (log->has_frames && log->format == IO_TSV && head_has(log, "step,"))
        log->format = IO_CSV;
    return !log->regular || ftruncate(fileno(log->stream), log->whole) == 0 ? CLI_OK
                                                                            : fail(CLI_FAILED, log);
}

int run_log_begin_frame(run_log *log) {
    if (log->stream == stdout)
        cli_progress_erase();
    if (log->format != IO_HDF5)
        return CLI_OK;
    free(log->snapshot_path);
    log->snapshot_path = io_frame_path(log->path, (size_t)log->whole);
    const int code = log->snapshot_path ? cli_open_output(&log->snapshot, log->snapshot_path)
                                        : cli_check(REGSUM_ERROR_MEMORY);
    log->stream = log->snapshot.stream;
    return code;
}

int run_log_end_frame(run_log *log) {
    log->has_frames = true;
    if (log->format == IO_HDF5) {
        log->stream = NULL;
        log->whole++;
        return cli_close_output(&log->snapshot, CLI_OK);
    }
    if (fflush(log->stream) != 0 || ferror(log->stream))
        return fail(CLI_FAILED, log);
    if (log->regular)
        log->whole = lseek(fileno(log->stream), 0, SEEK_END);
    return CLI_OK;
}

int run_log_mark(run_log *log, run_mark *mark) {
    *mark = (run_mark){.size = log->format == IO_HDF5 ? (uint64_t)log->whole : 0};
    if (!log->regular)
        return CLI_OK;
    mark->size = (uint64_t)log->whole;
    const bool stored = fsync(fileno(log->stream)) == 0 || errno == EINVAL;
    return stored && checksum_tail(log, mark->size, &mark->tail_checksum) ? CLI_OK
                                                                          : fail(CLI_FAILED, log);
}

void run_log_note_older_snapshots(const run_log *log) {
    char *next = log->format == IO_HDF5 ? io_frame_path(log->path, (size_t)log->whole) : NULL;
    if (next && access(next, F_OK) == 0)
        cli_note("%s and any later snapshots are left from another run", next);
    free(next);
}

void run_log_close(run_log *log) {
    io_output_discard(&log->snapshot);
    free(log->snapshot_path);
    if (log->format == IO_HDF5 || !log->stream || log->stream == stdout)
        return;
    /* Closing the stream writes what it still holds, so the cut comes after. */
    const int file = log->regular ? dup(fileno(log->stream)) : -1;
    fclose(log->stream);
    if (file >= 0) {
        if (lseek(file, 0, SEEK_END) > log->whole && ftruncate(file, log->whole) != 0)
            cli_note("%s ends in the middle of a frame: %s", log->path, strerror(errno));
        close(file);
    }
    if (log->created && log->whole == 0)
        unlink(log->path);
    *log = (run_log){0};
}
