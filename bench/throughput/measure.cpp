#include "bench/throughput/measure.h"

#include <algorithm>

#include "bench/throughput/workload.h"

namespace bench {
namespace {

class Session : public benchmark::BenchmarkReporter {
  public:
    Session(const Options &options, Machine &on) : machine(on), rows(expand(options.grids)) {
        for (Row &row : rows) {
            by_name[row.name()] = &row;
            planned += row.repetitions;
            auto *registered = benchmark::RegisterBenchmark(
                row.name().c_str(), [this, &row](benchmark::State &state) { repeat(row, state); });
            registered->UseRealTime()->Repetitions(row.repetitions);
            if (options.iterations)
                registered->Iterations(options.iterations);
            else
                registered->MinTime(row.min_time);
        }
    }

    bool ReportContext(const Context &) override { return true; }

    void ReportRuns(const std::vector<Run> &runs) override {
        for (const Run &run : runs) {
            Row &row = *by_name.at(run.run_name.function_name);
            if (run.run_type != Run::RT_Iteration || !row.failure.empty())
                continue;
            const double calls = run.iterations * row.timed_share;
            const double seconds = run.real_accumulated_time / calls;
            row.seconds.insert(std::upper_bound(row.seconds.begin(), row.seconds.end(), seconds),
                               seconds);
            if (seconds > row.best())
                continue;
            row.cpu_seconds = run.cpu_accumulated_time / calls;
            row.iterations = run.iterations;
            for (const auto &[name, counter] : run.counters)
                row.counters[name] = counter.value;
        }
    }

    // The rows that ran, with what they are compared to.
    std::vector<Row> finish() {
        std::map<std::string, double> references;
        for (const Row &row : rows)
            if (row.variant == reference && row.timed())
                references[row.problem.name()] = row.best();
        std::vector<Row> ran;
        for (Row &row : rows) {
            if (row.timed()) {
                const auto [known, is_new] = references.try_emplace(row.problem.name());
                if (is_new)
                    known->second = workload(row.problem).time_reference();
                row.reference_seconds = known->second;
                row.peak = machine.peaks().at(row.threads_used);
            }
            if (row.validated)
                ran.push_back(row);
        }
        cli_progress_erase();
        return ran;
    }

  private:
    Workload &workload(const Problem &problem) {
        return workloads.try_emplace(problem.name(), problem).first->second;
    }

    void repeat(Row &row, benchmark::State &state) {
        // A first repetition comes here several times, with more iterations each time.
        benchmark::IterationCount &before = last_iterations[&row];
        if (before == 0 || before == state.max_iterations)
            cli_progress_update(&progress, std::min(1.0, done++ / planned), row.variant.c_str());
        before = state.max_iterations;

        Workload &work = workload(row.problem);
        machine.pin(row.validated ? row.threads_used : row.threads);
        if (!row.validated)
            work.validate(row);
        if (!row.failure.empty()) {
            state.SkipWithError(row.failure.c_str());
            return;
        }
        machine.sample_peak(row.threads_used);
        work.time(row, state);
    }

    Machine &machine;
    std::vector<Row> rows;
    std::map<std::string, Row *> by_name;
    std::map<std::string, Workload> workloads;
    std::map<const Row *, benchmark::IterationCount> last_iterations;
    cli_progress progress = cli_progress_start(true);
    double planned = 0, done = 0;
};

} // namespace

std::vector<Row> measure(const Options &options, Machine &machine) {
    Session session(options, machine);
    if (benchmark::RunSpecifiedBenchmarks(&session) == 0)
        throw Exit{cli_error(CLI_USAGE, "nothing is selected, so nothing was measured")};
    return session.finish();
}

} // namespace bench
