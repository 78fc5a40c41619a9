// What a kernel's width costs in accuracy, on a problem's own particles.
#ifndef REGSUM_BENCH_BIAS_H
#define REGSUM_BENCH_BIAS_H

#include "bench/throughput/library.h"

namespace bench {

// The median over the targets of |gradient - the singular kernel's| / |the singular kernel's|, from
// sums at full accuracy. If the sums would take over `most_pairs`, it is over a sample of them.
double bias_of(const rs_physics &physics, const rs_request &request, double most_pairs);

} // namespace bench

#endif
