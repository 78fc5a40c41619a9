#include "mpi/sum.h"

#include "mpi/ring.h"
#include "mpi/tree.h"

/* A choice that fails is left to the ring, which reports it. */
static bool chooses_tree(const regsum_plan *plan, const rs_census *census, rs_choice *choice) {
    const rs_problem *problem = &census->problem;
    rs_chosen_by chosen_by;
    return problem->sources && problem->targets && census->wanted &&
           rs_plan_choose(plan, problem, choice, &chosen_by) == REGSUM_OK &&
           rs_variant_method(choice->variant, problem)->is_hierarchical;
}

static regsum_status choose_and_sum(rs_rank_group *ranks, regsum_plan *plan,
                                    const rs_request *request) {
    rs_census census;
    const regsum_status status = rs_census_take(ranks, plan, request, &census);
    if (status != REGSUM_OK)
        return status;
    rs_choice choice = {0};
    if (!rs_ranks_all(ranks, chooses_tree(plan, &census, &choice)))
        return rs_ring_sum(ranks, plan, &census, request);
    return ranks->size == 1 ? rs_plan_run(plan, request)
                            : rs_shared_tree_sum(ranks, plan, &census, choice, request);
}

regsum_status rs_ranks_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_request *request) {
    const int own_limit = plan->threads;
    plan->threads = rs_node_threads(&ranks->node, plan);
    const regsum_status status = choose_and_sum(ranks, plan, request);
    plan->threads = own_limit;
    return status;
}
