// The ready-made sweeps. Each grid moves along one axis from a common centre, since the whole
// product would take days.
#include "bench/throughput/suites.h"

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

Grid only(Grid grid, std::vector<std::string> variants) {
    grid.variants = std::move(variants);
    return grid;
}

// Order against eps for the tree, at a size and a tolerance where it leads in every dimension.
Grid tree_map(std::vector<int> orders, size_t sources, std::vector<double> eps) {
    Grid grid = large({1, 2, 3}, {sources}, {1e-6}, {"tree"}, 2);
    grid.orders = std::move(orders);
    grid.eps = std::move(eps);
    return grid;
}

// The races are on one thread, and none is much past a crossover, where the loser would take most
// of the time. Beyond that the tree runs alone.
std::vector<Grid> sweep(size_t centre, const std::vector<int> &orders,
                        const std::vector<double> &eps, double min_time) {
    const std::vector<int> dims = {1, 2, 3};
    const std::vector<double> usual = {0, 1e-6};
    Grid tolerant = only(contenders({4}, {256, 1024, centre}), {"contenders", automatic});
    tolerant.tolerances = {1e-6};
    std::vector<Grid> grids = {
        every_variant(centre),
        only(over_eps(orders, centre, eps), {"loops"}),
        contenders({0, 4, 10}, {32, 256}),
        contenders({4}, {4, 1024}),
        tolerant,
        over_threads({2 * centre}, {automatic}),
        large(dims, {2 * centre, 8192}, usual, {"direct", "tree"}, 3),
        large({3}, {16384}, usual, {"direct", "tree"}, 3),
        large({3}, {32768}, {0}, {"direct", "tree"}, 2),
        large(dims, {32768}, accuracies, {"tree"}, 2),
        large(dims, {32 * centre}, usual, {"tree"}, 2),
        tree_map({0, 4, 10}, 16 * centre, eps),
    };
    for (Grid &grid : grids)
        grid.min_time = min_time;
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
    const std::vector<double> eps = {0.001, 0.01, 0.03, 0.1, 1};
    Grid map = only(over_eps(map_orders, 4096, eps), {"loops"});
    orders.repetitions = map.repetitions = 2;
    return {
        every_variant(8192),
        orders,
        map,
        tree_map({0, 4, 10}, 100000, eps),
        contenders({0, 4, 10}, {2, 5, 16, 64, 256, 1024}),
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
        return {sweep(2048, {0, 4, 10, 20}, {0.001, 0.01, 0.1, 1}, 0.0003), 20, {}};
    if (name == "standard")
        return {sweep(4096, map_orders, {0.001, 0.003, 0.01, 0.03, 0.1, 1}, 0.001), 70, {}};
    if (name == "full")
        return {full(), 120, {}};
    if (name == "targets")
        return {{}, 0, plain_targets()};
    if (name == "kinds")
        return {{}, 0, kind_targets()};
    return {};
}

// A sum of all pairs soon takes too long to try in every form, and then too long to try at all.
Grid sweep_of(const std::shared_ptr<const Particles> &file, int dim) {
    const size_t count = file->cloud.count;
    const double decade = std::pow(10, std::round(std::log10(file->radius)));
    Grid grid = featured(over_eps(map_orders, count, {}));
    for (const double share : {0.001, 0.01, 0.1, 1.0})
        grid.eps.push_back(rounded(share * decade, 1));
    if (file->widths)
        grid.eps = {0};
    grid.dims = {dim};
    grid.file = file;
    grid.threads = {count <= 16384 ? 1 : all_threads};
    grid.repetitions = count <= 16384 ? 4 : 1;
    if (count > 16384)
        grid.variants = {"direct", "tree"};
    if (count > 65536)
        grid.variants = {"tree"};
    return grid;
}

} // namespace bench
