// The project's speed targets: ratios within one run, each with a floor.
#ifndef REGSUM_BENCH_TARGETS_H
#define REGSUM_BENCH_TARGETS_H

#include "bench/throughput/grid.h"

namespace bench {

struct Target {
    std::string what;
    double floor;
    double best, median;  // the ratio of the best repetitions, and of the medians
    std::string least_at; // which problem gave it, if it is the least of several
};

std::vector<Grid> target_grids();

// Those targets whose rows were timed.
std::vector<Target> evaluate_targets(const std::vector<Row> &rows);

} // namespace bench

#endif
