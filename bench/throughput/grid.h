// What to measure: every combination of some lists.
#ifndef REGSUM_BENCH_GRID_H
#define REGSUM_BENCH_GRID_H

#include <optional>

#include "bench/throughput/row.h"

namespace bench {

constexpr double paper_eps = -1; // stands for Table 1's eps at each dimension and order
constexpr int all_threads = 0;
constexpr double most_particles = 1e8;

// Variants are names, or these groups:
//   all          every one that can serve the problem, with auto and the compiler loop
//   widest       those of the widest instruction set
//   contenders   those, and the other methods that serve the problem, less any that hand it over
//   loops        those of `contenders` that visit every pair
//   approximate  those of `contenders` that a tolerance speeds up, if there is one
//   direct       what auto takes; or where that is the tree, the next best
struct Grid {
    std::vector<int> dims{1, 2, 3};
    std::vector<int> orders{0, 4, 10};
    std::vector<double> eps{paper_eps};
    std::vector<size_t> sources{4096};
    std::vector<size_t> targets{0};
    std::vector<size_t> systems{1};
    std::vector<rs_cloud_kind> clouds{RS_CLOUD_UNIFORM};
    std::shared_ptr<const Particles> file;
    std::vector<double> tolerances{0};
    std::vector<int> threads{1};
    std::vector<std::string> variants{"all"};
    std::vector<double> screenings{0};
    std::vector<Sides> boxes{Sides{}}; // a built-in cloud fills its box
    std::optional<Sides> sides;        // or else these
    std::vector<rs_width_pattern> widths{RS_ONE_WIDTH};
    std::vector<Calls> calls{Calls::repeated};
    bool potential = false, hessian = false;
    int repetitions = 4; // of every row; those in a close race get more
    double min_time = 0.001;
    bool featured = false; // its problems are in the summary
};

bool is_variant_or_group(const std::string &name);

// Why a variant cannot serve a problem, or an empty string.
std::string refusal(const std::string &variant, const Problem &problem);

// Each combination once, the rows of one problem together. A variant that is asked for by name and
// serves none of the problems is an error.
std::vector<Row> expand(const std::vector<Grid> &grids);

} // namespace bench

#endif
