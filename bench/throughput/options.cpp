#include "bench/throughput/options.h"

#include <cstring>
#include <filesystem>
#include <utility>

#include <benchmark/benchmark.h>

#include "bench/throughput/flags.h"
#include "bench/throughput/suites.h"
#include "bench/throughput/values.h"

namespace bench {
namespace {

constexpr double most_threads = 4096;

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

// The periods of --box, which must suit each of the dimensions.
Sides box_of(const char *text, const std::vector<int> &dims) {
    Sides box{};
    for (const int dim : dims) {
        cli_shared shared{};
        shared.kernel.dim = dim;
        shared.box_text = text;
        require(cli_parse_physics(&shared));
        if (shared.box_from_file)
            require(cli_error(CLI_USAGE, "--box file needs --file"));
        std::copy_n(shared.box, dim, box.begin());
    }
    return box;
}

struct Lists {
    const char *dims, *orders, *eps, *sources, *targets, *systems, *clouds, *tolerances, *threads,
        *variants, *screenings, *widths, *calls, *box;
    bool potential, hessian;

    bool any() const {
        return dims || orders || eps || sources || targets || systems || clouds || tolerances ||
               threads || variants || screenings || widths || calls || potential || hessian || box;
    }

    void apply(Grid &grid) const {
        read_wholes("--dim", dims, grid.dims, 1, 3);
        read_wholes("--order", orders, grid.orders, 0, REGSUM_MAX_ORDER);
        read_wholes("--particles", sources, grid.sources, 1, most_particles);
        read_wholes("--targets", targets, grid.targets, 0, most_particles);
        read_wholes("--systems", systems, grid.systems, 1, most_particles);
        read_wholes("--threads", threads, grid.threads, 0, most_threads);
        read_list(eps, grid.eps, [](const std::string &item) {
            if (item != "paper" && !(number(item) >= 0 && number(item) <= 1e30))
                refuse("--eps", "numbers from 0 to 1e30, or `paper`", item);
            return item == "paper" ? paper_eps : number(item);
        });
        read_list(tolerances, grid.tolerances, [](const std::string &item) {
            if (!(number(item) >= 0 && number(item) < 1))
                refuse("--tol", "numbers from 0 to below 1", item);
            return number(item);
        });
        read_list(clouds, grid.clouds, [](const std::string &item) {
            rs_cloud_kind kind = RS_CLOUD_UNIFORM;
            if (!rs_cloud_find(item.c_str(), &kind))
                refuse("--cloud", cloud_names(), item);
            return kind;
        });
        read_list(variants, grid.variants, [](const std::string &item) {
            if (!is_variant_or_group(item))
                refuse("--variant", "the names that `regsum info` and --help list", item);
            return item;
        });
        read_list(screenings, grid.screenings, [](const std::string &item) {
            if (!(number(item) >= 0 && number(item) <= 1e30))
                refuse("--screening", "numbers from 0 to 1e30", item);
            return number(item);
        });
        read_list(widths, grid.widths, [](const std::string &item) {
            rs_width_pattern pattern = RS_ONE_WIDTH;
            if (!rs_width_pattern_find(item.c_str(), &pattern))
                refuse("--widths", "one, three or spacing", item);
            return pattern;
        });
        read_list(calls, grid.calls, [](const std::string &item) {
            const auto *found = std::find(names_of_calls.begin(), names_of_calls.end(), item);
            if (found == names_of_calls.end())
                refuse("--calls", "repeated, new-cloud or new-plan", item);
            return static_cast<Calls>(found - names_of_calls.begin());
        });
        if (box)
            grid.boxes = {box_of(box, grid.dims)};
        grid.potential = potential;
        grid.hessian |= hessian;
    }
};

void print_more_help() {
    printf("\nGoogle Benchmark's flags, each of which can also be set as in BENCHMARK_OUT=FILE:\n");
    benchmark::PrintDefaultHelp();
}

// `file`, or widths by type as in 1=0.01,4=0.002.
bool names_own_widths(const char *eps) {
    return eps && (strcmp(eps, "file") == 0 || strchr(eps, '='));
}

// Takes from the lists what the file settles.
Grid grid_of_file(const char *path, Lists &lists, const char *suite_name, cli_shared shared) {
    if (suite_name || lists.sources || lists.targets || lists.systems || lists.clouds)
        require(cli_error(
            CLI_USAGE,
            "--file cannot go with --suite, --particles, --targets, --systems or --cloud"));
    std::vector<int> dims;
    read_wholes("--dim", lists.dims, dims, 1, 3);
    if (dims.size() != 1)
        require(
            cli_error(CLI_USAGE, "--file needs one --dim: 1, 2 or 3 (planar gravity is --dim 3)"));
    shared.kernel.dim = dims[0];
    if (names_own_widths(lists.eps)) {
        if (lists.widths)
            require(cli_error(CLI_USAGE, "--widths cannot go with --eps %s", lists.eps));
        shared.widths = std::exchange(lists.eps, nullptr);
    }
    shared.box_text = std::exchange(lists.box, nullptr);
    shared.offered |= shared.box_text ? 0 : CLI_BOX; // for the note on a box that goes unused
    require(cli_parse_physics(&shared));
    const auto file = std::make_shared<Particles>(shared, path);
    Grid grid = sweep_of(file, dims[0]);
    grid.boxes = {{file->physics.box[0], file->physics.box[1], file->physics.box[2]}};
    if (!lists.variants && grid.variants.front() != "contenders")
        cli_note("with %zu particles only %s timed: --variant names others", grid.sources[0],
                 grid.variants.size() > 1 ? "auto's pair loop and the tree are" : "the tree is");
    return grid;
}

// The choice of a variant does not depend on the threads, and a team's times suffer most from other
// processes. So unless the user names threads or variants, the race is on one thread.
std::vector<Grid> grids_of_lists(bool on_every_team) {
    Grid race;
    race.featured = true;
    if (on_every_team) {
        race.threads = {1, all_threads};
        return {race};
    }
    Grid team = race;
    team.threads = {all_threads};
    team.variants = {automatic};
    return {race, team};
}

void refuse_same_file(const char *what, const std::string &output, const std::string &other) {
    namespace fs = std::filesystem;
    std::error_code unknown;
    const auto resolved = [&](const std::string &path) {
        return fs::weakly_canonical(fs::absolute(path, unknown), unknown);
    };
    if (other != "-" && resolved(output) == resolved(other) && !unknown)
        require(cli_error(CLI_USAGE, "%s would overwrite %s", what, other.c_str()));
}

void parse(std::vector<char *> arguments, const std::vector<std::string> &flags, Options &options) {
    Lists lists{};
    const char *suite_name = nullptr, *path = nullptr, *report = nullptr, *only = nullptr,
               *isa = nullptr;
    std::vector<cli_option> own;
    const auto add = [&](const char *name, const char *value, const char *help, const char **text) {
        cli_option &option = own.emplace_back();
        option.name = name;
        option.value = value;
        option.help = help;
        option.text = text;
    };
    add("suite", "NAME", "quick, standard (the default), full, targets or kinds", &suite_name);
    add("only", "REGEX", "of targets or kinds, the lines that match; -REGEX for the rest", &only);
    add("isa", "NAME", "as if the CPU had nothing wider than portable, avx2, ...", &isa);
    add("file", "FILE", "sweep order and eps on these particles; needs --dim", &path);
    add("report", "FILE", "write the HTML page too", &report);
    add("detail", nullptr, "print every row and verdict, however long that is", nullptr);
    own.back().flag = &options.detail;
    add("dim", "LIST", "dimensions (1,2,3)", &lists.dims);
    add("order", "LIST", "orders (0,4,10)", &lists.orders);
    add("eps", "LIST",
        "widths, for a cloud in [-1, 1]^d or in the file's units\n(paper: its Table 1); with "
        "--file also `file`, or 1=0.01,4=0.002",
        &lists.eps);
    add("particles", "LIST", "numbers of particles (4096)", &lists.sources);
    add("targets", "LIST", "numbers of separate targets (0: a self sum)", &lists.targets);
    add("systems", "LIST", "numbers of self sums in one call of regsum_sum_batch (1)",
        &lists.systems);
    add("cloud", "LIST", "uniform (the default), clustered, plummer, surface, ...", &lists.clouds);
    add("tol", "LIST", "tolerances (0: full accuracy)", &lists.tolerances);
    add("threads", "LIST",
        "most threads; 0 is all that are allowed (1,0; by default\nonly auto runs on all)",
        &lists.threads);
    add("variant", "LIST",
        "names from `regsum info`, auto, compiler-loop, or the groups\n"
        "all (the default), widest, contenders, loops, approximate and direct",
        &lists.variants);
    add("potential", nullptr, "compute the potential as well as the gradient", nullptr);
    own.back().flag = &lists.potential;
    add("hessian", nullptr, "compute the Hessian as well", nullptr);
    own.back().flag = &lists.hessian;
    add("box", "L",
        "a periodic box, which a built-in cloud fills: L or Lx,Ly,Lz,\nwhere 0 is a free axis; "
        "with --file also `file`",
        &lists.box);
    add("screening", "LIST", "inverse screening lengths (0)", &lists.screenings);
    add("widths", "LIST",
        "one; three: eps/3, eps and 3 eps, mixed; or spacing: following\nthe local spacing, with a "
        "median of eps (one)",
        &lists.widths);
    add("calls", "LIST", "repeated; new-cloud: of another size each time; or new-plan",
        &lists.calls);
    own.emplace_back();
    cli_syntax syntax{};
    syntax.usage = "[options] [--benchmark_* flags]";
    syntax.description =
        "Validates the variants, races them, and says which is fastest. With no lists it runs a\n"
        "suite. Lists, which are separated by commas, measure every combination, or replace those\n"
        "axes of a named suite or of a file's sweep. -o writes the results as JSON.";
    syntax.shared = CLI_COLUMNS | CLI_OUTPUT | CLI_JSON;
    syntax.options = own.data();
    syntax.more_help = print_more_help;
    cli_shared shared;
    const int count = static_cast<int>(arguments.size());
    arguments.push_back(nullptr);
    require(cli_parse(count, arguments.data(), &syntax, &shared));

    if (isa && !rs_isa_hide_wider_than(isa))
        refuse("--isa", "an instruction set that `regsum info` lists", isa);
    if (path) {
        options.suite = "file";
        options.grids = {grid_of_file(path, lists, suite_name, shared)};
    } else if (shared.given & CLI_COLUMNS || names_own_widths(lists.eps)) {
        require(cli_error(CLI_USAGE, "the options of a particle file need --file"));
    } else if (suite_name || !lists.any()) {
        options.suite = suite_name ? suite_name : "standard";
        const Suite named = suite(options.suite);
        if (named.grids.empty() && named.targets.empty())
            refuse("--suite", "quick, standard, full, targets or kinds", options.suite);
        options.targets = named.targets;
        filter(options.targets, "--only", only ? only : "",
               [](const Definition &target) { return target.what; });
        options.grids = named.targets.empty() ? named.grids : grids_of(options.targets);
        options.racing_seconds = named.racing_seconds;
    } else {
        options.suite = "custom";
        options.grids = grids_of_lists(lists.threads || lists.variants);
    }
    for (Grid &grid : options.grids)
        lists.apply(grid);
    if (only && options.suite != "targets" && options.suite != "kinds")
        require(cli_error(CLI_USAGE, "--only needs --suite targets or --suite kinds"));
    if (report && !*report)
        refuse("--report", "the path of a page", report);
    options.report = report ? report : "";
    apply_flags(flags, shared, options);
    if (path && !options.report.empty())
        refuse_same_file("--report", options.report, path);
    if (path && !options.output.empty())
        refuse_same_file("the output", options.output, path);
    if (!options.report.empty() && !options.output.empty())
        refuse_same_file("--report", options.report, options.output);
}

} // namespace

Options parse_options(int argc, char **argv) {
    static char no_command[] = "";
    std::vector<char *> own{no_command};
    std::vector<std::string> flags;
    for (int i = 1; i < argc; i++) {
        const std::string argument = argv[i];
        if (argument == "--version") {
            printf("%s %s\n", cli_program, regsum_version());
            throw Exit{CLI_DONE};
        }
        if (argument.rfind("--benchmark_", 0) == 0 || argument.rfind("--v=", 0) == 0)
            flags.push_back(argument);
        else
            own.push_back(argv[i]);
    }
    Options options;
    parse(own, flags, options);
    return options;
}

} // namespace bench
