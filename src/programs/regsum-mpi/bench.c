/* regsum-mpi bench: checks a self sum against the reference, counts its work, and times it. */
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
    rs_cloud_kind cloud;
    bool json;
} bench_order;

/* What a rank does for one sum, and its workspace in bytes. */
enum { MULTIPLIES, BYTES_SENT, MESSAGES, MEMORY, COUNTS };
static const char *const count_names[COUNTS] = {"multiplies", "bytes_sent", "messages", "memory"};

typedef struct {
    double error, bound;
    double seconds; /* the best of the repeats, each as long as its slowest rank */
    double total[COUNTS], most[COUNTS]; /* over the ranks */
} bench_result;

static int parse(int argc, char **argv, bench_order *order) {
    const char *cloud = "uniform";
    const cli_option own[] = {
        {"cloud", "NAME", "uniform (the default), plummer, clustered, surface, ...",
         .text = &cloud},
        {"particles", "N", "over all the ranks (default 65536)", .count = &order->particles,
         .least = 2, .most = 100000000},
        {"repeats", "K", "report the best of K sums (default 5)", .count = &order->repeats,
         .least = 1, .most = 1000000},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "bench --dim D [options]",
        .description =
            "Times the gradient's self sum over a cloud in random order, once a sample of the "
            "answer\nhas passed against the reference, and counts the ranks' work, messages and "
            "memory.",
        .shared = CLI_PLAN | CLI_JSON,
        .options = own,
    };
    cli_shared shared;
    regsum_plan *plan = NULL;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code == CLI_OK && !rs_cloud_find(cloud, &order->cloud))
        code = cli_error(CLI_USAGE, "--cloud: there is no cloud named '%s'", cloud);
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
static regsum_status check(const rs_rank_group *ranks, const regsum_plan *plan,
                           const rs_cloud *cloud, const rs_request *own, bench_result *result) {
    const rs_request part = {cloud->count, cloud->x, cloud->q, own->targets, .at = own->at};
    rs_answer *answer =
        rs_answer_create(plan->physics.kernel, &part, 1 + CHECKED_TARGETS / ranks->size);
    if (answer) {
        const rs_error error =
            rs_answer_judge(answer, plan->tolerance, own->gradient, NULL).gradient;
        result->error = isnan(error.worst) ? INFINITY : error.worst;
        result->bound = error.bound;
    }
    const regsum_status status = answer ? REGSUM_OK : REGSUM_ERROR_MEMORY;
    rs_answer_destroy(answer);
    MPI_Allreduce(MPI_IN_PLACE, &result->error, 1, MPI_DOUBLE, MPI_MAX, ranks->communicator);
    return rs_ranks_agree(ranks->communicator, status);
}

static regsum_status sum_and_count(rs_rank_group *ranks, regsum_plan *plan, const rs_request *own,
                                   bench_result *result) {
    rs_meter meter = {0};
    plan->meter = &meter;
    ranks->bytes_sent = ranks->messages_sent = 0;
    const regsum_status status = rs_ranks_sum(ranks, plan, own);
    plan->meter = NULL;
    const double counts[COUNTS] = {meter.multiplies, ranks->bytes_sent, ranks->messages_sent,
                                   (double)rs_ranks_bytes_held(ranks, plan)};
    MPI_Allreduce(counts, result->total, COUNTS, MPI_DOUBLE, MPI_SUM, ranks->communicator);
    MPI_Allreduce(counts, result->most, COUNTS, MPI_DOUBLE, MPI_MAX, ranks->communicator);
    return status;
}

static regsum_status measure(rs_rank_group *ranks, regsum_plan *plan, const bench_order *order,
                             const rs_cloud *cloud, double *gradient, bench_result *result) {
    const size_t first = ranks_first(ranks, ranks->rank, cloud->count);
    const size_t count = ranks_share(ranks, ranks->rank, cloud->count);
    const double *x = cloud->x + first * (size_t)plan->physics.kernel.dim;
    rs_request own = rs_request_self(count, x, cloud->q + first);
    own.gradient = gradient;
    regsum_status status = sum_and_count(ranks, plan, &own, result);
    if (status == REGSUM_OK)
        status = check(ranks, plan, cloud, &own, result);
    for (size_t i = 0; i < order->repeats && status == REGSUM_OK && result->error <= result->bound;
         i++) {
        MPI_Barrier(ranks->communicator);
        const double start = MPI_Wtime();
        status = rs_ranks_sum(ranks, plan, &own);
        result->seconds = fmin(result->seconds, MPI_Wtime() - start);
    }
    return status;
}

static json_t *counts_as_json(const bench_result *result) {
    json_t *counts = json_object();
    for (int i = 0; i < COUNTS; i++)
        json_object_set_new(
            counts, count_names[i],
            json_pack("{s:f, s:f}", "total", result->total[i], "most", result->most[i]));
    return counts;
}

static int report(const rs_rank_group *ranks, const regsum_plan *plan, const bench_order *order,
                  const bench_result *result) {
    if (!(result->error <= result->bound))
        return cli_error(CLI_FAILED, "the error %g exceeds its bound %g", result->error,
                         result->bound);
    const double count = (double)order->particles;
    const double rate = count * (count - 1) / result->seconds;
    const int threads = rs_node_threads(&ranks->node, plan);
    if (order->json)
        return cli_print_json(
            stdout,
            json_pack("{s:i, s:i, s:I, s:s, s:f, s:o, s:f, s:f, s:s, s:o}", "ranks", ranks->size,
                      "threads", threads, "particles", (json_int_t)order->particles, "variant",
                      regsum_plan_variant(plan), "seconds", result->seconds,
                      "interactions_per_second", cli_json_number(rate), "error", result->error,
                      "bound", result->bound, "cloud", rs_cloud_name(order->cloud), "counts",
                      counts_as_json(result)));
    printf("ranks %d, threads %d, particles %zu, %s: %.4g s, %.4g interactions/s, error %.2g "
           "(bound %.2g)\n",
           ranks->size, threads, order->particles, regsum_plan_variant(plan), result->seconds, rate,
           result->error, result->bound);
    for (int i = 0; i < COUNTS; i++)
        printf("%-10s  %9.4g in all, %9.4g at most on a rank\n", count_names[i], result->total[i],
               result->most[i]);
    return CLI_OK;
}

int ranks_bench(rs_rank_group *ranks, int argc, char **argv) {
    bench_order order = {.particles = 65536, .repeats = 5};
    if (ranks->rank == RANKS_ROOT)
        order.code = parse(argc, argv, &order);
    MPI_Bcast(&order, sizeof order, MPI_BYTE, RANKS_ROOT, ranks->communicator);
    if (order.code != CLI_OK)
        return order.code;

    const int dim = order.settings.physics.kernel.dim;
    rs_cloud cloud = {0};
    regsum_plan *plan = NULL;
    bench_result result = {.seconds = INFINITY};
    double *gradient =
        calloc(ranks_share(ranks, ranks->rank, order.particles) + 1, dim * sizeof *gradient);
    regsum_status status =
        rs_ranks_agree(ranks->communicator,
                       gradient ? rs_cloud_create(&cloud, order.cloud, dim, order.particles, SEED)
                                : REGSUM_ERROR_MEMORY);
    if (status == REGSUM_OK)
        status = ranks_create_plan(ranks, &order.settings, &plan);
    if (status == REGSUM_OK)
        status = measure(ranks, plan, &order, &cloud, gradient, &result);
    int code = CLI_OK;
    if (ranks->rank == RANKS_ROOT)
        code = status == REGSUM_OK ? report(ranks, plan, &order, &result) : cli_check(status);
    regsum_plan_destroy(plan);
    rs_cloud_destroy(&cloud);
    free(gradient);
    return code;
}
