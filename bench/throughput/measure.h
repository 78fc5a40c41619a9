// Runs rows through Google Benchmark.
#ifndef REGSUM_BENCH_MEASURE_H
#define REGSUM_BENCH_MEASURE_H

#include "bench/throughput/machine.h"
#include "bench/throughput/options.h"

namespace bench {

// The rows that the options select, each validated and, if it passed, timed. With `list_only`
// their names are printed and none comes back. An empty selection is an error.
std::vector<Row> measure(const Options &options, Machine &machine);

} // namespace bench

#endif
