#include "programs/regsum/kinds.h"

#include "plan/plan.h"

cli_option cli_hessian_option(cli_kind *kind) {
    return (cli_option){"hessian", NULL, "the sum has Hessians too", .flag = &kind->hessian};
}

cli_option cli_widths_option(cli_kind *kind) {
    return (cli_option){"widths", "KIND",
                        "with --particles, a width for each: three (eps/3, eps and\n"
                        "3 eps), or spacing (following the local spacing)",
                        .text = &kind->widths_name};
}

int cli_check_kind(const cli_shared *shared, cli_kind *kind) {
    if (shared->widths && !shared->file)
        return cli_error(CLI_USAGE, "--eps %s needs a particle file: --widths makes widths up",
                         shared->widths);
    if (kind->widths_name && !rs_width_pattern_find(kind->widths_name, &kind->widths))
        return cli_error(CLI_USAGE, "--widths takes one, three or spacing, not '%s'",
                         kind->widths_name);
    if (kind->widths == RS_ONE_WIDTH)
        return CLI_OK;
    if (shared->file)
        return cli_error(CLI_USAGE,
                         "--widths cannot go with a particle file: --eps file takes its own");
    return shared->screening > 0 ? cli_error(CLI_USAGE, "--screening cannot go with --widths")
                                 : CLI_OK;
}

int cli_read_self_sum(const cli_shared *shared, regsum_plan *plan, io_particles *particles,
                      rs_request *request) {
    const int code = cli_read_particles(shared, shared->file, particles);
    if (code != CLI_OK)
        return code;
    *request = rs_request_self(particles->count, particles->x, particles->q);
    request->eps = particles->eps;
    return cli_take_box(shared, particles, plan);
}

rs_problem cli_made_up_problem(const regsum_plan *plan, const cli_kind *kind, size_t sources,
                               size_t targets, bool self) {
    rs_problem problem = {plan->physics,
                          plan->tolerance,
                          sources,
                          self ? sources : targets,
                          self,
                          .hessian = kind->hessian,
                          .extent =
                              rs_stretched_extent(plan->physics.kernel.dim, plan->physics.box)};
    rs_problem_add_widths(&problem, kind->widths);
    return problem;
}
