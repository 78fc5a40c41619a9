// The speed targets of plain sums.
#include "bench/throughput/targets.h"

namespace bench {
namespace {

constexpr size_t most_few = Sum::most_few, usual = Sum::usual;
constexpr size_t modest = 4096, large = 131072, million = 1000000;

Ratio two_threads_over_one(const Sum &sum) {
    return {sum.with(&Grid::threads, 2), sum};
}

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
            Sum(3, order, usual, mixed ? mixed->name : "direct").with(&Grid::tolerances, 1e-6);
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
                       Measure::particle_speed});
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

} // namespace

Definitions plain_targets() {
    Definitions all{
        {"3D n=0 against the FMA limit", 0.75, {{{3, 0}, {3, 0}}}, Measure::peak_share}};
    add_pair_loops(all);
    add_small_sums(all);
    add_shapes(all);
    add_tree(all);
    if (rs_allowed_threads() > 1)
        add_threads(all);
    return all;
}

} // namespace bench
