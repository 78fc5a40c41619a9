// Validates rows, and races them in rounds that Google Benchmark times.
#ifndef REGSUM_BENCH_MEASURE_H
#define REGSUM_BENCH_MEASURE_H

#include "bench/throughput/machine.h"
#include "bench/throughput/race.h"
#include "bench/throughput/settings.h"

namespace bench {

// The grids' rows that pass --benchmark_filter. An empty selection is an error.
std::vector<Row> select_rows(const Options &options);

// Validates each row, and times it if it passed. The verdicts point into the rows, in their order.
std::vector<Verdict> measure(std::vector<Row> &rows, const Options &options, Machine &machine);

} // namespace bench

#endif
