// A problem's particles, plan and reference answer, which all of its rows share.
#ifndef REGSUM_BENCH_WORKLOAD_H
#define REGSUM_BENCH_WORKLOAD_H

#include <memory>

#include <benchmark/benchmark.h>

#include "bench/throughput/machine.h"
#include "bench/throughput/row.h"

namespace bench {

class Workload {
  public:
    explicit Workload(const Problem &of);

    // Runs the row's sum once, and fills in its errors, its counts and any failure.
    void validate(Row &row);

    // One repetition of a row that has passed.
    void time(const Row &row, benchmark::State &state);

    // A call of the reference, for speed-ups where it has no row of its own.
    double time_reference();

  private:
    struct Cloud : rs_cloud {
        Cloud(const Problem &problem, size_t points, uint64_t seed);
        Cloud(const Cloud &) = delete;
        ~Cloud() { rs_cloud_destroy(this); }
    };

    void select(const std::string &variant, int threads);
    regsum_status sum();

    Problem problem;
    regsum_kernel kernel; // with eps in the units of the cloud
    rs_series series;
    int loop_threads = 1;
    Cloud sources, targets;
    std::vector<double> gradient, potential, columns;
    rs_request request;
    rs_request reference_part; // the first targets, if all would take the reference long
    std::unique_ptr<regsum_plan, decltype(&regsum_plan_destroy)> plan{nullptr, regsum_plan_destroy};
    std::unique_ptr<rs_answer, decltype(&rs_answer_destroy)> answer{nullptr, rs_answer_destroy};
    enum class Route { plan, reference_part, loop } route = Route::plan;
};

} // namespace bench

#endif
