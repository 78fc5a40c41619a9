#include "mpi/census.h"

#include <math.h>

static rs_share own_share(const regsum_plan *plan, const rs_request *request) {
    rs_share share = {
        .eps = plan->kernel.eps,
        .tolerance = plan->tolerance,
        .status = REGSUM_ERROR_COUNT,
        .dim = plan->kernel.dim,
        .order = plan->kernel.order,
        .sources = (int)request->sources,
        .targets = (int)request->targets,
        .gradient = request->gradient != NULL,
        .potential = request->potential != NULL,
    };
    if (request->sources <= RS_MOST_SHARE && request->targets <= RS_MOST_SHARE)
        share.status = (int)rs_plan_survey(plan, request, &share.survey);
    return share;
}

static regsum_status check_share(const rs_share *share, const rs_share *first) {
    if (share->status != REGSUM_OK)
        return (regsum_status)share->status;
    if (share->dim != first->dim)
        return REGSUM_ERROR_DIMENSION;
    if (share->order != first->order)
        return REGSUM_ERROR_ORDER;
    if (share->eps != first->eps)
        return REGSUM_ERROR_EPS;
    return share->tolerance == first->tolerance ? REGSUM_OK : REGSUM_ERROR_TOLERANCE;
}

static void include_share(rs_census *census, const rs_share *share) {
    const size_t sources = (size_t)share->sources, targets = (size_t)share->targets;
    census->problem.sources += sources;
    census->problem.targets += targets;
    census->most_sources = sources > census->most_sources ? sources : census->most_sources;
    census->most_targets = targets > census->most_targets ? targets : census->most_targets;
    census->gradient |= share->gradient;
    census->potential |= share->potential;
    rs_box_merge(&census->survey.box, &share->survey.box);
    census->survey.heaviest = fmax(census->survey.heaviest, share->survey.heaviest);
}

regsum_status rs_census_take(rs_rank_group *ranks, const regsum_plan *plan,
                             const rs_request *request, rs_census *census) {
    ranks->shares[ranks->rank] = own_share(plan, request);
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, ranks->shares, sizeof *ranks->shares,
                  MPI_BYTE, ranks->communicator);
    *census = (rs_census){
        .problem = {.kernel = plan->kernel, .tolerance = plan->tolerance, .self = request->self},
        .survey = {.box = rs_box_empty(plan->kernel.dim)}};
    for (const rs_share *share = ranks->shares; share < ranks->shares + ranks->size; share++) {
        const regsum_status status = check_share(share, ranks->shares);
        if (status != REGSUM_OK)
            return status;
        include_share(census, share);
    }
    const rs_box *box = &census->survey.box;
    const int axis = rs_box_longest_axis(box);
    census->problem.extent = census->survey.extent = fmax(box->high[axis] - box->low[axis], 0);
    return REGSUM_OK;
}
