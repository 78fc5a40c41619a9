#include "bench/checks/many_cores.h"

#include <math.h>
#include <omp.h>
#include <stdint.h>

#include "base/team.h"

/* A team starts and stops in the first for each doubling of its size, and its counter hands out a
 * job at most once in the second. */
static const double start_seconds = 2e-6, handout_seconds = 5e-8;

enum { TURN_BITS = 20 };

static struct {
    bool active, in_pass;
    replay_times times;
    double last_look;              /* at the real clock */
    double now;                    /* on the core whose job is running */
    double passed[1 << TURN_BITS]; /* when each turn last was. Turns lie side by side, so their
                                      addresses seldom collide. */
} model;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
void __real_rs_team_run_watched(int threads, size_t count, rs_job *job, void *context,
                                rs_watch *watch);
void __real_rs_turn_await(rs_turn *turn, size_t number);
void __real_rs_turn_pass(rs_turn *turn, size_t number);

static double catch_up(void) {
    const double look = omp_get_wtime(), spent = look - model.last_look;
    model.last_look = look;
    model.times.work += spent;
    model.now += spent;
    return spent;
}

static double *passed_at(const rs_turn *turn) {
    return &model.passed[(uintptr_t)turn / sizeof *turn % (1U << TURN_BITS)];
}

/* A job waits only for earlier ones, so one trip through them in order settles every time. */
static void replay_pass(int cores, size_t count, rs_job *job, void *context) {
    const double start = start_seconds * log2(cores);
    model.times.serial += catch_up() + start;
    double free_at[REPLAY_MOST_CORES], handed_out = model.now + start, end = handed_out;
    for (int core = 0; core < cores; core++)
        free_at[core] = end;
    model.in_pass = true;
    for (size_t index = 0; index < count; index++) {
        int first = 0;
        for (int core = 1; core < cores; core++)
            first = free_at[core] < free_at[first] ? core : first;
        model.now = handed_out = fmax(free_at[first], handed_out + handout_seconds);
        model.last_look = omp_get_wtime();
        job(context, index);
        catch_up();
        free_at[first] = model.now;
        end = fmax(end, model.now);
    }
    model.in_pass = false;
    model.now = end;
}

void __wrap_rs_team_run_watched(int threads, size_t count, rs_job *job, void *context,
                                rs_watch *watch) {
    if (model.active && threads > 1 && count > 1)
        replay_pass(threads, count, job, context);
    else
        __real_rs_team_run_watched(threads, count, job, context, watch);
}

void __wrap_rs_turn_await(rs_turn *turn, size_t number) {
    if (model.in_pass) {
        catch_up();
        const double wait = fmax(*passed_at(turn) - model.now, 0);
        model.times.waits += wait;
        model.now += wait;
    }
    __real_rs_turn_await(turn, number);
}

void __wrap_rs_turn_pass(rs_turn *turn, size_t number) {
    if (model.in_pass) {
        catch_up();
        *passed_at(turn) = model.now;
    }
    __real_rs_turn_pass(turn, number);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

void replay_begin(void) {
    for (size_t i = 0; i < sizeof model.passed / sizeof *model.passed; i++)
        model.passed[i] = 0;
    model.times = (replay_times){0};
    model.now = 0;
    model.active = true;
    model.last_look = omp_get_wtime();
}

replay_times replay_end(void) {
    model.times.serial += catch_up();
    model.times.elapsed = model.now;
    model.active = false;
    return model.times;
}
