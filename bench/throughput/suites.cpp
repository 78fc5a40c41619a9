// The ready-made sweeps. Each grid moves along one axis from a common centre, since the whole
// product would take days.
#include "bench/throughput/grid.h"
#include "bench/throughput/targets.h"

namespace bench {
namespace {

using Sizes = std::vector<size_t>;

const std::vector<int> map_orders = {0, 2, 4, 10, 20};
const std::vector<double> accuracies = {0, 1e-12, 1e-9, 1e-6, 1e-3};

Grid contenders(std::vector<int> orders, Sizes sources) {
    Grid grid;
    grid.orders = std::move(orders);
    grid.sources = std::move(sources);
    grid.variants = {reference, "contenders", automatic};
    return grid;
}

Grid over_eps(std::vector<int> orders, size_t sources, std::vector<double> eps) {
    Grid grid = contenders(std::move(orders), {sources});
    grid.eps = std::move(eps);
    grid.variants = {"contenders"};
    return grid;
}

Grid over_threads(Sizes sources, std::vector<std::string> variants) {
    Grid grid = contenders({4}, std::move(sources));
    grid.variants = std::move(variants);
    for (int threads = 2; threads < rs_allowed_threads(); threads *= 2)
        grid.threads.push_back(threads);
    grid.threads.push_back(all_threads);
    return grid;
}

// Sums so long that they are repeated less, and run only on the variants named.
Grid large(std::vector<int> dims, Sizes sources, std::vector<double> tolerances,
           std::vector<std::string> variants, int repetitions) {
    Grid grid = contenders({4}, std::move(sources));
    grid.dims = std::move(dims);
    grid.tolerances = std::move(tolerances);
    grid.variants = std::move(variants);
    grid.repetitions = repetitions;
    return grid;
}

Grid featured(Grid grid) {
    grid.featured = true;
    return grid;
}

Grid every_variant(size_t sources) {
    Grid grid;
    grid.sources = {sources};
    return featured(grid);
}

// Where the methods are weakest: few tiles are far apart, or each pair is met only once.
Grid in_3d(rs_cloud_kind cloud, size_t sources, size_t targets, double eps) {
    Grid grid = over_eps({0, 10}, sources, {eps});
    grid.dims = {3};
    grid.clouds = {cloud};
    grid.targets = {targets};
    grid.variants = {reference, "contenders", automatic, compiler_loop};
    grid.repetitions = 3;
    return grid;
}

std::vector<Grid> sweep(size_t centre, std::vector<double> eps, int repetitions, double min_time) {
    const std::vector<int> dims = {1, 2, 3};
    Grid few = featured(contenders({4}, {4, 32}));
    few.dims = {3};
    std::vector<Grid> grids = {
        every_variant(centre),
        contenders(map_orders, {centre}),
        over_eps(map_orders, centre, std::move(eps)),
        contenders({0, 4, 10}, {4, 32, centre / 16, centre / 4}),
        few,
        over_threads({centre / 16}, {"direct"}),
        over_threads({centre}, {"direct", "tree"}),
        large(dims, {centre / 4, centre}, {1e-6}, {"approximate", "direct"}, 3),
        large(dims, {1024, 4096}, {0}, {"direct", "tree"}, 3),
        large({1, 2}, {8192}, accuracies, {"direct", "tree"}, 2),
        large({3}, {8192}, {0, 1e-6}, {"direct", "tree"}, 2),
        large({3}, {16384}, accuracies, {"direct", "tree"}, 2),
        featured(large({1, 2}, {16384}, {0}, {"direct", "tree"}, 3)),
        large({3}, {32768}, {0}, {"direct", "tree"}, 2),
        featured(large({3}, {16384}, {1e-6}, {"direct", "tree"}, 2)),
        featured(large({3}, {65536}, {0}, {"direct", "tree"}, 2)),
    };
    for (Grid &grid : grids) {
        grid.repetitions = std::min(grid.repetitions, repetitions);
        grid.min_time = min_time;
    }
    return grids;
}

std::vector<Grid> full() {
    const std::vector<int> dims = {1, 2, 3};
    Grid lopsided = in_3d(RS_CLOUD_UNIFORM, 1000000, 10, paper_eps);
    Grid reversed = in_3d(RS_CLOUD_UNIFORM, 10, 1000000, paper_eps);
    lopsided.threads = reversed.threads = {1, all_threads};
    Grid batch = in_3d(RS_CLOUD_UNIFORM, 5, 0, paper_eps);
    batch.sources = {5, 16};
    batch.systems = {4096};
    Grid orders = over_eps({1, 2, 7, 20, 64}, 8192, {paper_eps});
    Grid map = over_eps(map_orders, 4096, {0.001, 0.01, 0.03, 0.1, 1});
    orders.repetitions = map.repetitions = 2;
    return {
        every_variant(8192),
        orders,
        map,
        contenders({0, 10}, {2, 5, 16, 64, 256, 1024}),
        over_threads({256, 1024, 8192}, {"direct", "tree"}),
        in_3d(RS_CLOUD_PLUMMER, 8192, 0, paper_eps),
        in_3d(RS_CLOUD_UNIFORM, 8192, 0, 1),
        in_3d(RS_CLOUD_UNIFORM, 8192, 8192, paper_eps),
        in_3d(RS_CLOUD_UNIFORM, 16, 0, paper_eps),
        batch,
        lopsided,
        reversed,
        large(dims, {512, 1024, 2048, 4096, 8192}, {0, 1e-6}, {"direct", "tree"}, 3),
        large({1, 2}, {16384}, accuracies, {"direct", "tree"}, 2),
        large({3}, {16384}, {0, 1e-6}, {"direct", "tree"}, 2),
        large({3}, {32768}, accuracies, {"direct", "tree"}, 2),
        featured(large(dims, {32768}, {0, 1e-6}, {"direct", "tree"}, 2)),
        featured(large({3}, {65536}, {0}, {"direct", "tree"}, 3)),
        large(dims, {100000}, {0, 1e-6}, {"tree"}, 1),
        featured(large(dims, {1000000}, {0, 1e-6}, {"tree"}, 1)),
    };
}

} // namespace

Suite suite(const std::string &name) {
    if (name == "quick")
        return {sweep(2048, {0.001, 0.01, 0.1, 1}, 3, 0.0005), 20};
    if (name == "standard")
        return {sweep(4096, {0.001, 0.003, 0.01, 0.03, 0.1, 1}, 4, Grid{}.min_time), 50};
    if (name == "full")
        return {full(), 45};
    if (name == "targets")
        return {target_grids(), 0};
    return {};
}

// A sum of all pairs soon takes too long to try in every form, and then too long to try at all.
Grid sweep_of(const std::shared_ptr<const Particles> &file, int dim) {
    const size_t count = file->cloud.count;
    const double decade = std::pow(10, std::round(std::log10(file->radius)));
    Grid grid = featured(over_eps(map_orders, count, {}));
    for (const double share : {0.001, 0.01, 0.1, 1.0})
        grid.eps.push_back(rounded(share * decade, 1));
    grid.dims = {dim};
    grid.file = file;
    grid.threads = {all_threads};
    grid.repetitions = count <= 16384 ? 4 : 1;
    if (count > 16384)
        grid.variants = {"direct", "tree"};
    if (count > 65536)
        grid.variants = {"tree"};
    return grid;
}

} // namespace bench
