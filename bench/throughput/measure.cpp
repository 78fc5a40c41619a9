#include "bench/throughput/measure.h"

#include <algorithm>
#include <set>

#include <omp.h>
#include <regex.h>

#include "bench/throughput/workload.h"

namespace bench {
namespace {

// No race takes more than this share of the time for extra rounds.
constexpr double greediest = 0.2;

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
            lap.seconds = std::max(run.real_accumulated_time, 1e-9) / calls;
            lap.cpu_seconds = run.cpu_accumulated_time / calls;
            for (const auto &[name, counter] : run.counters)
                lap.counters[name] = counter.value;
        }
    }
};

double seconds_of_round(const std::vector<Row *> &rows) {
    double seconds = 0;
    for (const Row *row : rows)
        seconds += row->guess * static_cast<double>(row->iterations);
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
        }
    }

    // Each race has one round at a time, so that its rounds are spread over the whole run.
    void run_owed_rounds() {
        double planned = 0, done = 0;
        for (const Race &race : races)
            planned += seconds_of_round(race.owed()) * race.owed().front()->repetitions;
        for (bool any = true; std::exchange(any, false);) {
            for (const Race &race : races) {
                if (const std::vector<Row *> rows = race.owed(); !rows.empty()) {
                    advance(1, done / planned, "timing");
                    run_round(rows);
                    done += seconds_of_round(rows);
                    any = true;
                }
            }
        }
    }

    // The next round goes to the race that will then have had the least time.
    void run_close_races() {
        std::multimap<double, const Race *> queue;
        const auto requeue = [&](const Race &race, double spent) {
            const double next = seconds_of_round(race.close());
            if (next > 0 && spent + next <= greediest * options.racing_seconds)
                queue.emplace(spent + next, &race);
        };
        for (const Race &race : races)
            requeue(race, 0);
        const double start = omp_get_wtime();
        while (!queue.empty() && omp_get_wtime() - start < options.racing_seconds) {
            advance(2, (omp_get_wtime() - start) / options.racing_seconds, "close races");
            const auto next = queue.extract(queue.begin());
            run_round(next.mapped()->close());
            requeue(*next.mapped(), next.key());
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
            const auto [known, is_new] = references.try_emplace(&workload(row));
            if (is_new)
                known->second = workload(row).time_reference();
            row.reference_seconds = known->second;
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
    Workload &workload(const Row &row) {
        return workloads.try_emplace(row.problem.name(), row.problem).first->second;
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
    std::map<std::string, Workload> workloads;
    std::vector<Race> races;
    cli_progress progress = cli_progress_start(true);
};

// As in Google Benchmark: an extended regular expression, which a leading minus negates.
void filter(std::vector<Row> &rows, const std::string &pattern) {
    if (pattern.empty() || pattern == "all")
        return;
    const bool negated = pattern[0] == '-';
    regex_t compiled;
    if (regcomp(&compiled, pattern.c_str() + negated, REG_EXTENDED | REG_NOSUB) != 0)
        require(cli_error(CLI_USAGE, "--benchmark_filter: '%s' is not a regular expression",
                          pattern.c_str()));
    const auto unwanted = [&](const Row &row) {
        return (regexec(&compiled, row.name().c_str(), 0, nullptr, 0) == 0) == negated;
    };
    rows.erase(std::remove_if(rows.begin(), rows.end(), unwanted), rows.end());
    regfree(&compiled);
}

} // namespace

std::vector<Row> select_rows(const Options &options) {
    std::vector<Row> rows = expand(options.grids);
    filter(rows, benchmark::GetBenchmarkFilter());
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
