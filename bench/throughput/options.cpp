#include "bench/throughput/options.h"

#include <benchmark/benchmark.h>

namespace bench {
namespace {

constexpr double most_particles = 1e8, most_threads = 4096;

[[noreturn]] void refuse(const char *option, const std::string &wanted, const std::string &text) {
    throw Exit{
        cli_error(CLI_USAGE, "--%s takes %s, not '%s'", option, wanted.c_str(), text.c_str())};
}

// NaN unless the whole text is a number.
double number(const std::string &text) {
    char *end = nullptr;
    const double value = strtod(text.c_str(), &end);
    return text.empty() || *end ? NAN : value;
}

double whole(const char *option, const std::string &text, double least, double most) {
    const double value = number(text);
    if (!(value >= least && value <= most && value == std::floor(value)))
        refuse(option, format("whole numbers from %.0f to %.0f", least, most), text);
    return value;
}

// Replaces `values` by the items of a comma list, if one was given.
template <typename Value, typename Convert>
void read_list(const char *list, std::vector<Value> &values, Convert convert) {
    if (!list)
        return;
    values.clear();
    const std::string text = std::string(list) + ",";
    for (size_t start = 0; start < text.size(); start = text.find(',', start) + 1)
        values.push_back(convert(text.substr(start, text.find(',', start) - start)));
}

template <typename Value>
void read_wholes(const char *option, const char *list, std::vector<Value> &values, double least,
                 double most) {
    read_list(list, values, [&](const std::string &item) {
        return static_cast<Value>(whole(option, item, least, most));
    });
}

std::string cloud_names() {
    std::string names;
    for (int kind = 0; kind < RS_CLOUD_KINDS; kind++)
        names += (kind ? ", " : "") + std::string(rs_cloud_name(static_cast<rs_cloud_kind>(kind)));
    return names;
}

struct Lists {
    const char *dims, *orders, *eps, *sources, *targets, *clouds, *tolerances, *threads, *variants;
    bool potential;

    bool any() const {
        return dims || orders || eps || sources || targets || clouds || tolerances || threads ||
               variants || potential;
    }

    void apply(Grid &grid) const {
        read_wholes("dim", dims, grid.dims, 1, 3);
        read_wholes("order", orders, grid.orders, 0, REGSUM_MAX_ORDER);
        read_wholes("particles", sources, grid.sources, 1, most_particles);
        read_wholes("targets", targets, grid.targets, 0, most_particles);
        read_wholes("threads", threads, grid.threads, 0, most_threads);
        read_list(eps, grid.eps, [](const std::string &item) {
            if (item != "paper" && !(number(item) >= 0 && number(item) <= 1e30))
                refuse("eps", "numbers from 0 to 1e30, or `paper`", item);
            return item == "paper" ? paper_eps : number(item);
        });
        read_list(tolerances, grid.tolerances, [](const std::string &item) {
            if (!(number(item) >= 0 && number(item) < 1))
                refuse("tol", "numbers from 0 to below 1", item);
            return number(item);
        });
        read_list(clouds, grid.clouds, [](const std::string &item) {
            rs_cloud_kind kind = RS_CLOUD_UNIFORM;
            if (!rs_cloud_find(item.c_str(), &kind))
                refuse("cloud", cloud_names(), item);
            return kind;
        });
        read_list(variants, grid.variants, [](const std::string &item) {
            if (!is_variant_or_group(item))
                refuse("variant", "the names that `regsum info` and --help list", item);
            return item;
        });
        grid.potential = potential;
    }
};

void print_more_help() {
    printf("\nGoogle Benchmark's flags:\n");
    benchmark::PrintDefaultHelp();
}

void parse_own(std::vector<char *> arguments, Options &options) {
    Lists lists{};
    const char *suite_name = nullptr;
    std::vector<cli_option> own;
    const auto add = [&](const char *name, const char *value, const char *help, const char **text) {
        own.push_back({name, value, help, nullptr, text, nullptr, nullptr, false, 0, 0, nullptr});
    };
    add("suite", "NAME", "quick, standard (the default), full or targets", &suite_name);
    add("dim", "LIST", "dimensions (1,2,3)", &lists.dims);
    add("order", "LIST", "orders (0,4,10)", &lists.orders);
    add("eps", "LIST", "widths, for a cloud in [-1, 1]^d (paper: its Table 1)", &lists.eps);
    add("particles", "LIST", "numbers of particles (4096)", &lists.sources);
    add("targets", "LIST", "numbers of separate targets (0: a self sum)", &lists.targets);
    add("cloud", "LIST", "uniform (the default), clustered, plummer, surface, ...", &lists.clouds);
    add("tol", "LIST", "tolerances (0: full accuracy)", &lists.tolerances);
    add("threads", "LIST", "most threads; 0 is all that are allowed (1,0)", &lists.threads);
    add("variant", "LIST",
        "names from `regsum info`, auto, compiler-loop, or the groups\n"
        "all (the default), widest and approximate",
        &lists.variants);
    add("potential", nullptr, "compute the potential as well as the gradient", nullptr);
    own.back().flag = &lists.potential;
    own.emplace_back();
    const cli_syntax syntax = {
        "[options] [--benchmark_* flags]",
        "Validates each variant and then times it. With no lists it runs a suite. Lists, which "
        "are\n"
        "separated by commas, measure every combination, or replace those axes of a named suite.\n"
        "-o writes the results as JSON, for `regsum report`.",
        CLI_NO_FILE,
        CLI_OUTPUT | CLI_JSON,
        own.data(),
        print_more_help};
    cli_shared shared;
    const int count = static_cast<int>(arguments.size());
    arguments.push_back(nullptr);
    require(cli_parse(count, arguments.data(), &syntax, &shared));

    if (suite_name || !lists.any()) {
        options.suite = suite_name ? suite_name : "standard";
        options.grids = suite(options.suite);
        if (options.grids.empty())
            refuse("suite", "quick, standard, full or targets", options.suite);
    } else {
        options.suite = "custom";
        options.grids.emplace_back().threads = {1, all_threads};
    }
    for (Grid &grid : options.grids)
        lists.apply(grid);
    options.output = shared.output ? shared.output : "";
    options.shown = shared.json ? Format::json : Format::console;
}

Format format_named(const char *option, const std::string &name) {
    if (name != "console" && name != "json" && name != "csv")
        refuse(option, "console, json or csv", name);
    return name == "json" ? Format::json : name == "csv" ? Format::csv : Format::console;
}

// Versions of Google Benchmark disagree on whether the seconds carry an `s`, so both are taken.
void set_min_time(const std::string &text, Options &options) {
    const char unit = text.empty() ? '\0' : text.back();
    const std::string amount = unit == 's' || unit == 'x' ? text.substr(0, text.size() - 1) : text;
    if (unit == 'x') {
        options.iterations = static_cast<long long>(whole("benchmark_min_time", amount, 1, 1e9));
        return;
    }
    if (!(number(amount) >= 0 && number(amount) <= 3600))
        refuse("benchmark_min_time", "0 to 3600 seconds, or iterations as in 10x", text);
    for (Grid &grid : options.grids)
        grid.min_time = std::fmax(number(amount), 1e-9);
}

// The flags about output and repetitions are carried out here. False if the flag is for Google
// Benchmark itself.
bool take_flag(const std::string &flag, Options &options) {
    const size_t equals = flag.find('=');
    const std::string name = flag.substr(2, equals - 2);
    const std::string value = equals == std::string::npos ? "" : flag.substr(equals + 1);
    if (name == "benchmark_format") {
        options.shown = format_named(name.c_str(), value);
    } else if (name == "benchmark_out_format") {
        options.written = format_named(name.c_str(), value);
    } else if (name == "benchmark_out") {
        if (value.empty())
            refuse(name.c_str(), "a file after an equals sign", value);
        options.output = value;
    } else if (name == "benchmark_min_time") {
        set_min_time(value, options);
    } else if (name == "benchmark_repetitions") {
        for (Grid &grid : options.grids)
            grid.repetitions = static_cast<int>(whole(name.c_str(), value, 1, 10000));
    } else if (name == "benchmark_list_tests") {
        options.list_only = value.empty() || value.find_first_of("tTyY1") == 0 || value == "on";
        return !options.list_only;
    } else { // a row is an aggregate already, and needs its repetitions to be reported
        return name == "benchmark_report_aggregates_only" ||
               name == "benchmark_display_aggregates_only";
    }
    return true;
}

} // namespace

Options parse_options(int argc, char **argv) {
    static char no_command[] = "", interleave[] = "--benchmark_enable_random_interleaving=true";
    std::vector<char *> own{no_command}, flags, passed_on{argv[0], interleave};
    for (int i = 1; i < argc; i++) {
        const std::string argument = argv[i];
        if (argument == "--version") {
            printf("%s %s\n", cli_program, regsum_version());
            throw Exit{CLI_DONE};
        }
        const bool foreign =
            argument.rfind("--benchmark_", 0) == 0 || argument.rfind("--v=", 0) == 0;
        (foreign ? flags : own).push_back(argv[i]);
    }
    Options options;
    parse_own(own, options);
    for (char *flag : flags)
        if (!take_flag(flag, options))
            passed_on.push_back(flag);

    // Google Benchmark answers a bad value with its help, and would then exit with 0.
    int left = static_cast<int>(passed_on.size());
    passed_on.push_back(nullptr);
    benchmark::Initialize(&left, passed_on.data(), [] {
        throw Exit{cli_error(CLI_USAGE, "a --benchmark_* flag has a bad value (see --help)")};
    });
    if (left > 1)
        throw Exit{cli_error(CLI_USAGE, "unknown flag or bad value: '%s'", passed_on[1])};
    return options;
}

} // namespace bench
