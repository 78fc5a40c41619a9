/* What `tune` and `which` are told of a sum beyond the shared options. */
#ifndef REGSUM_PROGRAMS_REGSUM_KINDS_H
#define REGSUM_PROGRAMS_REGSUM_KINDS_H

#include "programs/cli/cli.h"
#include "tune/synthetic.h"

enum { CLI_KINDS = CLI_BOX | CLI_SCREENING | CLI_WIDTHS };

typedef struct {
    bool hessian;
    const char *widths_name;
    rs_width_pattern widths;
} cli_kind;

cli_option cli_hessian_option(cli_kind *kind);
cli_option cli_widths_option(cli_kind *kind);

/* After cli_parse: checks the two against the rest, and sets `widths`. */
int cli_check_kind(const cli_shared *shared, cli_kind *kind);

/* Reads the particle file, gives the plan its box, and makes their self sum, with no outputs. */
int cli_read_self_sum(const cli_shared *shared, regsum_plan *plan, io_particles *particles,
                      rs_request *request);

/* The plan's sum of this many made-up particles, at as many targets if `self`. */
rs_problem cli_made_up_problem(const regsum_plan *plan, const cli_kind *kind, size_t sources,
                               size_t targets, bool self);

#endif
