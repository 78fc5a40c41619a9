#include "bench/throughput/targets.h"

#include <optional>

namespace bench {
namespace {

constexpr size_t most_few = 128, modest = 4096, usual = 16384, large = 131072, million = 1000000;

// For the pair loops' targets, which `auto` might hand to the tree.
const std::string direct = "direct";

// One side of a ratio. If its variant is a group, the fastest counts.
struct Sum {
    Grid grid;

    Sum(int dim, int order, size_t sources = usual, const std::string &variant = direct) {
        grid.dims = {dim};
        grid.orders = {order};
        grid.sources = {sources};
        grid.variants = {variant};
        grid.repetitions = sources > usual ? 2 : 7;
        grid.min_time = sources <= most_few ? 0.0005 : 0.005;
    }

    template <typename Value> Sum with(std::vector<Value> Grid::*axis, Value value) const {
        Sum changed = *this;
        changed.grid.*axis = {value};
        return changed;
    }

    Sum repeated(int repetitions) const {
        Sum changed = *this;
        changed.grid.repetitions = repetitions;
        return changed;
    }
};

// The rate of the first over that of the second.
using Ratio = std::pair<Sum, Sum>;

Ratio over_compiler_loop(const Sum &sum) {
    return {sum, sum.with(&Grid::variants, compiler_loop)};
}

Ratio two_threads_over_one(const Sum &sum) {
    return {sum.with(&Grid::threads, 2), sum};
}

// A target is the least of its ratios.
struct Definition {
    std::string what;
    double floor;
    std::vector<Ratio> ratios;
    bool by_particle = false; // rates are of particles, and not of interactions
};

using Definitions = std::vector<Definition>;

void add_pair_loops(Definitions &all) {
    for (int dim = 1; dim <= 3; dim++)
        for (const int order : {0, 4, 10})
            all.push_back({format("%dD n=%d against the compiler loop", dim, order),
                           dim == 3 && order == 0 ? 1.9 : 1.5,
                           {over_compiler_loop({dim, order})}});
    for (int dim = 2; dim <= 3; dim++)
        all.push_back({format("%dD n=10 against n=0", dim), 0.8, {{{dim, 10}, {dim, 0}}}});
    const rs_variant *mixed = rs_variant_widest("mixed", RS_RADIAL_ESTIMATE, 3);
    for (const int order : {0, 4, 10}) {
        const Sum tolerant =
            Sum(3, order, usual, mixed ? mixed->name : direct).with(&Grid::tolerances, 1e-6);
        all.push_back({format("3D n=%d mixed at --tol 1e-6 against full accuracy", order),
                       1.7,
                       {{tolerant, {3, order}}}});
    }
    all.push_back({"3D n=0 N=131072 against N=16384", 0.95, {{{3, 0, large}, {3, 0}}}});
    all.push_back({"3D n=0 N=4096 best variant against the reference",
                   rs_isa_widest()->lanes >= 8 ? 8.0 : 4.0,
                   {{{3, 0, modest, "widest"}, {3, 0, modest, reference}}}});
}

// Self sums, and sums at as many separate targets.
std::vector<Ratio> small_sums(int dim, std::initializer_list<size_t> counts) {
    std::vector<Ratio> ratios;
    for (const int order : {0, 4})
        for (const size_t count : counts)
            for (const size_t targets : {size_t{0}, count})
                ratios.push_back(over_compiler_loop(
                    Sum(dim, order, count, automatic).with(&Grid::targets, targets)));
    return ratios;
}

void add_small_sums(Definitions &all) {
    for (int dim = 1; dim <= 3; dim++) {
        all.push_back({format("%dD n=0,4 N=8,16 against the compiler loop", dim), 0.8,
                       small_sums(dim, {8, 16})});
        all.push_back({format("%dD n=0,4 N=32,64,128 against the compiler loop", dim), 1,
                       small_sums(dim, {32, 64, most_few})});
        for (const int order : {0, 10}) {
            all.push_back({format("%dD n=%d N=2..64 against the reference", dim, order), 0.9, {}});
            for (size_t count = 2; count <= 64; count++)
                all.back().ratios.emplace_back(
                    Sum(dim, order, count, automatic).with(&Grid::threads, all_threads),
                    Sum(dim, order, count, reference));
        }
    }
}

void add_shapes(Definitions &all) {
    const auto add = [&](const std::string &what, double floor, const Sum &sum) {
        all.push_back(
            {format("3D n=%d %s against the compiler loop", sum.grid.orders[0], what.c_str()),
             floor,
             {over_compiler_loop(sum.repeated(7))}});
    };
    for (const size_t count : {5, 16})
        for (const int order : {0, 4})
            add(format("4096 systems of %zu", count), 2,
                Sum(3, order, count, automatic).with(&Grid::systems, modest));
    for (const int order : {0, 10})
        add("N=1e6 at 10 targets", 1.2,
            Sum(3, order, million, automatic).with(&Grid::targets, size_t{10}));
    for (const int order : {0, 10})
        add("N=4096 at 4096 targets", 1.5, Sum(3, order, modest).with(&Grid::targets, modest));
}

Sum large_tree(size_t sources, double tolerance) {
    const Sum sum = Sum(3, 4, sources, automatic).with(&Grid::tolerances, tolerance);
    return sum.repeated(sources < million ? 2 : 1);
}

// A pair loop would take minutes on so many, so its rate at the usual N stands for it.
void add_tree(Definitions &all) {
    const auto add_growth = [&](const char *accuracy, double tolerance) {
        all.push_back({format("3D n=4 %s particles/s at N=1e6 against 1e5", accuracy),
                       10 / 13.0,
                       {{large_tree(million, tolerance), large_tree(million / 10, tolerance)}},
                       true});
    };
    add_growth("--tol 1e-6", 1e-6);
    add_growth("full accuracy", 0);
    for (const auto &[dim, floor] : {std::pair{1, 100.0}, {2, 10}, {3, 2}})
        all.push_back({format("%dD n=4 auto at N=131072 against the pair loop", dim),
                       floor,
                       {{{dim, 4, large, automatic}, {dim, 4}}}});
    all.push_back(
        {"3D n=4 auto at N=1e6 against the pair loop", 12, {{large_tree(million, 0), {3, 4}}}});
}

void add_threads(Definitions &all) {
    all.push_back({"3D n=0 two threads against one", 1.85, {two_threads_over_one({3, 0})}});
    all.push_back({"3D n=0 N=4096 two threads against one",
                   1.8,
                   {two_threads_over_one({3, 0, modest, "widest"})}});
    all.push_back({"3D n=4 N=32768 two threads against one",
                   1.85,
                   {two_threads_over_one(Sum(3, 4, 2 * usual).repeated(4))}});
    for (const rs_cloud_kind cloud : {RS_CLOUD_UNIFORM, RS_CLOUD_PLUMMER})
        all.push_back(
            {format("3D n=4 N=1e6 %s --tol 1e-6 two threads against one", rs_cloud_name(cloud)),
             1.85,
             {two_threads_over_one(large_tree(million, 1e-6).with(&Grid::clouds, cloud))}});
}

Definitions definitions() {
    Definitions all;
    add_pair_loops(all);
    add_small_sums(all);
    add_shapes(all);
    add_tree(all);
    if (rs_allowed_threads() > 1)
        add_threads(all);
    return all;
}

using RowsByName = std::map<std::string, const Row *>;

const Row *find(const RowsByName &timed, const Sum &sum) {
    const Row *fastest = nullptr;
    for (const Row &wanted : expand({sum.grid})) {
        const auto found = timed.find(wanted.name());
        if (found != timed.end() && (!fastest || found->second->best() < fastest->best()))
            fastest = found->second;
    }
    return fastest;
}

std::string place_of(const Problem &problem) {
    return format("n=%d N=%zu", problem.kernel.order, problem.sources) +
           (problem.targets ? format("x%zu", problem.targets) : "");
}

std::optional<Target> evaluate(const RowsByName &timed, const Definition &definition) {
    const auto rate = [&](const Row *row) {
        return definition.by_particle ? static_cast<double>(row->problem.sources) / row->best()
                                      : row->rate();
    };
    std::optional<Target> least;
    for (const auto &[sum, baseline] : definition.ratios) {
        const Row *row = find(timed, sum), *other = find(timed, baseline);
        if (!row || !other)
            return {};
        const double ratio = rate(row) / rate(other);
        if (!least || ratio < least->best)
            least = {definition.what, definition.floor, ratio,
                     ratio * (1 + other->spread()) / (1 + row->spread()),
                     definition.ratios.size() > 1 ? place_of(row->problem) : ""};
    }
    return least;
}

} // namespace

std::vector<Grid> target_grids() {
    std::vector<Grid> grids;
    for (const Definition &definition : definitions())
        for (const auto &[sum, baseline] : definition.ratios)
            grids.insert(grids.end(), {sum.grid, baseline.grid});
    return grids;
}

std::vector<Target> evaluate_targets(const std::vector<Row> &rows) {
    RowsByName timed;
    for (const Row &row : rows)
        if (row.timed())
            timed[row.name()] = &row;
    std::vector<Target> targets;
    const Row *row = find(timed, {3, 0});
    if (row && std::isfinite(row->peak_share(row->best())))
        targets.push_back({"3D n=0 against the FMA limit", 0.75, row->peak_share(row->best()),
                           row->peak_share(row->median_lap().seconds), ""});
    for (const Definition &definition : definitions())
        if (const auto target = evaluate(timed, definition))
            targets.push_back(*target);
    return targets;
}

} // namespace bench
