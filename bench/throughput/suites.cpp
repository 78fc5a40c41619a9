// The ready-made sweeps. Each grid moves along one axis from a common centre, since the whole
// product would take days.
#include "bench/throughput/grid.h"
#include "bench/throughput/targets.h"

namespace bench {
namespace {

using Sizes = std::vector<size_t>;

std::vector<std::string> trees() {
    std::vector<std::string> names;
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (rs_variant_at(i)->method == &rs_tree_method)
            names.emplace_back(rs_variant_at(i)->name);
    return names;
}

Grid contenders(std::vector<int> orders, Sizes sources) {
    Grid grid;
    grid.orders = std::move(orders);
    grid.sources = std::move(sources);
    grid.variants = {reference, "widest", automatic};
    grid.min_time = 0.002;
    return grid;
}

Grid over_eps(std::vector<int> orders, size_t sources, std::vector<double> eps) {
    Grid grid = contenders(std::move(orders), {sources});
    grid.eps = std::move(eps);
    return grid;
}

Grid over_threads(std::vector<int> orders, Sizes sources) {
    Grid grid = contenders(std::move(orders), std::move(sources));
    grid.variants = {automatic};
    for (int threads = 2; threads < rs_allowed_threads(); threads *= 2)
        grid.threads.push_back(threads);
    grid.threads.push_back(all_threads);
    return grid;
}

Grid tolerant(std::vector<int> dims, std::vector<int> orders, Sizes sources,
              std::vector<std::string> variants, int repetitions) {
    Grid grid = contenders(std::move(orders), std::move(sources));
    grid.dims = std::move(dims);
    grid.tolerances = {1e-6};
    grid.variants = std::move(variants);
    grid.repetitions = repetitions;
    return grid;
}

// Where the methods are weakest: few tiles are far apart, or each pair is met only once.
Grid in_3d(rs_cloud_kind cloud, size_t sources, size_t targets, double eps) {
    Grid grid = over_eps({0, 10}, sources, {eps});
    grid.dims = {3};
    grid.clouds = {cloud};
    grid.targets = {targets};
    grid.variants.push_back(compiler_loop);
    return grid;
}

std::vector<Grid> sweep(size_t centre, int repetitions, double min_time) {
    Grid everything;
    everything.sources = {centre};
    Grid large = contenders({4}, {4 * centre});
    large.repetitions = 3;
    std::vector<Grid> grids = {
        everything,
        contenders({2, 20}, {centre}),
        over_eps({0, 4, 10}, centre, {0.001, 0.1, 1}),
        contenders({0, 4, 10}, {4, 32, centre / 16, centre / 4}),
        large,
        over_threads({4}, {centre / 16, centre}),
        tolerant({1, 2, 3}, {4}, {centre / 16, centre / 4, centre, 4 * centre}, {"approximate"}, 3),
        tolerant({3}, {4}, {65536}, trees(), 2),
    };
    for (Grid &grid : grids) {
        grid.repetitions = std::min(grid.repetitions, repetitions);
        grid.min_time = std::min(grid.min_time, min_time);
    }
    return grids;
}

std::vector<Grid> full() {
    Grid everything;
    everything.sources = {8192};
    everything.repetitions = 7;
    Grid lopsided = in_3d(RS_CLOUD_UNIFORM, 1000000, 10, paper_eps);
    Grid reversed = in_3d(RS_CLOUD_UNIFORM, 10, 1000000, paper_eps);
    lopsided.threads = reversed.threads = {1, all_threads};
    Grid tolerances = tolerant({3}, {4}, {32768}, {"approximate"}, 3);
    tolerances.tolerances = {1e-3, 1e-6, 1e-10};
    Grid large = contenders({4}, {32768});
    large.repetitions = 3;
    return {
        everything,
        contenders({1, 2, 7, 20, 64}, {8192}),
        over_eps({0, 4, 10}, 8192, {0.001, 0.1, 0.3, 1}),
        contenders({0, 4, 10}, {2, 5, 16, 64, 256, 1024}),
        large,
        over_threads({4}, {256, 1024, 8192}),
        in_3d(RS_CLOUD_PLUMMER, 8192, 0, paper_eps),
        in_3d(RS_CLOUD_UNIFORM, 8192, 0, 1),
        in_3d(RS_CLOUD_UNIFORM, 8192, 8192, paper_eps),
        in_3d(RS_CLOUD_UNIFORM, 16, 0, paper_eps),
        lopsided,
        reversed,
        tolerant({1, 2, 3}, {4}, {256, 1024, 4096, 8192, 32768}, {"approximate"}, 3),
        tolerant({1, 2, 3}, {4}, {100000, 1000000}, trees(), 2),
        tolerances,
    };
}

} // namespace

std::vector<Grid> suite(const std::string &name) {
    if (name == "quick")
        return sweep(2048, 3, 0.0005);
    if (name == "standard")
        return sweep(4096, 5, Grid{}.min_time);
    if (name == "full")
        return full();
    if (name == "targets")
        return target_grids();
    return {};
}

} // namespace bench
