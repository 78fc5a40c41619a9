// The sizes from which to use each method: the one answer that the terminal, the result file and
// the page all give.
#ifndef REGSUM_BENCH_CROSSOVERS_H
#define REGSUM_BENCH_CROSSOVERS_H

#include "bench/throughput/race.h"

namespace bench {

struct Crossovers {
    const Row *like;              // its problem stands for all that differ from it in N alone
    std::vector<rs_stage> stages; // each method at most once
    bool auto_agrees;             // `regsum which` changes methods at the same sizes
};

// For each dimension and tolerance, of the self sums that were decided at the most sizes. They are
// auto's own crossovers, moved only as far as a decided race clearly contradicts them.
std::vector<Crossovers> find_crossovers(const std::vector<Verdict> &verdicts);

// How the tree's time grows, and where it goes.
struct Growth {
    const Row *largest; // of the rows that differ in N alone
    size_t from;        // the least N in the fit
    double exponent;    // of the time against N; NaN if there was one size
};

// For each dimension and tolerance, of the tree's longest sweep of N where it was not beaten.
std::vector<Growth> find_growth(const std::vector<Verdict> &verdicts);

} // namespace bench

#endif
