#include "bench/throughput/workload.h"

#include <algorithm>
#include <numeric>

#include <omp.h>

namespace bench {

// A call that takes this long hardly notices what ran before it.
constexpr double long_seconds = 4e-4;

// One that takes this long is not run merely to learn its time or its phases.
constexpr double costly_seconds = 0.02;

constexpr std::pair<rs_phase, const char *> phase_names[] = {
    {RS_PHASE_SORT, "sort"},
    {RS_PHASE_SETUP, "set-up"},
    {RS_PHASE_NEAR_FIELD, "near field"},
    {RS_PHASE_MOMENTS, "moments"},
    {RS_PHASE_TRANSLATIONS, "translations"},
    {RS_PHASE_EVALUATION, "evaluation"}};
static_assert(std::size(phase_names) == RS_PHASES);

static double total_seconds(const rs_meter &meter) {
    return std::accumulate(meter.seconds, meter.seconds + RS_PHASES, 0.0);
}

Workload::Workload(const Problem &of, Input &shared)
    : input(shared), problem(of), plan(plan_for(input.physics, of.tolerance)) {
    const regsum_kernel kernel = input.physics.kernel;
    loop_kernel.series = &input.series;
    if (of.screening > 0) {
        rs_screened_series screened;
        rs_screened_series_init(&screened, kernel.dim, input.series.order,
                                input.physics.screening * kernel.eps);
        loop_kernel.screened = screened.gradient;
    }
}

void Workload::release_memory() {
    plan = plan_for(input.physics, problem.tolerance);
}

rs_problem Workload::described() const {
    rs_problem found;
    require(cli_check(bench_describe(plan.get(), &input.request, &found)));
    return found;
}

void Workload::select(const Row &row) {
    const rs_request &request = input.request;
    const bool is_batch = problem.systems > 1;
    input.resize(1);
    bench_set_meter(plan.get(), meter);
    require(cli_check(regsum_plan_set_threads(plan.get(), row.threads)));
    if (row.variant == compiler_loop) {
        columns.resize(request.sources * problem.kernel.dim * (is_batch ? row.threads : 1));
        loop_threads = row.threads;
        route = Route::loop;
        return;
    }
    require(cli_check(regsum_plan_set_variant(plan.get(), row.variant.c_str())));
    if (row.variant == reference && (is_batch || input.reference_part.targets < request.targets))
        route = Route::reference_part;
    else if (problem.hessian || problem.has_widths())
        route = Route::evaluate;
    else
        route = is_batch ? Route::batch : Route::sum;
}

// What is not timed. Steps of the golden ratio never give the cloud a size that it has had.
void Workload::prepare_call(const Row &row) {
    if (problem.calls == Calls::new_plan) {
        release_memory();
        select(row);
    } else if (problem.calls == Calls::new_cloud) {
        log_size = std::fmod(log_size + (std::sqrt(5.0) - 1) / 2, 1);
        input.resize(std::exp2(log_size - 0.5));
    }
}

// In a batch the threads share out the systems, and otherwise the targets.
void Workload::loop() {
    bench_compiler_loop *const run = yardsticks().compiler_loop;
    if (problem.systems == 1)
        return run(&loop_kernel, &input.request, columns.data(), loop_threads);
    const size_t dim = problem.kernel.dim;
#pragma omp parallel for num_threads(loop_threads)
    for (size_t index = 0; index < problem.systems; index++) {
        const rs_request one = rs_request_of_system(&input.request, dim, index);
        run(&loop_kernel, &one, &columns[omp_get_thread_num() * one.sources * dim], 1);
    }
}

inline regsum_status Workload::sum() {
    const rs_request &r = input.request;
    switch (route) {
    case Route::sum:
        return r.self ? regsum_sum(plan.get(), r.sources, r.x, r.q, r.gradient, r.potential)
                      : regsum_sum_at(plan.get(), r.sources, r.x, r.q, r.targets, r.at, r.gradient,
                                      r.potential);
    case Route::batch:
        return regsum_sum_batch(plan.get(), problem.systems, r.sources, r.x, r.q, r.gradient,
                                r.potential);
    case Route::evaluate: {
        const regsum_output outputs[] = {{REGSUM_GRADIENT, r.gradient},
                                         {REGSUM_POTENTIAL, r.potential},
                                         {REGSUM_HESSIAN, r.hessian}};
        return regsum_evaluate(plan.get(), problem.systems, 1, r.sources, r.x, r.q, r.eps,
                               r.targets, r.self ? nullptr : r.at, r.target_eps, std::size(outputs),
                               outputs);
    }
    case Route::reference_part:
        rs_reference_sum(&input.series, &input.reference_part);
        break;
    case Route::loop:
        loop();
        break;
    }
    return REGSUM_OK;
}

void Workload::validate(Row &row) {
    select(row);
    input.prepare_check();
    rs_meter counted{};
    bench_set_meter(plan.get(), &counted);
    const double start = omp_get_wtime();
    const regsum_status status = sum();
    row.guess = row.first_seconds = omp_get_wtime() - start;
    input.end_check();
    bench_set_meter(plan.get(), nullptr);
    if (status != REGSUM_OK) {
        row.failure = regsum_strerror(status);
        return;
    }

    row.ran = row.variant;
    if (route == Route::reference_part) {
        row.timed_share =
            1.0 * input.reference_part.targets / input.request.targets / problem.systems;
        row.verdict = input.judge_reference_part(problem.tolerance);
    } else if (route == Route::loop) {
        // It promises nothing, so it is held to what a plain sum of N terms can lose.
        row.threads_used = row.threads;
        row.verdict =
            input.judge(rs_gradient_bound(problem.kernel.order, 0) + problem.sources * 0x1p-53);
    } else {
        row.ran = regsum_plan_variant(plan.get());
        row.threads_used = bench_last_threads(plan.get());
        row.multiplies = counted.multiplies;
        row.bytes = static_cast<double>(bench_last_bytes(plan.get()));
        row.has_phases = total_seconds(counted) > 0;
        row.has_far_field = !row.has_phases || counted.seconds[RS_PHASE_TRANSLATIONS] > 0;
        row.verdict = input.judge(problem.tolerance);
    }
    if (!rs_verdict_passed(&row.verdict))
        row.failure = format("its error of %.2g exceeds the bound of %.2g", row.worst_error().worst,
                             row.worst_error().bound);
}

double Workload::time_calls(const Row &row, long long calls) {
    const double start = omp_get_wtime(), running = rs_thread_seconds();
    for (long long call = 0; call < calls; call++) {
        if (problem.calls != Calls::repeated)
            prepare_call(row);
        if (const regsum_status status = sum(); status != REGSUM_OK)
            require(cli_check(status));
    }
    const double wall = omp_get_wtime() - start;
    const double seconds = rs_lap_seconds(wall, rs_thread_seconds() - running, row.threads_used);
    return std::max(seconds / static_cast<double>(calls), 1e-9);
}

// Runs `work`, which makes this many calls, and keeps the phases of the fastest so far.
template <typename Work> void Workload::find_phases(Row &row, long long calls, Work work) {
    rs_meter counted{};
    bench_set_meter(plan.get(), meter = &counted);
    work();
    bench_set_meter(plan.get(), meter = nullptr);
    const double each = 1 / static_cast<double>(calls);
    if (!row.phases.empty() && row.seconds_of_phases() < total_seconds(counted) * each)
        return;
    row.phases.clear();
    for (const auto &[phase, name] : phase_names)
        row.phases.emplace_back(name, counted.seconds[phase] * each);
}

void Workload::calibrate(Row &row, double warm_up_seconds) {
    select(row);
    for (const double end = omp_get_wtime() + warm_up_seconds; omp_get_wtime() < end;)
        time_calls(row, 1);
    const auto calls_in = [&](double seconds) {
        return static_cast<long long>(std::ceil(seconds / std::max(row.guess, 1e-9)));
    };
    const int trials = row.guess < long_seconds ? 3 : row.guess < costly_seconds;
    for (int trial = 0; trial < trials; trial++)
        row.guess = std::min(row.guess, time_calls(row, calls_in(1e-4)));
    for (int trial = 0; row.has_phases && row.guess < costly_seconds && trial < 2; trial++)
        find_phases(row, 1, [&] { time_calls(row, 1); });
    if (row.iterations == 0)
        row.iterations = std::max(calls_in(row.min_time), 1LL);
}

void Workload::time(Row &row, benchmark::State &state) {
    select(row);
    // A team may also have gone to sleep.
    if (row.guess < (row.threads_used > 1 ? costly_seconds : long_seconds))
        time_calls(row, 1);
    const auto lap = [&, is_repeated = problem.calls == Calls::repeated] {
        while (state.KeepRunning()) {
            if (!is_repeated) {
                state.PauseTiming();
                prepare_call(row);
                state.ResumeTiming();
            }
            if (const regsum_status status = sum(); status != REGSUM_OK)
                require(cli_check(status));
        }
    };
    if (row.has_phases && row.guess >= costly_seconds)
        find_phases(row, row.iterations, lap);
    else
        lap();
}

} // namespace bench
