/* regsum-mpi bench: times the ring's self sum alone, after checking it against the reference. */
#include <math.h>
#include <stdlib.h>

#include "programs/cli/cli.h"
#include "programs/regsum-mpi/program.h"
#include "validate/answer.h"
#include "validate/cloud.h"

enum { SEED = 1, CHECKED_TARGETS = 64 };

typedef struct {
    int code;
    ranks_settings settings;
    size_t particles, repeats;
    bool json;
} bench_order;

typedef struct {
    double error, bound;
    double seconds; /* the best of the repeats, each as long as its slowest rank */
} bench_result;

static int parse(int argc, char **argv, bench_order *order) {
    const cli_option own[] = {
        {"particles", "N", "over all the ranks (default 65536)", .count = &order->particles,
         .least = 2, .most = 100000000},
        {"repeats", "K", "report the best of K sums (default 5)", .count = &order->repeats,
         .least = 1, .most = 1000000},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "bench --dim D [options]",
        .description = "Times the gradient's self sum over a uniform cloud, once a sample of the "
                       "answer has\npassed against the reference.",
        .shared = CLI_PLAN | CLI_JSON,
        .options = own,
    };
    cli_shared shared;
    regsum_plan *plan = NULL;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code == CLI_OK)
        code = cli_create_plan(&shared, &plan);
    if (code == CLI_OK)
        order->settings = ranks_settings_of(plan);
    order->json = shared.json;
    regsum_plan_destroy(plan);
    return code;
}

/* A particle exerts no force on itself, so the whole cloud's gradient at a rank's particles is
 * that rank's part of the self sum. */
static regsum_status check(const rs_ring *ring, const regsum_plan *plan, const rs_cloud *cloud,
                           const rs_request *own, bench_result *result) {
    const rs_request part = {cloud->count, cloud->x, cloud->q, own->targets, .at = own->at};
    rs_answer *answer = rs_answer_create(plan->kernel, &part, CHECKED_TARGETS);
    if (answer) {
        const rs_error error =
            rs_answer_judge(answer, plan->tolerance, own->gradient, NULL).gradient;
        result->error = isnan(error.worst) ? INFINITY : error.worst;
        result->bound = error.bound;
    }
    const regsum_status status = answer ? REGSUM_OK : REGSUM_ERROR_MEMORY;
    rs_answer_destroy(answer);
    MPI_Allreduce(MPI_IN_PLACE, &result->error, 1, MPI_DOUBLE, MPI_MAX, ring->communicator);
    return rs_ranks_agree(ring->communicator, status);
}

static regsum_status measure(rs_ring *ring, regsum_plan *plan, const bench_order *order,
                             const rs_cloud *cloud, double *gradient, bench_result *result) {
    const size_t first = ranks_first(ring, ring->rank, cloud->count);
    const size_t count = ranks_share(ring, ring->rank, cloud->count);
    const double *x = cloud->x + first * (size_t)plan->kernel.dim;
    const rs_request own = {count, x, cloud->q + first, count, x, true, false, gradient, NULL};
    regsum_status status = rs_ring_run(ring, plan, &own);
    if (status == REGSUM_OK)
        status = check(ring, plan, cloud, &own, result);
    for (size_t i = 0; i < order->repeats && status == REGSUM_OK && result->error <= result->bound;
         i++) {
        MPI_Barrier(ring->communicator);
        const double start = MPI_Wtime();
        status = rs_ring_run(ring, plan, &own);
        result->seconds = fmin(result->seconds, MPI_Wtime() - start);
    }
    return status;
}

static int report(const rs_ring *ring, const regsum_plan *plan, const bench_order *order,
                  const bench_result *result) {
    if (!(result->error <= result->bound))
        return cli_error(CLI_FAILED, "the error %g exceeds its bound %g", result->error,
                         result->bound);
    const double count = (double)order->particles;
    const double rate = count * (count - 1) / result->seconds;
    const int threads = rs_node_threads(&ring->node, plan);
    if (order->json)
        return cli_print_json(
            stdout, json_pack("{s:i, s:i, s:I, s:s, s:f, s:o, s:f, s:f}", "ranks", ring->size,
                              "threads", threads, "particles", (json_int_t)order->particles,
                              "variant", regsum_plan_variant(plan), "seconds", result->seconds,
                              "interactions_per_second", cli_json_number(rate), "error",
                              result->error, "bound", result->bound));
    printf("ranks %d, threads %d, particles %zu, %s: %.4g s, %.4g interactions/s, error %.2g "
           "(bound %.2g)\n",
           ring->size, threads, order->particles, regsum_plan_variant(plan), result->seconds, rate,
           result->error, result->bound);
    return CLI_OK;
}

int ranks_bench(rs_ring *ring, int argc, char **argv) {
    bench_order order = {.particles = 65536, .repeats = 5};
    if (ring->rank == RANKS_ROOT)
        order.code = parse(argc, argv, &order);
    MPI_Bcast(&order, sizeof order, MPI_BYTE, RANKS_ROOT, ring->communicator);
    if (order.code != CLI_OK)
        return order.code;

    const int dim = order.settings.kernel.dim;
    rs_cloud cloud = {0};
    regsum_plan *plan = NULL;
    bench_result result = {.seconds = INFINITY};
    double *gradient =
        calloc(ranks_share(ring, ring->rank, order.particles) + 1, dim * sizeof *gradient);
    regsum_status status =
        rs_ranks_agree(ring->communicator, gradient ? rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, dim,
                                                                      order.particles, SEED)
                                                    : REGSUM_ERROR_MEMORY);
    if (status == REGSUM_OK)
        status = ranks_create_plan(ring, &order.settings, &plan);
    if (status == REGSUM_OK)
        status = measure(ring, plan, &order, &cloud, gradient, &result);
    int code = CLI_OK;
    if (ring->rank == RANKS_ROOT)
        code = status == REGSUM_OK ? report(ring, plan, &order, &result) : cli_check(status);
    regsum_plan_destroy(plan);
    rs_cloud_destroy(&cloud);
    free(gradient);
    return code;
}
