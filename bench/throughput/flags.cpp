#include "bench/throughput/flags.h"

#include <algorithm>
#include <cctype>

#include <benchmark/benchmark.h>

#include "bench/throughput/values.h"

namespace bench {
namespace {

const std::string prefix = "--benchmark_";

struct Flag {
    std::string name, value;
    std::string source; // as the user wrote it, for messages
};

const char *const known[] = {"color",
                             "context",
                             "counters_tabular",
                             "display_aggregates_only",
                             "enable_random_interleaving",
                             "filter",
                             "format",
                             "list_tests",
                             "min_time",
                             "min_warmup_time",
                             "out",
                             "out_format",
                             "perf_counters",
                             "repetitions",
                             "report_aggregates_only",
                             "time_unit"};

// Google Benchmark only times single rounds, and has read the environment for itself already.
const char *const defaults[] = {"enable_random_interleaving=true",
                                "format=console",
                                "list_tests=false",
                                "min_warmup_time=0",
                                "out=",
                                "out_format=json",
                                "repetitions=1",
                                "report_aggregates_only=false",
                                "display_aggregates_only=false",
                                "time_unit=ns",
                                "color=auto"};

std::string in_case(std::string text, int (*convert)(int)) {
    for (char &letter : text)
        letter = static_cast<char>(convert(static_cast<unsigned char>(letter)));
    return text;
}

std::vector<Flag> from_environment() {
    std::vector<Flag> flags;
    for (const std::string name : known) {
        const std::string variable = "BENCHMARK_" + in_case(name, toupper);
        if (const char *value = getenv(variable.c_str()); value && *value)
            flags.push_back({name, value, variable});
    }
    return flags;
}

// As Google Benchmark reads a truth value.
bool is_on(const Flag &flag) {
    const std::string value = in_case(flag.value, tolower);
    if (value.size() == 1)
        return isalnum(static_cast<unsigned char>(value[0])) && value.find_first_of("0fn") != 0;
    return value != "false" && value != "no" && value != "off";
}

Format format_of(const Flag &flag) {
    if (flag.value != "console" && flag.value != "json" && flag.value != "csv")
        refuse(flag.source.c_str(), "console, json or csv", flag.value);
    return flag.value == "json"  ? Format::json
           : flag.value == "csv" ? Format::csv
                                 : Format::console;
}

// Versions of Google Benchmark disagree on whether seconds carry an `s`, so both are taken.
double seconds_of(const Flag &flag, const char *wanted) {
    const bool has_unit = !flag.value.empty() && flag.value.back() == 's';
    const double seconds = number(flag.value.substr(0, flag.value.size() - has_unit));
    if (!(seconds >= 0 && seconds <= 3600))
        refuse(flag.source.c_str(), wanted, flag.value);
    return seconds;
}

void set_min_time(const Flag &flag, Options &options) {
    options.iterations = 0;
    if (!flag.value.empty() && flag.value.back() == 'x') {
        const std::string count = flag.value.substr(0, flag.value.size() - 1);
        options.iterations = static_cast<long long>(whole(flag.source.c_str(), count, 1, 1e9));
        return;
    }
    for (Grid &grid : options.grids)
        grid.min_time = seconds_of(flag, "0 to 3600 seconds, or iterations as in 10x");
}

// False if the flag is for Google Benchmark itself.
bool take(const Flag &flag, Options &options) {
    if (flag.name == "format") {
        options.screen.format = format_of(flag);
    } else if (flag.name == "out_format") {
        options.file.format = format_of(flag);
    } else if (flag.name == "out") {
        if (flag.value.empty())
            refuse(flag.source.c_str(), "a file after an equals sign", flag.value);
        options.output = flag.value;
    } else if (flag.name == "min_time") {
        set_min_time(flag, options);
    } else if (flag.name == "min_warmup_time") {
        options.warm_up_seconds = seconds_of(flag, "0 to 3600 seconds");
    } else if (flag.name == "repetitions") {
        for (Grid &grid : options.grids)
            grid.repetitions = static_cast<int>(whole(flag.source.c_str(), flag.value, 1, 10000));
        options.racing_seconds = 0;
    } else if (flag.name == "list_tests") {
        options.list_only = is_on(flag);
    } else if (flag.name == "report_aggregates_only") {
        options.file.aggregates_only = is_on(flag);
    } else if (flag.name == "display_aggregates_only") {
        options.screen.aggregates_only = is_on(flag);
    } else {
        return false;
    }
    return true;
}

// Google Benchmark answers a bad value with its help, and would then exit with 0.
void initialize(std::vector<std::string> arguments, const std::string &source) {
    static std::string program = cli_program, blamed;
    blamed = source;
    std::vector<char *> argv{program.data()};
    for (std::string &argument : arguments)
        argv.push_back(argument.data());
    int left = static_cast<int>(argv.size());
    argv.push_back(nullptr);
    benchmark::Initialize(&left, argv.data(), [] {
        throw Exit{cli_error(CLI_USAGE, "%s has a bad value (see --help)", blamed.c_str())};
    });
    if (left > 1)
        throw Exit{cli_error(CLI_USAGE, "unknown flag or bad value: '%s'", argv[1])};
}

} // namespace

void apply_flags(const std::vector<std::string> &flags, const cli_shared &shared,
                 Options &options) {
    std::vector<std::string> passed_on;
    for (const char *flag : defaults)
        passed_on.push_back(prefix + flag);
    std::string sources; // of what is passed on
    const auto apply = [&](const Flag &flag, const std::string &argument) {
        if (take(flag, options))
            return;
        passed_on.push_back(argument);
        sources += (sources.empty() ? "" : " or ") + flag.source;
    };
    for (const Flag &flag : from_environment())
        apply(flag, prefix + flag.name + "=" + flag.value);
    if (shared.output)
        options.output = shared.output;
    if (shared.json)
        options.screen.format = Format::json;
    for (const std::string &argument : flags) {
        const size_t equals = std::min(argument.find('='), argument.size());
        const std::string source = argument.substr(0, equals);
        apply({source.substr(std::min(prefix.size(), equals)),
               argument.substr(std::min(equals + 1, argument.size())), source},
              argument);
    }
    options.screen.aggregates_only |= options.file.aggregates_only;
    initialize(passed_on, sources);
}

} // namespace bench
