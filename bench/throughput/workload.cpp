#include "bench/throughput/workload.h"

#include <algorithm>

#include <omp.h>

namespace bench {

// The pairs that the reference sums for one timing, and for one answer.
constexpr size_t timed_pairs = 250000, checked_pairs = 1000000;
constexpr size_t checked_systems = 33;

// A call that takes this long hardly notices what ran before it.
constexpr double long_seconds = 2e-3;

Workload::Workload(const Problem &of) : problem(of), sources(of.file) {
    if (!sources)
        sources = std::make_shared<Particles>(of.cloud, of.kernel.dim, of.systems * of.sources, 1);
    if (of.targets)
        targets = std::make_shared<Particles>(of.cloud, of.kernel.dim, of.targets, 2);
    request = rs_cloud_request(&sources->cloud, targets ? &targets->cloud : nullptr);
    gradient.resize(request.targets * problem.kernel.dim);
    potential.resize(problem.potential ? request.targets : 0);
    request.sources /= of.systems;
    request.targets /= of.systems;
    request.gradient = gradient.data();
    request.potential = problem.potential ? potential.data() : nullptr;
    reference_part = request;
    reference_part.targets = std::clamp<size_t>(timed_pairs / request.sources, 1, request.targets);

    kernel = problem.kernel;
    kernel.eps *= sources->cloud.length;
    regsum_plan *created = nullptr;
    require(cli_check(regsum_plan_create(&created, kernel)));
    plan.reset(created);
    rs_series_init(&series, kernel);
    require(cli_check(regsum_plan_set_tolerance(created, problem.tolerance)));
    const size_t samples = std::clamp<size_t>(checked_pairs / request.sources, 64, 1024);
    for (size_t i = 0; i < checked_systems; i++) {
        const size_t index = i * (problem.systems - 1) / (checked_systems - 1);
        if (!answers.count(index))
            answers[index] = answer_to(system(index), samples);
    }
}

Workload::Answer Workload::answer_to(const rs_request &asked, size_t samples) const {
    Answer answer(rs_answer_create(kernel, &asked, samples), rs_answer_destroy);
    require(cli_check(answer ? REGSUM_OK : REGSUM_ERROR_MEMORY));
    return answer;
}

rs_request Workload::system(size_t index) const {
    const size_t before = index * request.sources;
    rs_request one = request;
    one.x += before * kernel.dim;
    one.at += before * kernel.dim;
    one.q += before;
    one.gradient += before * kernel.dim;
    one.potential = one.potential ? one.potential + before : nullptr;
    return one;
}

rs_problem Workload::described() const {
    rs_problem found;
    require(cli_check(bench_describe(plan.get(), &request, &found)));
    return found;
}

void Workload::select(const std::string &variant, int threads) {
    require(cli_check(regsum_plan_set_threads(plan.get(), threads)));
    if (variant == compiler_loop) {
        columns.resize(request.sources * kernel.dim * (problem.systems > 1 ? threads : 1));
        loop_threads = threads;
        route = Route::loop;
        return;
    }
    require(cli_check(regsum_plan_set_variant(plan.get(), variant.c_str())));
    const bool is_batch = problem.systems > 1;
    const bool partial =
        variant == reference && (is_batch || reference_part.targets < request.targets);
    route = partial ? Route::reference_part : is_batch ? Route::batch : Route::plan;
}

// In a batch the threads share out the systems, and otherwise the targets.
void Workload::loop() {
    bench_compiler_loop *const run = yardsticks().compiler_loop;
    if (problem.systems == 1)
        return run(&series, &request, columns.data(), loop_threads);
#pragma omp parallel for num_threads(loop_threads)
    for (size_t index = 0; index < problem.systems; index++) {
        const rs_request one = system(index);
        run(&series, &one, &columns[omp_get_thread_num() * one.sources * kernel.dim], 1);
    }
}

inline regsum_status Workload::sum() {
    const rs_request &r = request;
    switch (route) {
    case Route::plan:
        return r.self ? regsum_sum(plan.get(), r.sources, r.x, r.q, r.gradient, r.potential)
                      : regsum_sum_at(plan.get(), r.sources, r.x, r.q, r.targets, r.at, r.gradient,
                                      r.potential);
    case Route::batch:
        return regsum_sum_batch(plan.get(), problem.systems, r.sources, r.x, r.q, r.gradient,
                                r.potential);
    case Route::reference_part:
        rs_reference_sum(&series, &reference_part);
        break;
    case Route::loop:
        loop();
        break;
    }
    return REGSUM_OK;
}

// The first system that fails, or else the one with the largest error.
rs_verdict Workload::judge(double tolerance) const {
    if (route == Route::reference_part)
        return rs_answer_judge(answer_to(reference_part, 16).get(), tolerance, request.gradient,
                               request.potential);
    rs_verdict worst{};
    for (const auto &[index, answer] : answers) {
        const rs_request one = system(index);
        const rs_verdict verdict =
            rs_answer_judge(answer.get(), tolerance, one.gradient, one.potential);
        if (!rs_verdict_passed(&verdict))
            return verdict;
        if (verdict.gradient.worst >= worst.gradient.worst)
            worst = verdict;
    }
    return worst;
}

void Workload::validate(Row &row) {
    select(row.variant, row.threads);
    std::fill(gradient.begin(), gradient.end(), NAN);
    std::fill(potential.begin(), potential.end(), NAN);
    rs_meter meter{};
    bench_set_meter(plan.get(), &meter);
    const double start = omp_get_wtime();
    const regsum_status status = sum();
    row.guess = omp_get_wtime() - start;
    bench_set_meter(plan.get(), nullptr);
    if (status != REGSUM_OK) {
        row.failure = regsum_strerror(status);
        return;
    }

    row.ran = row.variant;
    double tolerance = problem.tolerance;
    switch (route) {
    case Route::plan:
    case Route::batch:
        row.ran = regsum_plan_variant(plan.get());
        row.threads_used = bench_last_threads(plan.get());
        row.multiplies = meter.multiplies;
        break;
    case Route::reference_part:
        row.timed_share = 1.0 * reference_part.targets / request.targets / problem.systems;
        break;
    case Route::loop:
        // It promises nothing, so it is held to what a plain sum of N terms can lose.
        row.threads_used = row.threads;
        tolerance = rs_gradient_bound(problem.kernel.order, 0) + request.sources * 0x1p-53;
        break;
    }
    row.verdict = judge(tolerance);
    if (!rs_verdict_passed(&row.verdict))
        row.failure = format("its error of %.2g exceeds the bound of %.2g", row.worst_error().worst,
                             row.worst_error().bound);
}

double Workload::time_calls(long long calls) {
    const double start = omp_get_wtime();
    for (long long call = 0; call < calls; call++)
        if (const regsum_status status = sum(); status != REGSUM_OK)
            require(cli_check(status));
    return std::max((omp_get_wtime() - start) / static_cast<double>(calls), 1e-9);
}

void Workload::calibrate(Row &row, double warm_up_seconds) {
    select(row.variant, row.threads);
    for (const double end = omp_get_wtime() + warm_up_seconds; omp_get_wtime() < end;)
        time_calls(1);
    const auto calls_in = [&](double seconds) {
        return static_cast<long long>(std::ceil(seconds / std::max(row.guess, 1e-9)));
    };
    const int trials = row.guess < long_seconds ? 3 : row.guess < 10 * long_seconds;
    for (int trial = 0; trial < trials; trial++)
        row.guess = std::min(row.guess, time_calls(calls_in(1e-4)));
    if (row.iterations == 0)
        row.iterations = std::max(calls_in(row.min_time), 1LL);
}

void Workload::time(const Row &row, benchmark::State &state) {
    select(row.variant, row.threads);
    if (row.guess < long_seconds)
        time_calls(1);
    while (state.KeepRunning())
        if (const regsum_status status = sum(); status != REGSUM_OK)
            require(cli_check(status));
}

double Workload::time_reference() {
    select(reference, 1);
    const size_t calls = 1 + timed_pairs / (request.sources * reference_part.targets + 16);
    double best = INFINITY;
    for (int repetition = 0; repetition < 3; repetition++)
        best = std::min(best, time_calls(static_cast<long long>(calls)));
    return best * problem.systems * request.targets / reference_part.targets;
}

} // namespace bench
