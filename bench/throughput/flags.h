// Google Benchmark's flags, and the BENCHMARK_* variables that stand for them.
#ifndef REGSUM_BENCH_FLAGS_H
#define REGSUM_BENCH_FLAGS_H

#include "bench/throughput/settings.h"

namespace bench {

// The environment first, then -o and --json, then the flags. Those about output and repetitions
// change the options, and Google Benchmark is initialized with the rest.
void apply_flags(const std::vector<std::string> &flags, const cli_shared &shared, Options &options);

} // namespace bench

#endif
