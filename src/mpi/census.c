#include "mpi/census.h"

#include <limits.h>

/* The ring counts a rank's numbers in an int. A plain particle, or its field, has up to this many.
 */
enum { PLAIN_NUMBERS = 4, MOST_SHARE = INT_MAX / PLAIN_NUMBERS };

static rs_share own_share(const regsum_plan *plan, const rs_request *request) {
    rs_share share = {.physics = plan->physics,
                      .tolerance = plan->tolerance,
                      .status = REGSUM_ERROR_COUNT,
                      .sources = (int)request->sources,
                      .targets = (int)request->targets,
                      .wanted = rs_outputs_wanted(rs_request_outputs(request)),
                      .widths = request->eps || rs_request_target_eps(request)};
    if (request->sources <= MOST_SHARE && request->targets <= MOST_SHARE)
        share.status = (int)rs_plan_survey(plan, request, &share.survey);
    return share;
}

static regsum_status check_share(const rs_share *share, const rs_share *first) {
    if (share->status != REGSUM_OK)
        return (regsum_status)share->status;
    const regsum_status status = rs_physics_compare(&share->physics, &first->physics);
    return status == REGSUM_OK && share->tolerance != first->tolerance ? REGSUM_ERROR_TOLERANCE
                                                                       : status;
}

/* Beside ranks whose particles have widths, those of one that gives none have the kernel's. */
static void include_share(rs_census *census, const rs_share *share) {
    const size_t sources = (size_t)share->sources, targets = (size_t)share->targets;
    const double eps = share->physics.kernel.eps;
    rs_survey survey = share->survey;
    if (census->problem.widths && !share->widths && sources + targets > 0)
        survey.widths = (rs_width_survey){eps, eps, 1, {eps}};
    census->problem.sources += sources;
    census->problem.targets += targets;
    census->most_sources = sources > census->most_sources ? sources : census->most_sources;
    census->most_targets = targets > census->most_targets ? targets : census->most_targets;
    rs_survey_merge(&census->survey, &survey,
                    sources ? (double)sources / (double)census->problem.sources : 0);
}

regsum_status rs_census_take(rs_rank_group *ranks, const regsum_plan *plan,
                             const rs_request *request, rs_census *census) {
    ranks->shares[ranks->rank] = own_share(plan, request);
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, ranks->shares, sizeof *ranks->shares,
                  MPI_BYTE, ranks->communicator);
    *census = (rs_census){.problem = rs_problem_of(&plan->physics, plan->tolerance, request),
                          .survey = {.box = rs_box_empty(plan->physics.kernel.dim)}};
    rs_problem *whole = &census->problem;
    const rs_share *end = ranks->shares + ranks->size;
    for (const rs_share *share = ranks->shares; share < end; share++) {
        const regsum_status status = check_share(share, ranks->shares);
        if (status != REGSUM_OK)
            return status;
        census->wanted |= share->wanted;
        whole->widths |= share->widths;
    }
    whole->sources = whole->targets = 0;
    rs_problem_add_outputs(whole, census->wanted);
    for (const rs_share *share = ranks->shares; share < end; share++)
        include_share(census, share);
    rs_problem_add_survey(whole, &census->survey);
    const size_t dim = plan->physics.kernel.dim;
    const size_t most =
        census->most_sources > census->most_targets ? census->most_sources : census->most_targets;
    return most * (dim + 1 + whole->widths) > INT_MAX ||
                   most * rs_outputs_size(census->wanted, dim) > INT_MAX
               ? REGSUM_ERROR_COUNT
               : REGSUM_OK;
}
