// The ready-made selections.
#ifndef REGSUM_BENCH_THROUGHPUT_SUITES_H
#define REGSUM_BENCH_THROUGHPUT_SUITES_H

#include "bench/throughput/targets.h"

namespace bench {

// It has either grids, or targets and the grids that those need.
struct Suite {
    std::vector<Grid> grids;
    double racing_seconds = 0; // for the extra rounds of all its close races
    Definitions targets;
};

// Empty if there is no suite of that name.
Suite suite(const std::string &name);

// Order against eps on the user's particles.
Grid sweep_of(const std::shared_ptr<const Particles> &file, int dim);

} // namespace bench

#endif
