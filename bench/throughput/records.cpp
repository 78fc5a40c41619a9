// The results for a program. The JSON keeps the outline of Google Benchmark's, without its host
// name and paths; docs/benchmarking.md lists the fields.
#include <ctime>
#include <memory>

#include <benchmark/benchmark.h>

#include "bench/throughput/results.h"
#include "build_facts.h"

namespace bench {
namespace {

constexpr int format_version = 1;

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
                              {"suite", text(results.suite)},
                              {"cpu", text(results.machine.cpu())},
                              {"isa", text(rs_isa_widest()->name)},
                              {"topology", results.machine.topology()},
                              {"allowed_threads", json_integer(rs_allowed_threads())},
                              {"pinned", json_boolean(results.machine.pinned())},
                              {"compiler", text(BUILD_COMPILER)},
                              {"flags", text(BUILD_FLAGS)},
                              {"compiler_loop_flags", text(yardsticks().flags)},
                              {"fma_peak", peaks}});
    if (const auto *given = benchmark::internal::GetGlobalContext())
        for (const auto &[key, value] : *given)
            if (!json_object_get(context, key.c_str()))
                json_object_set_new(context, key.c_str(), text(value));
    return context;
}

// Every row has the same fields, so that they are the columns of the CSV too.
json_t *record_of(const Row &row) {
    const Problem &p = row.problem;
    const bool timed = row.timed();
    const benchmark::TimeUnit unit = benchmark::GetDefaultTimeUnit();
    const double ticks = benchmark::GetTimeUnitMultiplier(unit);
    json_t *seconds = json_array();
    for (const double sample : row.seconds)
        json_array_append_new(seconds, measured(sample));
    json_t *record = object({
        {"name", text(row.name())},
        {"variant", text(row.variant)},
        {"ran", text(row.ran)},
        {"dim", json_integer(p.kernel.dim)},
        {"order", json_integer(p.kernel.order)},
        {"eps", json_real(p.kernel.eps)},
        {"paper_eps", json_boolean(p.paper_eps)},
        {"particles", json_integer(p.sources)},
        {"targets", json_integer(p.targets)},
        {"cloud", text(rs_cloud_name(p.cloud))},
        {"tol", json_real(p.tolerance)},
        {"potential", json_boolean(p.potential)},
        {"threads", json_integer(row.threads)},
        {"threads_used", json_integer(row.threads_used)},
        {"iterations", json_integer(row.iterations)},
        {"real_time", measured(timed ? row.best() * ticks : NAN)},
        {"cpu_time", measured(timed ? row.cpu_seconds * ticks : NAN)},
        {"time_unit", text(benchmark::GetTimeUnitString(unit))},
        {"seconds", seconds},
        {"timed_share", measured(row.timed_share)},
        {"interactions_per_second", measured(timed ? row.rate() : NAN)},
        {"speedup", measured(timed ? row.speedup() : NAN)},
        {"multiplies", measured(row.multiplies / p.interactions())},
        {"peak_share", measured(timed ? row.peak_share() : NAN)},
        {"error", measured(row.worst_error().worst)},
        {"bound", measured(row.worst_error().bound)},
        {"norm_error", measured(row.worst_error().norm)},
        {"failure", timed ? json_null() : text(row.failure)},
    });
    for (const auto &[name, value] : row.counters)
        json_object_set_new(record, name.c_str(), measured(value));
    return record;
}

void dump(FILE *stream, const json_t *value, size_t layout = JSON_COMPACT) {
    json_dumpf(value, stream, layout | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

void write_csv_line(FILE *stream, json_t *record, bool header) {
    const char *key = nullptr, *separator = "";
    json_t *value = nullptr;
    json_object_foreach(record, key, value) {
        if (json_is_array(value))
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

} // namespace

// One row a line keeps a recorded run small, and its differences readable.
void write_json(FILE *stream, const Results &results) {
    fprintf(stream, "{\n\"format\": \"regsum-bench\",\n\"format_version\": %d,\n\"context\": ",
            format_version);
    dump(stream, Json(context_of(results)).get(), JSON_INDENT(2));
    fputs(",\n\"targets\": [", stream);
    for (const Target &target : results.targets) {
        fputs(&target == results.targets.data() ? "\n" : ",\n", stream);
        dump(stream, Json(object({{"what", text(target.what)},
                                  {"floor", json_real(target.floor)},
                                  {"best", measured(target.best)},
                                  {"median", measured(target.median)}}))
                         .get());
    }
    fputs("],\n\"benchmarks\": [", stream);
    for (const Row &row : results.rows) {
        fputs(&row == results.rows.data() ? "\n" : ",\n", stream);
        dump(stream, Json(record_of(row)).get());
    }
    fputs("\n]\n}\n", stream);
}

void write_csv(FILE *stream, const Results &results) {
    for (const Row &row : results.rows) {
        const Json record(record_of(row));
        if (&row == results.rows.data())
            write_csv_line(stream, record.get(), true);
        write_csv_line(stream, record.get(), false);
    }
}

} // namespace bench
