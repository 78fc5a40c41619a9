// The results for a program. The JSON keeps the outline of Google Benchmark's, without its host
// name and paths; docs/benchmarking.md lists the fields.
#include <algorithm>
#include <ctime>
#include <memory>
#include <utility>

#include <benchmark/benchmark.h>

#include "bench/throughput/results.h"
#include "build_facts.h"

namespace bench {
namespace {

constexpr int format_version = 3;

struct Release {
    void operator()(json_t *value) const { json_decref(value); }
};
using Json = std::unique_ptr<json_t, Release>;
using Fields = std::initializer_list<std::pair<const char *, json_t *>>;

json_t *object(Fields fields) {
    json_t *made = json_object();
    for (const auto &[key, value] : fields)
        if (json_object_set_new(made, key, value) != 0)
            throw std::bad_alloc();
    return made;
}

json_t *measured(double value) {
    return cli_json_number(rounded(value, 5));
}

json_t *text(const std::string &value) {
    return cli_json_text(value.c_str());
}

json_t *context_of(const Results &results) {
    char date[32];
    const time_t now = time(nullptr);
    strftime(date, sizeof date, "%FT%TZ", gmtime(&now));
    json_t *peaks = json_object();
    for (const auto &[threads, peak] : results.machine.peaks())
        json_object_set_new(peaks, std::to_string(threads).c_str(), measured(peak));
    json_t *context = object({{"date", text(date)},
                              {"version", text(regsum_version())},
                              {"commit", text(BUILD_COMMIT)},
                              {"suite", text(results.options.suite)},
                              {"cpu", text(results.machine.cpu())},
                              {"isa", text(rs_isa_widest()->name)},
                              {"topology", results.machine.topology()},
                              {"allowed_threads", json_integer(rs_allowed_threads())},
                              {"pinned", json_boolean(results.machine.pinned())},
                              {"compiler", text(BUILD_COMPILER)},
                              {"flags", text(BUILD_FLAGS)},
                              {"compiler_loop_flags", text(yardsticks().flags)},
                              {"fma_peak", peaks}});
    if (const auto &file = results.rows.front().problem.file)
        json_object_set_new(
            context, "file",
            object({{"name", text(file->name)}, {"width", measured(2 * file->radius)}}));
    if (const auto *given = benchmark::internal::GetGlobalContext())
        for (const auto &[key, value] : *given)
            if (!json_object_get(context, key.c_str()))
                json_object_set_new(context, key.c_str(), text(value));
    return context;
}

json_t *problem_of(const Row &row) {
    const Problem &p = row.problem;
    return object({{"dim", json_integer(p.kernel.dim)},
                   {"order", json_integer(p.kernel.order)},
                   {"eps", json_real(p.kernel.eps)},
                   {"paper_eps", json_boolean(p.paper_eps)},
                   {"particles", json_integer(p.sources)},
                   {"targets", json_integer(p.targets)},
                   {"cloud", text(p.cloud_name())},
                   {"tol", json_real(p.tolerance)},
                   {"potential", json_boolean(p.potential)},
                   {"threads", json_integer(row.threads)}});
}

// The rest of the problem. It comes later, so that the CSV's older columns keep their places.
json_t *kind_of(const Problem &p) {
    const auto by_axis = [&](const Sides &sides) {
        json_t *array = json_array();
        for (int axis = 0; axis < p.kernel.dim; axis++)
            json_array_append_new(array, json_real(sides.at(axis)));
        return array;
    };
    json_t *kind = object({{"screening", json_real(p.screening)},
                           {"box", by_axis(p.box)},
                           {"widths", text(p.widths_name())},
                           {"hessian", json_boolean(p.hessian)},
                           {"calls", text(p.calls_name())}});
    if (!p.file && p.sides != p.box)
        json_object_set_new(kind, "sides", by_axis(p.sides));
    return kind;
}

Json joined(std::initializer_list<json_t *> parts) {
    Json whole(json_object());
    for (json_t *part : parts)
        if (json_object_update_new(whole.get(), part) != 0)
            throw std::bad_alloc();
    return whole;
}

json_t *array_of(std::vector<double> seconds) {
    std::sort(seconds.begin(), seconds.end());
    json_t *array = json_array();
    for (const double sample : seconds)
        json_array_append_new(array, measured(sample));
    return array;
}

json_t *names_of(const std::vector<const Row *> &rows) {
    json_t *names = json_array();
    for (const Row *row : rows)
        json_array_append_new(names, text(row->variant));
    return names;
}

Json record_of(const Verdict &verdict) {
    const Row &winner = verdict.winner();
    const rs_lead &lead = verdict.lead;
    return joined(
        {problem_of(winner), kind_of(winner.problem),
         object({
             {"systems", json_integer(winner.problem.systems)},
             {"fastest", names_of(verdict.fastest)},
             {"outcome", text(rs_outcome_name(verdict.outcome))},
             {"lead", measured(lead.ratio)},
             {"interval", json_pack("[oo]", measured(lead.low), measured(lead.high))},
             {"runner_up", verdict.runner_up ? text(verdict.runner_up->variant) : json_null()},
             {"rounds", json_integer(lead.rounds)},
             {"direct", names_of(verdict.direct)},
             {"direct_outcome", text(rs_outcome_name(verdict.direct_outcome))},
             {"bias", measured(winner.bias)},
             {"equal_error_eps", json_real(winner.problem.equal_error_eps())},
         })});
}

json_t *phases_of(const Row &row) {
    json_t *phases = json_object();
    for (const auto &[name, seconds] : row.phases)
        json_object_set_new(phases, name, measured(seconds));
    return phases;
}

Json record_of(const Crossovers &crossovers) {
    json_t *stages = json_array();
    for (const rs_stage &stage : crossovers.stages)
        json_array_append_new(stages, object({{"variant", text(stage.variant->name)},
                                              {"from", json_integer(stage.from)}}));
    return joined(
        {problem_of(*crossovers.like), kind_of(crossovers.like->problem),
         object({{"stages", stages}, {"auto_agrees", json_boolean(crossovers.auto_agrees)}})});
}

Json record_of(const Growth &growth) {
    return joined({problem_of(*growth.largest), kind_of(growth.largest->problem),
                   object({{"from", json_integer(growth.from)},
                           {"exponent", measured(growth.exponent)},
                           {"seconds", measured(growth.largest->best())},
                           {"phases", phases_of(*growth.largest)}})});
}

Json record_of(const Target &target) {
    return Json(object({{"what", text(target.what)},
                        {"floor", json_real(target.floor)},
                        {"goal", cli_json_number(target.goal)},
                        {"at_most", json_boolean(target.at_most)},
                        {"best", measured(target.best)},
                        {"median", measured(target.median)},
                        {"least_at", text(target.least_at)}}));
}

// A row, with the figures of one lap. All have the same fields, which are the CSV's columns too.
Json record_of(const Row &row, const Lap &lap, const std::vector<double> &seconds) {
    const Problem &p = row.problem;
    const benchmark::TimeUnit unit = benchmark::GetDefaultTimeUnit();
    const double ticks = benchmark::GetTimeUnitMultiplier(unit);
    Json record = joined({
        object(
            {{"name", text(row.name())}, {"variant", text(row.variant)}, {"ran", text(row.ran)}}),
        problem_of(row),
        object({
            {"threads_used", json_integer(row.threads_used)},
            {"iterations", json_integer(row.timed() ? row.iterations : 0)},
            {"real_time", measured(lap.seconds * ticks)},
            {"cpu_time", measured(lap.cpu_seconds * ticks)},
            {"time_unit", text(benchmark::GetTimeUnitString(unit))},
            {"seconds", array_of(seconds)},
            {"timed_share", measured(row.timed_share)},
            {"interactions_per_second", measured(p.interactions() / lap.seconds)},
            {"speedup", measured(row.reference_seconds / lap.seconds)},
            {"multiplies", measured(row.multiplies / p.interactions())},
            {"peak_share", measured(row.peak_share(lap.seconds))},
            {"error", measured(row.worst_error().worst)},
            {"bound", measured(row.worst_error().bound)},
            {"norm_error", measured(row.worst_error().norm)},
            {"failure", row.timed() ? json_null() : text(row.failure)},
            {"systems", json_integer(p.systems)},
            {"first_seconds", measured(row.first_seconds)},
            {"bytes", json_integer(static_cast<json_int_t>(row.bytes))},
            {"bias", measured(row.bias)},
        }),
        kind_of(p),
    });
    if (!row.phases.empty())
        json_object_set_new(record.get(), "phases", phases_of(row));
    for (const auto &[name, value] : lap.counters)
        json_object_set_new(record.get(), name.c_str(), measured(value));
    return record;
}

// Its best repetition. A failed row has times of 0, as in Google Benchmark.
Json summary_of(const Row &row) {
    return record_of(row, row.timed() ? row.best_lap() : Lap{}, row.seconds());
}

// As Google Benchmark lays a row out: each repetition under the row's name, and then aggregates.
std::vector<Json> records_of(const Row &row, size_t index, bool aggregates_only) {
    std::vector<Json> records;
    const auto add = [&](Json record, const char *run_type, Fields more) {
        records.push_back(joined({record.release(),
                                  object({{"family_index", json_integer(index)},
                                          {"run_name", text(row.name())},
                                          {"run_type", text(run_type)},
                                          {"repetitions", json_integer(row.laps.size())}}),
                                  object(more)}));
    };
    if (!row.timed()) {
        add(summary_of(row), "iteration",
            {{"error_occurred", json_true()}, {"error_message", text(row.failure)}});
        return records;
    }
    for (size_t i = 0; !aggregates_only && i < row.laps.size(); i++)
        add(record_of(row, row.laps[i], {row.laps[i].seconds}), "iteration",
            {{"repetition_index", json_integer(i)}});
    const auto aggregate = [&](const std::string &name, Json record) {
        add(std::move(record), "aggregate",
            {{"name", text(row.name() + "_" + name)}, {"aggregate_name", text(name)}});
    };
    aggregate("median", record_of(row, row.median_lap(), row.seconds()));
    aggregate("min", summary_of(row));
    return records;
}

void dump(FILE *stream, const json_t *value, size_t layout = JSON_COMPACT) {
    json_dumpf(value, stream, layout | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

void write_csv_line(FILE *stream, json_t *record, bool header) {
    const char *key = nullptr, *separator = "";
    json_t *value = nullptr;
    json_object_foreach(record, key, value) {
        if (json_is_array(value) || json_is_object(value))
            continue;
        fputs(separator, stream);
        separator = ",";
        if (header)
            fputs(key, stream);
        else if (!json_is_null(value))
            dump(stream, value);
    }
    fputc('\n', stream);
}

// One record a line keeps a recorded run small, and its differences readable.
class List {
  public:
    List(FILE *to, const char *name) : stream(to) { fprintf(stream, ",\n\"%s\": [", name); }
    List(const List &) = delete;
    ~List() { fputs("\n]", stream); }

    void add(const Json &record) {
        fputs(std::exchange(separator, ",\n"), stream);
        dump(stream, record.get());
    }

  private:
    FILE *stream;
    const char *separator = "\n";
};

template <typename Item> void write_all(List &&list, const std::vector<Item> &items) {
    for (const Item &item : items)
        list.add(record_of(item));
}

void write_rows(List &&list, const std::vector<Row> &rows, bool aggregates_only) {
    for (size_t i = 0; i < rows.size(); i++)
        for (const Json &record : records_of(rows[i], i, aggregates_only))
            list.add(record);
}

} // namespace

void write_json(FILE *stream, const Results &results, bool aggregates_only) {
    fprintf(stream, "{\n\"format\": \"regsum-bench\",\n\"format_version\": %d,\n\"context\": ",
            format_version);
    dump(stream, Json(context_of(results)).get(), JSON_INDENT(2));
    write_all(List(stream, "targets"), results.targets);
    write_all(List(stream, "crossovers"), results.crossovers);
    write_all(List(stream, "growth"), results.growth);
    write_all(List(stream, "verdicts"), results.verdicts);
    write_rows(List(stream, "benchmarks"), results.rows, aggregates_only);
    fputs("\n}\n", stream);
}

void write_csv(FILE *stream, const Results &results) {
    for (const Row &row : results.rows) {
        const Json record = summary_of(row);
        if (&row == results.rows.data())
            write_csv_line(stream, record.get(), true);
        write_csv_line(stream, record.get(), false);
    }
}

} // namespace bench
