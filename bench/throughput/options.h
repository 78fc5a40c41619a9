// regsum-bench's command line.
#ifndef REGSUM_BENCH_OPTIONS_H
#define REGSUM_BENCH_OPTIONS_H

#include "bench/throughput/grid.h"

namespace bench {

enum class Format { console, json, csv };

struct Options {
    std::string suite; // "custom" for a grid made of the user's lists
    std::vector<Grid> grids;
    long long iterations = 0; // of each repetition, if the user fixed them
    bool list_only = false;
    Format shown = Format::console;
    std::string output; // the result file, or empty
    Format written = Format::json;
};

// Also initializes Google Benchmark with the flags that are its own.
Options parse_options(int argc, char **argv);

} // namespace bench

#endif
