#include "bench/throughput/targets.h"

#include <optional>

namespace bench {
namespace {

constexpr size_t usual = 16384, large = 131072, modest = 4096, most_few = 64;

// The targets are the pair loops', so they are not left to `auto` where it might take the tree.
const std::string direct = "direct";

struct Wanted {
    int dim, order;
    size_t sources = usual;
    std::string variant = direct; // empty for the fastest
    int threads = 1;
    double tolerance = 0;
};

Grid grid_of(const Wanted &wanted, int repetitions) {
    Grid grid;
    grid.dims = {wanted.dim};
    grid.orders = {wanted.order};
    grid.sources = {wanted.sources};
    grid.variants = {wanted.variant.empty() ? "widest" : wanted.variant};
    grid.threads = {wanted.threads};
    grid.tolerances = {wanted.tolerance};
    grid.repetitions = repetitions;
    grid.min_time = wanted.sources <= most_few ? 0.0005 : 0.005;
    return grid;
}

// A target is the least of its ratios: the rate of `first` over that of `second`.
struct Definition {
    std::string what;
    double floor;
    std::vector<std::pair<Wanted, Wanted>> ratios;
};

std::vector<Definition> definitions() {
    std::vector<Definition> all;
    for (int dim = 1; dim <= 3; dim++)
        for (const int order : {0, 4, 10})
            all.push_back({format("%dD n=%d against the compiler loop", dim, order),
                           dim == 3 && order == 0 ? 1.9 : 1.5,
                           {{{dim, order}, {dim, order, usual, compiler_loop}}}});
    for (int dim = 2; dim <= 3; dim++)
        all.push_back({format("%dD n=10 against n=0", dim), 0.8, {{{dim, 10}, {dim, 0}}}});
    const rs_variant *mixed = rs_variant_widest(&rs_mixed_method, RS_RADIAL_ESTIMATE, 3);
    for (const int order : {0, 4, 10})
        all.push_back({format("3D n=%d mixed at --tol 1e-6 against full accuracy", order),
                       1.7,
                       {{{3, order, usual, mixed ? mixed->name : direct, 1, 1e-6}, {3, order}}}});
    all.push_back({"3D n=0 N=131072 against N=16384", 0.95, {{{3, 0, large}, {3, 0}}}});
    all.push_back({"3D n=0 N=4096 best variant against the reference",
                   rs_isa_widest()->lanes >= 8 ? 8.0 : 4.0,
                   {{{3, 0, modest, ""}, {3, 0, modest, reference}}}});
    if (rs_allowed_threads() > 1) {
        all.push_back(
            {"3D n=0 two threads against one", 1.85, {{{3, 0, usual, direct, 2}, {3, 0}}}});
        all.push_back({"3D n=0 N=4096 two threads against one",
                       1.8,
                       {{{3, 0, modest, "", 2}, {3, 0, modest, ""}}}});
    }
    for (int dim = 1; dim <= 3; dim++) {
        for (const int order : {0, 10}) {
            all.push_back({format("%dD n=%d N=2..64 against the reference", dim, order), 0.9, {}});
            for (size_t count = 2; count <= most_few; count++)
                all.back().ratios.push_back({{dim, order, count, automatic, rs_allowed_threads()},
                                             {dim, order, count, reference}});
        }
    }
    return all;
}

bool is_wanted(const Row &row, const std::string &variant) {
    if (variant != direct)
        return variant.empty() || row.variant == variant;
    const rs_variant *taken = nullptr;
    require(cli_check(bench_direct_variant(row.problem.nominal(), &taken)));
    return row.variant == taken->name;
}

const Row *find(const std::vector<Row> &rows, const Wanted &wanted) {
    const Row *fastest = nullptr;
    for (const Row &row : rows) {
        const Problem &p = row.problem;
        if (row.timed() && p.kernel.dim == wanted.dim && p.kernel.order == wanted.order &&
            p.sources == wanted.sources && p.tolerance == wanted.tolerance &&
            row.threads == wanted.threads && is_wanted(row, wanted.variant) &&
            (!fastest || row.best() < fastest->best()))
            fastest = &row;
    }
    return fastest;
}

std::optional<Target> evaluate(const std::vector<Row> &rows, const Definition &definition) {
    std::optional<Target> least;
    for (const auto &[wanted, baseline] : definition.ratios) {
        const Row *row = find(rows, wanted), *other = find(rows, baseline);
        if (!row || !other)
            return {};
        const double ratio = row->rate() / other->rate();
        const bool several = definition.ratios.size() > 1;
        if (!least || ratio < least->best)
            least = {definition.what + (several ? format(" (least at %zu)", wanted.sources) : ""),
                     definition.floor, ratio, ratio * (1 + other->spread()) / (1 + row->spread())};
    }
    return least;
}

} // namespace

std::vector<Grid> target_grids() {
    std::vector<Grid> grids;
    for (const Definition &definition : definitions()) {
        for (const auto &[wanted, baseline] : definition.ratios) {
            for (const Wanted &one : {wanted, baseline}) {
                const int repetitions = one.sources == large           ? 2
                                        : one.variant == compiler_loop ? 4
                                                                       : 7;
                grids.push_back(grid_of(one, repetitions));
            }
        }
    }
    return grids;
}

std::vector<Target> evaluate_targets(const std::vector<Row> &rows) {
    std::vector<Target> targets;
    const Row *row = find(rows, {3, 0});
    if (row && std::isfinite(row->peak_share(row->best())))
        targets.push_back({"3D n=0 against the FMA limit", 0.75, row->peak_share(row->best()),
                           row->peak_share(row->median_lap().seconds)});
    for (const Definition &definition : definitions())
        if (const auto target = evaluate(rows, definition))
            targets.push_back(*target);
    return targets;
}

} // namespace bench
