// Runs a problem's sums, with a plan that all of its rows share.
#ifndef REGSUM_BENCH_WORKLOAD_H
#define REGSUM_BENCH_WORKLOAD_H

#include <benchmark/benchmark.h>

#include "bench/throughput/input.h"
#include "bench/throughput/machine.h"

namespace bench {

class Workload {
  public:
    Workload(const Problem &of, Input &shared);

    // As the library sees it.
    rs_problem described() const;

    // Runs the row's sum once, and fills in its errors, its counts and any failure.
    void validate(Row &row);

    // Runs a row that has passed for at least this long, and sets its iterations if they are 0.
    void calibrate(Row &row, double warm_up_seconds);

    // One repetition of a calibrated row.
    void time(Row &row, benchmark::State &state);

    // Of the plan. A later sum would have to set itself up again.
    void release_memory();

    Input &input;

  private:
    void select(const Row &row);
    void prepare_call(const Row &row);
    void loop();
    regsum_status sum();
    double time_calls(const Row &row, long long calls); // the seconds of one
    template <typename Work> void find_phases(Row &row, long long calls, Work work);

    Problem problem;
    Plan plan;
    rs_meter *meter = nullptr;
    bench_kernel loop_kernel{};
    int loop_threads = 1;
    std::vector<double> columns;
    double log_size = 0.5; // of the cloud, from 0 to 1, as Calls::new_cloud has it
    enum class Route { sum, batch, evaluate, reference_part, loop } route = Route::sum;
};

} // namespace bench

#endif
