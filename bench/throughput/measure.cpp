#include "bench/throughput/measure.h"

#include <algorithm>
#include <functional>
#include <set>

#include <omp.h>

#include "bench/throughput/values.h"
#include "bench/throughput/workload.h"

namespace bench {
namespace {

// A race that is decided, and only narrows its interval, takes no more than this share of the time
// for extra rounds.
constexpr double share_for_decided = 0.02;

// A problem of this many particles has all its rounds at once, and then gives up its memory.
constexpr size_t large_problem = 100000;

// Gives each row the lap that Google Benchmark reports under its name.
class Timekeeper : public benchmark::BenchmarkReporter {
  public:
    std::map<std::string, Row *> rows;

    bool ReportContext(const Context &) override { return true; }

    void ReportRuns(const std::vector<Run> &runs) override {
        for (const Run &run : runs) {
            Row &row = *rows.at(run.run_name.function_name);
            const double calls = run.iterations * row.timed_share;
            Lap &lap = row.laps.emplace_back();
            const double seconds = rs_lap_seconds(run.real_accumulated_time,
                                                  run.cpu_accumulated_time, row.threads_used);
            lap.seconds = std::max(seconds, 1e-9) / calls;
            lap.cpu_seconds = run.cpu_accumulated_time / calls;
            for (const auto &[name, counter] : run.counters)
                lap.counters[name] = counter.value;
        }
    }
};

double seconds_of_round(const std::vector<Row *> &rows) {
    double seconds = 0;
    for (const Row *row : rows)
        seconds += row->seconds_of_lap();
    return seconds;
}

class Session {
  public:
    Session(const Options &given, Machine &on) : options(given), machine(on) {}

    void enter(std::vector<Row> &rows) {
        for (auto row = rows.begin(); row != rows.end();) {
            const Row &first = *row;
            Workload &work = workload(first);
            std::vector<Row *> passed;
            for (; row != rows.end() && &workload(*row) == &work && row->threads == first.threads;
                 ++row) {
                advance(0, 1.0 * (row - rows.begin()) / rows.size(), "validating");
                if (qualify(*row, work))
                    passed.push_back(&*row);
            }
            if (!passed.empty())
                races.emplace_back(passed, work.described());
            if (passed.empty() || first.problem.sources < large_problem)
                continue;
            for (std::vector<Row *> due; !(due = owed(races.back())).empty();)
                run_round(due);
            work.release_memory();
        }
    }

    // Each race has one round at a time, so that its rounds are spread over the whole run.
    void run_owed_rounds() {
        double planned = 0, done = 0;
        for (const Race &race : races)
            for (const Row *row : owed(race))
                planned += row->seconds_of_lap() * row->repetitions;
        for (bool any = true; std::exchange(any, false);) {
            for (const Race &race : races) {
                if (const std::vector<Row *> rows = owed(race); !rows.empty()) {
                    advance(1, done / planned, "timing");
                    run_round(rows);
                    done += seconds_of_round(rows);
                    any = true;
                }
            }
        }
    }

    // The next round goes to an undecided race if there is one, and among those to the race that
    // will then have had the least time.
    void run_close_races() {
        const double budget = options.racing_seconds, start = omp_get_wtime();
        std::multimap<std::pair<bool, double>, const Race *> queue;
        const auto requeue = [&](const Race &race, double spent) {
            const double next = seconds_of_round(race.close());
            const bool decided = race.is_decided();
            if (next > 0 && (!decided || spent + next <= share_for_decided * budget))
                queue.emplace(std::pair{decided, spent + next}, &race);
        };
        for (const Race &race : races)
            requeue(race, 0);
        while (!queue.empty()) {
            const auto next = queue.extract(queue.begin());
            const std::vector<Row *> rows = next.mapped()->close();
            const double elapsed = omp_get_wtime() - start;
            if (elapsed + seconds_of_round(rows) > budget)
                continue;
            advance(2, elapsed / budget, "close races");
            run_round(rows);
            requeue(*next.mapped(), next.key().second);
        }
    }

    // Gives the rows what they are compared to.
    std::vector<Verdict> finish(std::vector<Row> &rows) {
        std::map<const Workload *, double> references;
        for (const Row &row : rows)
            if (row.variant == reference && row.timed())
                references[&workload(row)] = row.best();
        for (Row &row : rows) {
            if (!row.timed())
                continue;
            Workload &work = workload(row);
            row.bias = work.input.bias();
            row.reference_seconds =
                references.count(&work) ? references[&work] : work.input.reference_seconds();
            row.peak = machine.peaks().at(row.threads_used);
        }
        cli_progress_erase();
        std::vector<Verdict> verdicts;
        verdicts.reserve(races.size());
        for (const Race &race : races)
            verdicts.push_back(race.verdict());
        return verdicts;
    }

  private:
    std::vector<Row *> owed(const Race &race) const {
        return race.owed(options.racing_seconds == 0);
    }

    Workload &workload(const Row &row) {
        Input &input = inputs.try_emplace(Input::key(row.problem), row.problem).first->second;
        return workloads.try_emplace(row.problem.name(), row.problem, input).first->second;
    }

    void advance(int stage, double fraction, const char *activity) {
        const int stages = options.racing_seconds > 0 ? 3 : 2;
        cli_progress_update(&progress, (stage + std::min(fraction, 1.0)) / stages, activity);
    }

    bool qualify(Row &row, Workload &work) {
        machine.pin(row.threads);
        work.validate(row);
        if (!row.failure.empty())
            return false;
        machine.pin(row.threads_used);
        row.iterations = options.iterations;
        work.calibrate(row, options.warm_up_seconds);
        return true;
    }

    // The rows run back to back, in an order that Google Benchmark shuffles.
    void run_round(const std::vector<Row *> &rows) {
        Workload &work = workload(*rows.front());
        Timekeeper timekeeper;
        std::set<int> teams;
        for (Row *row : rows) {
            teams.insert(row->threads_used);
            timekeeper.rows[row->variant] = row;
            const auto turn = [this, row, &work](benchmark::State &state) {
                machine.pin(row->threads_used);
                work.time(*row, state);
            };
            benchmark::RegisterBenchmark(row->variant.c_str(), turn)
                ->UseRealTime()
                ->Iterations(row->iterations);
        }
        for (const int threads : teams)
            machine.sample_peak(threads);
        benchmark::RunSpecifiedBenchmarks(&timekeeper, "all");
        benchmark::ClearRegisteredBenchmarks();
    }

    const Options &options;
    Machine &machine;
    std::map<std::string, Input> inputs;
    std::map<std::string, Workload> workloads;
    std::vector<Race> races;
    cli_progress progress = cli_progress_start(true);
};

} // namespace

std::vector<Row> select_rows(const Options &options) {
    std::vector<Row> rows = expand(options.grids);
    filter(rows, "--benchmark_filter", benchmark::GetBenchmarkFilter(), std::mem_fn(&Row::name));
    if (rows.empty())
        throw Exit{cli_error(CLI_USAGE, "nothing is selected, so nothing was measured")};
    return rows;
}

std::vector<Verdict> measure(std::vector<Row> &rows, const Options &options, Machine &machine) {
    Session session(options, machine);
    session.enter(rows);
    session.run_owed_rounds();
    session.run_close_races();
    return session.finish(rows);
}

} // namespace bench
