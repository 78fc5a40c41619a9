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

    // As the library sees it.
    rs_problem described() const;

    // Runs the row's sum once, and fills in its errors, its counts and any failure.
    void validate(Row &row);

    // Runs a row that has passed for at least this long, and sets its iterations if they are 0.
    void calibrate(Row &row, double warm_up_seconds);

    // One repetition of a calibrated row.
    void time(const Row &row, benchmark::State &state);

    // A call of the reference, for speed-ups where it has no row of its own.
    double time_reference();

  private:
    using Answer = std::shared_ptr<rs_answer>;

    Answer answer_to(const rs_request &asked, size_t samples) const;
    void select(const std::string &variant, int threads);
    rs_request system(size_t index) const; // of a batch
    void loop();
    regsum_status sum();
    rs_verdict judge(double tolerance) const;
    double time_calls(long long calls); // the seconds of one

    Problem problem;
    regsum_kernel kernel; // with eps in the units of the cloud
    rs_series series;
    int loop_threads = 1;
    std::shared_ptr<const Particles> sources, targets;
    std::vector<double> gradient, potential, columns;
    rs_request request;        // in a batch, the first system's
    rs_request reference_part; // the first targets, if all would take the reference long
    std::unique_ptr<regsum_plan, decltype(&regsum_plan_destroy)> plan{nullptr, regsum_plan_destroy};
    std::map<size_t, Answer> answers; // by system: in a batch, some from the first to the last
    enum class Route { plan, batch, reference_part, loop } route = Route::plan;
};

} // namespace bench

#endif
