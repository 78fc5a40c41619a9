#include "bench/throughput/workload.h"

#include <algorithm>

#include <omp.h>

namespace bench {

// The pairs that the reference sums for one timing, and for one answer.
constexpr size_t timed_pairs = 250000, checked_pairs = 1000000;

Workload::Cloud::Cloud(const Problem &problem, size_t points, uint64_t seed) : rs_cloud{} {
    require(cli_check(rs_cloud_create(this, problem.cloud, problem.kernel.dim, points, seed)));
}

Workload::Workload(const Problem &of)
    : problem(of), sources(of, of.sources, 1), targets(of, of.targets, 2),
      request(rs_cloud_request(&sources, of.targets ? &targets : nullptr)) {
    gradient.resize(request.targets * problem.kernel.dim);
    potential.resize(problem.potential ? request.targets : 0);
    request.gradient = gradient.data();
    request.potential = problem.potential ? potential.data() : nullptr;
    reference_part = request;
    reference_part.targets = std::clamp<size_t>(timed_pairs / request.sources, 1, request.targets);

    kernel = problem.kernel;
    kernel.eps *= sources.length;
    regsum_plan *created = nullptr;
    require(cli_check(regsum_plan_create(&created, kernel)));
    plan.reset(created);
    rs_series_init(&series, kernel);
    require(cli_check(regsum_plan_set_tolerance(created, problem.tolerance)));
    const size_t samples = std::clamp<size_t>(checked_pairs / request.sources, 64, 1024);
    answer.reset(rs_answer_create(kernel, &request, samples));
    require(cli_check(answer ? REGSUM_OK : REGSUM_ERROR_MEMORY));
}

void Workload::select(const std::string &variant, int threads) {
    require(cli_check(regsum_plan_set_threads(plan.get(), threads)));
    if (variant == compiler_loop) {
        columns.resize(request.sources * problem.kernel.dim);
        loop_threads = threads;
        route = Route::loop;
        return;
    }
    require(cli_check(regsum_plan_set_variant(plan.get(), variant.c_str())));
    const bool partial = variant == reference && reference_part.targets < request.targets;
    route = partial ? Route::reference_part : Route::plan;
}

inline regsum_status Workload::sum() {
    const rs_request &r = request;
    switch (route) {
    case Route::plan:
        return r.self ? regsum_sum(plan.get(), r.sources, r.x, r.q, r.gradient, r.potential)
                      : regsum_sum_at(plan.get(), r.sources, r.x, r.q, r.targets, r.at, r.gradient,
                                      r.potential);
    case Route::reference_part:
        rs_reference_sum(&series, &reference_part);
        break;
    case Route::loop:
        yardsticks().compiler_loop(&series, &r, columns.data(), loop_threads);
        break;
    }
    return REGSUM_OK;
}

void Workload::validate(Row &row) {
    row.validated = true;
    select(row.variant, row.threads);
    std::fill(gradient.begin(), gradient.end(), NAN);
    std::fill(potential.begin(), potential.end(), NAN);
    rs_meter meter{};
    bench_set_meter(plan.get(), &meter);
    const regsum_status status = sum();
    bench_set_meter(plan.get(), nullptr);
    if (status != REGSUM_OK) {
        row.failure = regsum_strerror(status);
        return;
    }

    row.ran = row.variant;
    double tolerance = problem.tolerance;
    const rs_answer *judge = answer.get();
    decltype(answer) partial{nullptr, rs_answer_destroy};
    switch (route) {
    case Route::plan:
        row.ran = regsum_plan_variant(plan.get());
        row.threads_used = bench_last_threads(plan.get());
        row.multiplies = meter.multiplies;
        break;
    case Route::reference_part:
        row.timed_share = 1.0 * reference_part.targets / request.targets;
        partial.reset(rs_answer_create(kernel, &reference_part, 16));
        require(cli_check(partial ? REGSUM_OK : REGSUM_ERROR_MEMORY));
        judge = partial.get();
        break;
    case Route::loop:
        // It promises nothing, so it is held to what a plain sum of N terms can lose.
        row.threads_used = row.threads;
        tolerance = rs_gradient_bound(problem.kernel.order, 0) + request.sources * 0x1p-53;
        break;
    }
    row.verdict = rs_answer_judge(judge, tolerance, request.gradient, request.potential);
    if (!rs_verdict_passed(&row.verdict))
        row.failure = format("its error of %.2g exceeds the bound of %.2g", row.worst_error().worst,
                             row.worst_error().bound);
}

void Workload::time(const Row &row, benchmark::State &state) {
    select(row.variant, row.threads);
    while (state.KeepRunning())
        if (const regsum_status status = sum(); status != REGSUM_OK)
            require(cli_check(status));
}

double Workload::time_reference() {
    select(reference, 1);
    const size_t calls = 1 + timed_pairs / (request.sources * reference_part.targets + 16);
    double best = INFINITY;
    for (int repetition = 0; repetition < 3; repetition++) {
        const double start = omp_get_wtime();
        for (size_t call = 0; call < calls; call++)
            require(cli_check(sum()));
        best = std::min(best, (omp_get_wtime() - start) / calls);
    }
    return best * request.targets / reference_part.targets;
}

} // namespace bench
