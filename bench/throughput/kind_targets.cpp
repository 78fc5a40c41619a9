// The speed targets of uneven clouds, set-up, boxes, screening, Hessians and widths.
#include "bench/throughput/targets.h"

namespace bench {
namespace {

constexpr size_t pair_loop_size = 8192, large = 100000, larger = 200000, million = 1000000;

// The built-in clouds are this wide.
constexpr double width = 2;

std::string count_of(size_t count) {
    return count >= large ? format("%ge%d", count < million ? count / 1e5 : count / 1e6,
                                   count < million ? 5 : 6)
                          : format("%zu", count);
}

// What both sides of a ratio have in common.
std::string label_of(const Sum &sum) {
    const Grid &grid = sum.grid;
    const double tolerance = grid.tolerances[0];
    return format("%dD n=%d N=%s ", grid.dims[0], grid.orders[0],
                  count_of(grid.sources[0]).c_str()) +
           (tolerance > 0 ? format("tol=1e%.0f", std::log10(tolerance)) : "full");
}

void add(Definitions &all, const std::string &what, double floor, double goal, const Sum &sum,
         const Sum &baseline, Measure measure = Measure::time) {
    all.push_back({what + ", " + label_of(sum), floor, {{sum, baseline}}, measure, goal});
}

Sum tree(size_t sources, double tolerance, int dim = 3, int order = 4) {
    const Sum sum = Sum(dim, order, sources, "tree").with(&Grid::tolerances, tolerance);
    return sum.repeated(sources >= million ? 1 : tolerance > 0 ? 3 : 2);
}

Sum on(rs_cloud_kind cloud, const Sum &sum) {
    return sum.with(&Grid::clouds, cloud);
}

void add_clouds(Definitions &all) {
    const auto over_uniform = [&](rs_cloud_kind cloud, double floor, double goal, const Sum &sum) {
        add(all, format("cloud: %s / uniform", rs_cloud_name(cloud)), floor, goal, on(cloud, sum),
            sum);
    };
    for (const size_t count : {larger, million}) {
        over_uniform(RS_CLOUD_PLUMMER, 1.5, 1.1, tree(count, 1e-3));
        over_uniform(RS_CLOUD_PLUMMER, 1.5, 1.1, tree(count, 1e-6));
        over_uniform(RS_CLOUD_PLUMMER, 1.6, 1.2, tree(count, 0));
    }
    const Sum cluster = on(RS_CLOUD_PLUMMER, tree(million, 0));
    add(all, "memory: plummer, bytes a particle", 800, 500, cluster, cluster, Measure::bytes);
    for (const double tolerance : {1e-6, 0.0}) {
        over_uniform(RS_CLOUD_SURFACE, 1.1, 0.7, tree(large, tolerance));
        over_uniform(RS_CLOUD_DISC, 1.1, 0.7, tree(large, tolerance));
        over_uniform(RS_CLOUD_CUSP, 3, 1.5, tree(large, tolerance));
    }
    over_uniform(RS_CLOUD_OUTLIER, 3, 1.1, tree(large, 1e-6));
    over_uniform(RS_CLOUD_OUTLIER, 3, 1.1, tree(large, 0, 2));
}

// About the sizes at which auto first takes the tree.
std::vector<size_t> sizes_near_crossover(int dim) {
    const size_t least = dim == 1 ? 500 : dim == 2 ? 1500 : 6000;
    return {least, 2 * least, 4 * least};
}

// The worst of those sizes.
template <typename Make>
void add_near_crossover(Definitions &all, const std::string &what, double floor, double goal,
                        int dim, double tolerance, Make ratio_of) {
    all.push_back({format("%s, %dD %s", what.c_str(), dim, tolerance > 0 ? "tol=1e-6" : "full"),
                   floor,
                   {},
                   Measure::time,
                   goal});
    for (const size_t count : sizes_near_crossover(dim))
        all.back().ratios.push_back(ratio_of(Sum(dim, 4, count, automatic)
                                                 .with(&Grid::tolerances, tolerance)
                                                 .repeated(dim == 3 ? 3 : 7)));
}

Sum pair_loop(const Sum &sum) {
    return sum.with(&Grid::variants, std::string("direct"));
}

void add_choices(Definitions &all) {
    for (const rs_cloud_kind cloud :
         {RS_CLOUD_PLUMMER, RS_CLOUD_SURFACE, RS_CLOUD_DISC, RS_CLOUD_CUSP, RS_CLOUD_OUTLIER})
        for (const auto &[dim, tolerance] : {std::pair{2, 0.0}, {3, 1e-6}})
            add_near_crossover(all, format("auto: %s / pair loop", rs_cloud_name(cloud)), 1.15, NAN,
                               dim, tolerance, [&](const Sum &sum) {
                                   return Ratio{on(cloud, sum), on(cloud, pair_loop(sum))};
                               });
}

void add_setups(Definitions &all) {
    for (int dim = 1; dim <= 3; dim++) {
        const double tolerance = dim == 3 ? 1e-6 : 0;
        add_near_crossover(all, "set-up: new cloud / the same", 1.3, 1.05, dim, tolerance,
                           [](const Sum &sum) {
                               return Ratio{sum.with(&Grid::calls, Calls::new_cloud), sum};
                           });
        add_near_crossover(all, "set-up: batch / the same", 1.3, 1.05, dim, tolerance,
                           [](const Sum &sum) {
                               return Ratio{sum.with(&Grid::systems, size_t{4}), sum};
                           });
        add_near_crossover(all, "set-up: new plan / pair loop", 1.15, 1, dim, tolerance,
                           [](const Sum &sum) {
                               const Sum first = sum.with(&Grid::calls, Calls::new_plan);
                               return Ratio{first, pair_loop(first)};
                           });
    }
}

void add_boxes(Definitions &all) {
    const auto over_free = [&](const char *what, double floor, double goal, Sum sum, Sides box,
                               Sides sides) {
        sum.grid.sides = sides;
        add(all, format("box: %s / free", what), floor, goal, sum.with(&Grid::boxes, box), sum);
    };
    const auto filled = [&](const char *what, double floor, double goal, const Sum &sum,
                            Sides box) { over_free(what, floor, goal, sum, box, box); };
    const Sides cube = {width, width, width};
    for (const double tolerance : {1e-3, 1e-6, 0.0}) {
        over_free("cube", 1.5, 1.1, tree(large, tolerance), cube, {});
        over_free("square", 1.5, 1.1, tree(large, tolerance, 2), cube, {});
    }
    over_free("cube", 1.5, 1.1, tree(million, 1e-6), cube, {});
    over_free("square", 1.5, 1.1, tree(million, 1e-6, 2), cube, {});
    filled("1:1:4", 1.8, 1.2, tree(large, 1e-6), {width / 4, width / 4, width});
    filled("2:3:4", 1.8, 1.2, tree(large, 1e-6), {width / 2, 0.75 * width, width});
    filled("1:4", 1.8, 1.2, tree(large, 0, 2), {width / 4, width, 0});
    for (const size_t blobs : {400, 1000})
        for (const int order : {0, 4})
            over_free("sheet", 6, 3,
                      on(RS_CLOUD_COLLINEAR,
                         Sum(2, order, blobs, automatic).with(&Grid::eps, 0.1 * width)),
                      {width, 0, 0}, {width, 0.1 * width, 0});
}

void add_screening(Definitions &all) {
    for (const int dim : {3, 2})
        for (const int order : {0, 4}) {
            const Sum plain(dim, order, pair_loop_size);
            const Sum screened = plain.with(&Grid::screenings, 1 / width);
            add(all, "screening: pair loop / plain", dim == 3 ? 2.5 : 6, dim == 3 ? 1.7 : 3,
                screened, plain);
            if (dim == 3)
                add(all, "screening: lead over compiler-loop", 1.5, NAN, screened,
                    over_compiler_loop(screened).second, Measure::speed);
        }
    const Sum plain = tree(larger, 1e-6);
    for (const double kappa : {0.1, 1.0, 10.0})
        add(all, format("screening: %g a width / plain", kappa), 1.8, 1.2,
            plain.with(&Grid::screenings, kappa / width), plain);
    add(all, "screening: 1 a spacing / plain", 1, 0.5,
        plain.with(&Grid::screenings, rounded(std::cbrt(larger) / width, 3)), plain);
}

void add_hessians(Definitions &all) {
    for (const Sum &plain : {Sum(3, 0, pair_loop_size), Sum(3, 4, pair_loop_size),
                             Sum(2, 4, pair_loop_size), tree(large, 1e-6), tree(large, 0)}) {
        Sum sum = plain;
        sum.grid.hessian = true;
        add(all, "hessian: with / without", 2.5, 1.6, sum, plain);
    }
}

void add_widths(Definitions &all) {
    const auto over_one = [&](rs_width_pattern widths, double floor, double goal, const Sum &sum) {
        const Sum one = on(RS_CLOUD_PLUMMER, sum);
        add(all, format("widths: %s / one", rs_width_pattern_name(widths)), floor, goal,
            one.with(&Grid::widths, widths), one);
    };
    // At the half-mass radius, the Plummer cloud has 20 N particles in a unit of volume.
    const auto at_spacing = [](const Sum &sum) {
        return sum.with(&Grid::eps, rounded(1 / std::cbrt(20.0 * sum.grid.sources[0]), 2));
    };
    for (const int order : {0, 4})
        over_one(RS_SPACING_WIDTHS, 1.3, 1.1, at_spacing(Sum(3, order, pair_loop_size)));
    for (const Sum &sum : {tree(large, 1e-6, 3, 0), tree(large, 1e-3), tree(large, 1e-6),
                           tree(large, 0), tree(large, 1e-6, 3, 10), tree(million, 1e-6)})
        over_one(RS_THREE_WIDTHS, 2, 1.2, at_spacing(sum));
    for (const size_t count : {large, million})
        over_one(RS_SPACING_WIDTHS, 2.5, 1.3, at_spacing(tree(count, 1e-6)));
}

} // namespace

Definitions kind_targets() {
    Definitions all;
    for (const auto add_part :
         {add_clouds, add_choices, add_setups, add_boxes, add_screening, add_hessians, add_widths})
        add_part(all);
    return all;
}

} // namespace bench
