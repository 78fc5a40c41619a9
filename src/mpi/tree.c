#include "mpi/tree.h"

#include "methods/tree/stages.h"
#include "mpi/costs.h"
#include "mpi/curve.h"
#include "mpi/ghosts.h"
#include "mpi/moments.h"
#include "mpi/particles.h"

/* Up to this ratio of the busiest rank's cost to the mean, sharing out again would not pay. */
#define TOLERABLE_IMBALANCE 1.08

typedef struct {
    rs_rank_group *ranks;
    rs_task task; /* with the particles that have come to this rank */
    int targets;  /* the side that holds them */
    rs_side home[2];
    rs_side_arrays arrays[2];
    rs_route routes[2];
    rs_tree_layout layout;
    rs_tree_peers peers;
    rs_owners owners;
    rs_tree tree;
} shared_sum;

static bool share_level(void *owners, rs_tree *tree, bool able, bool *grows) {
    return rs_owners_share_level(owners, tree, able, grows);
}

static bool share_moments(void *owners, rs_tree *tree, const rs_truncation *truncation,
                          size_t offset) {
    return rs_moments_share(owners, tree, truncation, offset);
}

static int agree_on_most(void *owners, int number) {
    MPI_Allreduce(MPI_IN_PLACE, &number, 1, MPI_INT, MPI_MAX,
                  ((const rs_owners *)owners)->ranks->communicator);
    return number;
}

static bool share_particles(void *owners, rs_tree *tree, bool able) {
    return rs_ghosts_share(owners, tree, able);
}

/* `costs` are those of the caller's targets, or NULL to share out by count. */
static bool find_routes(shared_sum *s, const double *costs) {
    rs_curve curve = {.dim = s->task.rules.dim,
                      .half_width = s->layout.half_width / s->task.rules.length_scale,
                      .usual_cost = RS_PARTICLE_COST};
    memcpy(curve.periods, s->task.problem.physics.box, sizeof curve.periods);
    memcpy(curve.low, s->task.survey.box.low, sizeof curve.low);
    rs_send_list sends = {.ranks = s->ranks};
    rs_send *all = rs_send_list_append(&sends, s->home[0].count + s->home[1].count);
    for (int side = 0; all && side <= s->targets; side++)
        curve.sides[side] =
            (rs_curve_points){s->home[side].count, s->home[side].x,
                              side == s->targets ? costs : NULL, all + side * s->home[0].count};
    bool able = rs_curve_cut(s->ranks, &curve, all) && all;
    for (int side = 0; able && side <= s->targets; side++) {
        sends.count = s->home[side].count;
        if (side > 0)
            memmove(all, curve.sides[side].sends, sends.count * sizeof *all);
        able = rs_route_find(&s->routes[side], &sends, &s->ranks->memory[RS_HELD_ROUTE + side]);
    }
    return able;
}

static bool share_out_and_grow(shared_sum *s, const double *costs) {
    rs_side arrived[2] = {{0}};
    bool able = find_routes(s, costs);
    for (int side = 0; able && side <= s->targets; side++)
        able = rs_particles_send(&s->routes[side], s->arrays[side], &s->home[side],
                                 &s->ranks->memory[RS_HELD_PARTICLES + side], &arrived[side]);
    s->task.sources = arrived[RS_SOURCES];
    s->task.targets = arrived[s->targets];
    rs_tree_init(&s->tree, &s->task);
    return able && rs_tree_grow(&s->tree, s->layout, &s->peers);
}

static bool is_balanced(const shared_sum *s) {
    const int64_t own = (int64_t)rs_costs_find(&s->tree, NULL);
    int64_t total = 0;
    MPI_Allreduce(&own, &total, 1, MPI_INT64_T, MPI_SUM, s->ranks->communicator);
    return rs_ranks_all(s->ranks,
                        (double)own * s->ranks->size <= TOLERABLE_IMBALANCE * (double)total);
}

/* Returns each target's cost to the rank that gave it, and then shares out by cost. */
static bool rebalance(shared_sum *s) {
    const size_t own = s->home[s->targets].count;
    double *costs = rs_buffer_reserve(&s->ranks->memory[RS_HELD_COSTS], own + s->task.targets.count,
                                      sizeof *costs);
    if (!rs_ranks_all(s->ranks, costs))
        return false;
    rs_costs_find(&s->tree, costs + own);
    return rs_particles_return(&s->routes[s->targets],
                               (rs_side_arrays){.outputs = 1 << REGSUM_POTENTIAL},
                               (rs_outputs){.of[REGSUM_POTENTIAL] = costs + own},
                               (rs_outputs){.of[REGSUM_POTENTIAL] = costs}) &&
           share_out_and_grow(s, costs);
}

/* Every rank has the same box, units and layout. */
static void prepare(shared_sum *s, regsum_plan *plan, const rs_census *census, rs_choice choice,
                    const rs_request *request, rs_watch *watch) {
    s->task.problem = census->problem;
    s->task.survey = census->survey;
    s->task.watch = watch;
    rs_plan_fill_task(plan, choice, &s->task);
    s->layout = rs_tree_layout_for(&s->task, (double)census->problem.sources,
                                   (double)census->problem.targets);
    MPI_Bcast(&s->layout, sizeof s->layout, MPI_BYTE, 0, s->ranks->communicator);
    s->owners.ranks = s->ranks;
    s->peers =
        (rs_tree_peers){&s->owners, share_level, share_moments, agree_on_most, share_particles};

    rs_task_take_arrays(&s->task, request);
    s->targets = request->self ? RS_SOURCES : RS_TARGETS;
    s->home[RS_SOURCES] = s->task.sources;
    s->home[s->targets] = s->task.targets;
    const regsum_kernel kernel = plan->physics.kernel;
    const bool widths = census->problem.widths;
    s->arrays[RS_SOURCES] = (rs_side_arrays){kernel.dim, true, widths, 0, kernel.eps};
    s->arrays[s->targets] =
        (rs_side_arrays){kernel.dim, request->self, widths, census->wanted, kernel.eps};
}

regsum_status rs_shared_tree_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_census *census,
                                 rs_choice choice, const rs_request *request) {
    shared_sum s = {.ranks = ranks};
    rs_watch watch;
    prepare(&s, plan, census, choice, request, rs_plan_watch(plan, &watch));
    if (!share_out_and_grow(&s, NULL) || (!is_balanced(&s) && !rebalance(&s)))
        return REGSUM_ERROR_MEMORY;
    const regsum_status status =
        rs_ranks_agree(ranks->communicator, rs_tree_finish(&s.tree, &s.peers));
    if (status != REGSUM_OK)
        return status;
    return rs_particles_return(&s.routes[s.targets], s.arrays[s.targets], s.task.targets.outputs,
                               s.home[s.targets].outputs)
               ? REGSUM_OK
               : REGSUM_ERROR_MEMORY;
}
