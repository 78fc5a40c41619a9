// regsum-bench's command line.
#ifndef REGSUM_BENCH_OPTIONS_H
#define REGSUM_BENCH_OPTIONS_H

#include "bench/throughput/settings.h"

namespace bench {

// Also initializes Google Benchmark with the flags that are its own.
Options parse_options(int argc, char **argv);

} // namespace bench

#endif
