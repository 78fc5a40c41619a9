/* How a sum would scale on many cores, by the model of many_cores.h, and on the cores at hand. */
#include <omp.h>
#include <stdlib.h>

#include "bench/checks/checks.h"
#include "bench/checks/many_cores.h"
#include "machine/limits.h"
#include "plan/plan.h"
#include "programs/cli/cli.h"
#include "validate/cloud.h"

typedef struct {
    cli_shared shared;
    size_t particles, rounds, cores;
    const char *cloud_name;
    regsum_plan *plan;
    rs_cloud cloud;
    double *gradient;
    regsum_status status;
} study;

static double time_sum(study *s, int threads) {
    const double start = omp_get_wtime();
    s->plan->threads = threads;
    if (s->status == REGSUM_OK)
        s->status = regsum_sum(s->plan, s->cloud.count, s->cloud.x, s->cloud.q, s->gradient, NULL);
    return omp_get_wtime() - start;
}

/* The best of the rounds: an interruption of one job would stand for one of all the cores. */
static void print_replay(study *s, int cores) {
    replay_times best = {0, 1, 0, 0};
    for (size_t round = 0; round < s->rounds; round++) {
        replay_begin();
        time_sum(s, cores);
        const replay_times times = replay_end();
        best = times.work / times.elapsed > best.work / best.elapsed ? times : best;
    }
    const double all = cores * best.elapsed, serial = best.serial * (cores - 1);
    if (s->status == REGSUM_OK)
        printf("%5d %8.2f %9.1f%% %7.1f%% %6.1f%% %8.1f%%\n", cores, best.work / best.elapsed,
               100 * best.work / all, 100 * serial / all, 100 * best.waits / all,
               100 * fmax(all - best.work - serial - best.waits, 0) / all);
    fflush(stdout);
}

static void print_measured(study *s, int threads) {
    double alone = INFINITY, team = INFINITY;
    for (size_t round = 0; round < s->rounds; round++) {
        alone = fmin(alone, time_sum(s, 1));
        team = fmin(team, time_sum(s, threads));
    }
    if (s->status == REGSUM_OK)
        printf("\nMeasured: %.3g s on one thread, and %.2f times as fast on %d.\n", alone,
               alone / team, threads);
}

static void run_study(study *s) {
    s->plan->exact_threads = true;
    time_sum(s, 1);
    if (s->status == REGSUM_OK)
        printf("%s on %zu particles, %s. The model, and where it loses time:\n\n%5s %8s %10s %8s "
               "%7s %9s\n",
               regsum_plan_variant(s->plan), s->particles, s->cloud_name, "cores", "speedup",
               "efficiency", "serial", "turns", "barriers");
    for (int cores = 2; cores <= 128; cores *= 2)
        if (!s->cores || cores == 2)
            print_replay(s, cores);
    if (s->cores > 2)
        print_replay(s, (int)s->cores);
    if (rs_allowed_threads() > 1)
        print_measured(s, rs_allowed_threads());
}

int check_replay(int argc, char **argv) {
    study s = {.particles = 32768, .rounds = 3, .cloud_name = "uniform"};
    const cli_option own[] = {
        {"particles", "N", "how many (default 32768)", .count = &s.particles, .least = 1,
         .most = RS_MAX_PARTICLES},
        {"cloud", "NAME", "uniform (the default), plummer, or another of the benchmark's",
         .text = &s.cloud_name},
        {"cores", "P", "replay only 2 cores and these (default: 2, 4, ... 128)", .count = &s.cores,
         .least = 2, .most = REPLAY_MOST_CORES},
        {"rounds", "K", "each figure is the best of these (default 3)", .count = &s.rounds,
         .least = 1, .most = 100},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "replay --dim D [options]",
        .description = "Times each job of a sum on one core, and replays them on a model of many.",
        .shared = CLI_KERNEL | CLI_TOL | CLI_VARIANT,
        .options = own,
    };
    rs_cloud_kind kind = RS_CLOUD_UNIFORM;
    int code = cli_parse(argc, argv, &syntax, &s.shared);
    if (code == CLI_OK && !rs_cloud_find(s.cloud_name, &kind))
        code = cli_error(CLI_USAGE, "--cloud: no cloud is called '%s'", s.cloud_name);
    if (code == CLI_OK)
        code = cli_create_plan(&s.shared, &s.plan);
    if (code == CLI_OK) {
        s.gradient = calloc(s.particles, s.shared.kernel.dim * sizeof *s.gradient);
        s.status = s.gradient ? rs_cloud_create(&s.cloud, kind, s.shared.kernel.dim, s.particles, 1)
                              : REGSUM_ERROR_MEMORY;
        run_study(&s);
        code = cli_check(s.status);
    }
    rs_cloud_destroy(&s.cloud);
    free(s.gradient);
    regsum_plan_destroy(s.plan);
    return code;
}
