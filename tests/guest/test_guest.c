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
    assert_int_equal(made.plan->last.threads, variant->method == &rs_reference_method ? 1 : 2);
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

static void set_mode(int rounding, bool flush_to_zero) {
#pragma omp parallel num_threads(2)
    {
        fesetround(rounding);
#if defined(__x86_64__)
        _MM_SET_FLUSH_ZERO_MODE(flush_to_zero ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
#else
        (void)flush_to_zero;
#endif
    }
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_leave_affinity_locale_and_floating_point_mode),
        cmocka_unit_test(tuning_leaves_them_too),
        cmocka_unit_test(sums_work_in_a_child_forked_after_a_threaded_sum),
        cmocka_unit_test(sums_work_inside_the_callers_parallel_region),
        cmocka_unit_test(sums_work_from_several_threads_with_a_plan_each),
    };
    return cmocka_run_group_tests(tests, workload_setup, NULL);
}
