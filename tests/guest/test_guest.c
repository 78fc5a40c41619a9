/* The library inside another program: its forks, its threads, and the state that it has set. */
#include <fenv.h>
#include <locale.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "guest/workload.h"
#include "machine/limits.h"
#include "tune/tuner.h"

enum { CALLERS = 3, HANG_SECONDS = 60 };

typedef struct {
    const workload *work;
    int dim;
    const rs_variant *variant;
    regsum_plan *plan;
    results expected;
} trial;

/* Sums once on two threads. The trial keeps the plan and the results. */
static trial *trial_create(const workload *work, int dim, const rs_variant *variant) {
    static trial made;
    made = (trial){.work = work, .dim = dim, .variant = variant};
    assert_ok(threaded_plan(&made.plan, dim, variant));
    assert_ok(run_sums(made.plan, work, &made.expected));
    assert_int_equal(made.plan->last.threads, variant->method->is_reference ? 1 : 2);
    return &made;
}

static bool plan_repeats(const trial *first, regsum_plan *plan) {
    results again;
    return run_sums(plan, first->work, &again) == REGSUM_OK &&
           same_bits(&again, &first->expected, sizeof again);
}

/* Returns its argument if a new plan gives the trial's bits, else NULL. */
static void *new_plan_repeats(void *argument) {
    const trial *first = argument;
    regsum_plan *plan;
    const bool same =
        threaded_plan(&plan, first->dim, first->variant) == REGSUM_OK && plan_repeats(first, plan);
    regsum_plan_destroy(plan);
    return same ? argument : NULL;
}

static void check_fork(const workload *work, int dim, const rs_variant *variant) {
    trial *first = trial_create(work, dim, variant);
    const pid_t child = fork();
    if (child == 0) {
        alarm(HANG_SECONDS);
        _exit(!(plan_repeats(first, first->plan) && new_plan_repeats(first)));
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    if (status != 0)
        fail_msg("%s: the child %s", variant->name, WIFEXITED(status) ? "differs" : "hung or died");
    assert_true(plan_repeats(first, first->plan));
    regsum_plan_destroy(first->plan);
}

static void check_parallel_region(const workload *work, int dim, const rs_variant *variant) {
    trial *first = trial_create(work, dim, variant);
    for (int levels = 1; levels <= 2; levels++) {
        omp_set_max_active_levels(levels);
        int repeats = 0;
#pragma omp parallel for num_threads(CALLERS) reduction(+ : repeats)
        for (int caller = 0; caller < CALLERS; caller++)
            repeats += new_plan_repeats(first) != NULL;
        assert_int_equal(repeats, CALLERS);
    }

    /* One thread alone: a barrier or a work-sharing loop that bound to this team would hang. */
    bool same = false;
#pragma omp parallel num_threads(CALLERS)
#pragma omp single
    same = plan_repeats(first, first->plan);
    assert_true(same);
    regsum_plan_destroy(first->plan);
}

static void check_threads(const workload *work, int dim, const rs_variant *variant) {
    trial *first = trial_create(work, dim, variant);
    pthread_t callers[CALLERS];
    void *repeated[CALLERS];
    for (int i = 0; i < CALLERS; i++)
        assert_int_equal(pthread_create(&callers[i], NULL, new_plan_repeats, first), 0);
    for (int i = 0; i < CALLERS; i++)
        assert_int_equal(pthread_join(callers[i], &repeated[i]), 0);
    for (int i = 0; i < CALLERS; i++)
        assert_non_null(repeated[i]);
    regsum_plan_destroy(first->plan);
}

static void sums_work_in_a_child_forked_after_a_threaded_sum(void **state) {
    for_each_variant(*state, check_fork);
}

static void sums_work_inside_the_callers_parallel_region(void **state) {
    for_each_variant(*state, check_parallel_region);
}

static void sums_work_from_several_threads_with_a_plan_each(void **state) {
    for_each_variant(*state, check_threads);
}

/* ---- What the caller has set ---------------------------------------------------------------- */

typedef struct {
    cpu_set_t affinity;
    int rounding, traps, max_threads, dynamic;
    unsigned control;
    locale_t locale;
} thread_state;

static void read_thread_state(thread_state *state) {
    memset(state, 0, sizeof *state);
    sched_getaffinity(0, sizeof state->affinity, &state->affinity);
    state->rounding = fegetround();
    state->traps = fegetexcept();
    state->max_threads = omp_get_max_threads();
    state->dynamic = omp_get_dynamic();
    state->locale = uselocale((locale_t)0);
#if defined(__x86_64__)
    state->control = _mm_getcsr() & ~(unsigned)_MM_EXCEPT_MASK;
#endif
}

/* The caller's own thread, and the two of its OpenMP pool, which the library's team shares. */
static void read_state(thread_state state[3]) {
    read_thread_state(&state[2]);
#pragma omp parallel num_threads(2)
    read_thread_state(&state[omp_get_thread_num()]);
}

static void set_own_mode(int rounding, bool flush_to_zero) {
    fesetround(rounding);
#if defined(__x86_64__)
    _MM_SET_FLUSH_ZERO_MODE(flush_to_zero ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
#else
    (void)flush_to_zero;
#endif
}

static void set_mode(int rounding, bool flush_to_zero) {
#pragma omp parallel num_threads(2)
    set_own_mode(rounding, flush_to_zero);
}

static void sum_once(const workload *work, int dim, const rs_variant *variant) {
    regsum_plan_destroy(trial_create(work, dim, variant)->plan);
}

static void sum_with_every_variant(const workload *work) {
    for_each_variant(work, sum_once);
}

static void tune(const workload *work) {
    const char *profile = scratch_profile();
    regsum_plan *plan;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){3, 4, 0.002}));
    assert_ok(regsum_plan_tune(plan, SOURCES, work->x, work->q, 0, NULL));
    regsum_plan_destroy(plan);
    assert_int_equal(remove(profile), 0);
}

static void assert_leaves_state(void (*action)(const workload *), const workload *work) {
    thread_state before[3], after[3];
    assert_non_null(setlocale(LC_ALL, "C.UTF-8"));
    read_state(before);
    action(work);
    read_state(after);
    assert_memory_equal(before, after, sizeof before);
    assert_string_equal(setlocale(LC_ALL, NULL), "C.UTF-8");
}

static void sums_leave_affinity_locale_and_floating_point_mode(void **state) {
    assert_leaves_state(sum_with_every_variant, *state);

    cpu_set_t all, one;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    set_mode(FE_TOWARDZERO, true);
    assert_leaves_state(sum_with_every_variant, *state);
    set_mode(FE_TONEAREST, false);
    assert_int_equal(sched_setaffinity(0, sizeof all, &all), 0);
}

static void tuning_leaves_them_too(void **state) {
    assert_leaves_state(tune, *state);
}

/* ---- What the caller changes later ---------------------------------------------------------- */

static void check_stale_workers(const workload *work, int dim, const rs_variant *variant) {
    trial *first = trial_create(work, dim, variant);
    results upward;
    set_mode(FE_UPWARD, true);
    assert_ok(run_sums(first->plan, work, &upward));
    set_own_mode(FE_TONEAREST, false);
    const bool repeats = plan_repeats(first, first->plan);
    set_mode(FE_TONEAREST, false);
    assert_false(same_bits(&upward, &first->expected, sizeof upward));
    if (!repeats)
        fail_msg("%s remembers the rounding mode of an earlier sum", variant->name);
    regsum_plan_destroy(first->plan);
}

static void an_earlier_rounding_mode_leaves_no_trace(void **state) {
    for_each_variant(*state, check_stale_workers);
}

typedef struct {
    atomic_int arrived;
    thread_state seen[2];
} meeting;

/* Waits for the other job, so that each thread has one. */
static void meet(void *context, size_t job) {
    (void)job;
    meeting *both = context;
    read_thread_state(&both->seen[rs_team_member()]);
    for (both->arrived++; both->arrived < 2;)
        sched_yield();
}

static void workers_take_the_callers_mode_and_give_it_back(void **state) {
    (void)state;
    thread_state before[3], after[3];
    meeting both = {0};
    set_mode(FE_TONEAREST, false);
    set_own_mode(FE_DOWNWARD, true);
    read_state(before);
    rs_team_run(2, 2, meet, &both);
    read_state(after);
    set_own_mode(FE_TONEAREST, false);
    assert_int_equal(before[1].rounding, FE_TONEAREST);
    assert_int_equal(both.seen[1].rounding, FE_DOWNWARD);
    assert_int_equal(both.seen[1].control, before[0].control);
    assert_memory_equal(before, after, sizeof before);
}

static void a_plan_follows_the_thread_limit_up_and_down(void **state) {
    const workload *work = *state;
    const int limit = omp_get_max_threads();
    if (rs_allowed_cpus() < 2)
        skip();
    omp_set_num_threads(1);
    regsum_plan *plan;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){3, 4, 0.002}));
    for (int round = 0; round < 4; round++) {
        field out;
        const int threads = 1 + round % 2;
        omp_set_num_threads(threads);
        assert_ok(regsum_sum(plan, SOURCES, work->x, work->q, out.gradient, NULL));
        assert_int_equal(plan->last.threads, threads);
    }
    omp_set_num_threads(limit);
    regsum_plan_destroy(plan);
}

static void *count_own_cpus(void *count) {
    cpu_set_t cpus;
    sched_getaffinity(0, sizeof cpus, &cpus);
    *(int *)count = CPU_COUNT(&cpus);
    return NULL;
}

static int start_a_thread(void *count, double fraction, const char *activity) {
    (void)fraction;
    (void)activity;
    pthread_t thread;
    return pthread_create(&thread, NULL, count_own_cpus, count) || pthread_join(thread, NULL);
}

static void threads_started_from_the_tuners_callback_are_not_pinned(void **state) {
    (void)state;
    int all, in_callback, afterwards;
    count_own_cpus(&all);
    rs_tuner tuner = {.progress = start_a_thread, .progress_context = &in_callback};
    rs_tuner_begin(&tuner, 1);
    if (!tuner.pinning)
        skip();
    rs_pinning_apply(tuner.pinning, 1);
    const regsum_status status = rs_tuner_report(&tuner, "testing");
    count_own_cpus(&afterwards);
    rs_tuner_end(&tuner);
    assert_ok(status);
    assert_int_equal(in_callback, all);
    assert_int_equal(afterwards, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_leave_affinity_locale_and_floating_point_mode),
        cmocka_unit_test(tuning_leaves_them_too),
        cmocka_unit_test(an_earlier_rounding_mode_leaves_no_trace),
        cmocka_unit_test(workers_take_the_callers_mode_and_give_it_back),
        cmocka_unit_test(a_plan_follows_the_thread_limit_up_and_down),
        cmocka_unit_test(threads_started_from_the_tuners_callback_are_not_pinned),
        cmocka_unit_test(sums_work_in_a_child_forked_after_a_threaded_sum),
        cmocka_unit_test(sums_work_inside_the_callers_parallel_region),
        cmocka_unit_test(sums_work_from_several_threads_with_a_plan_each),
    };
    return cmocka_run_group_tests(tests, workload_setup, NULL);
}
