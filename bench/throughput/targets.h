// Speed targets: ratios within one run, each with a floor and perhaps a goal.
#ifndef REGSUM_BENCH_TARGETS_H
#define REGSUM_BENCH_TARGETS_H

#include "bench/throughput/grid.h"

namespace bench {

// One side of a ratio. If its variant is a group, the fastest counts.
struct Sum {
    static constexpr size_t most_few = 128, usual = 16384;

    Grid grid;

    // By default a pair loop, where `auto` might take the tree.
    Sum(int dim, int order, size_t sources = usual, const std::string &variant = "direct");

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

// A sum, and what it is compared with.
using Ratio = std::pair<Sum, Sum>;

Ratio over_compiler_loop(const Sum &sum);

enum class Measure {
    speed,          // in interactions a second, over the other's
    particle_speed, // in particles a second, over the other's
    peak_share,     // of the first alone
    time,           // of an interaction, over the other's; less is better
    bytes           // a particle, of the first alone; less is better
};

// A target is the worst of its ratios.
struct Definition {
    std::string what;
    double floor;
    std::vector<Ratio> ratios;
    Measure measure = Measure::speed;
    double goal = NAN;
};

using Definitions = std::vector<Definition>;

// The suite `targets`, of plain sums; and `kinds`, of uneven clouds and the other kinds of sum.
Definitions plain_targets();
Definitions kind_targets();

struct Target {
    std::string what;
    double floor, goal;
    bool at_most;         // less is better
    double best, median;  // the ratio of the best repetitions, and of the medians
    std::string least_at; // which problem gave it, if it is the worst of several

    bool reaches(double bar) const { return at_most ? best <= bar : best >= bar; }
};

std::vector<Grid> grids_of(const Definitions &definitions);

// Those targets whose rows were timed.
std::vector<Target> evaluate_targets(const Definitions &definitions, const std::vector<Row> &rows);

} // namespace bench

#endif
