// What the command line asked for.
#ifndef REGSUM_BENCH_SETTINGS_H
#define REGSUM_BENCH_SETTINGS_H

#include "bench/throughput/targets.h"

namespace bench {

enum class Format { console, json, csv };

struct Destination {
    Format format;
    bool aggregates_only = false; // JSON then has no row for each repetition
};

struct Options {
    std::string suite; // "custom" for a grid made of the user's lists, and "file" for --file
    std::vector<Grid> grids;
    Definitions targets;
    double racing_seconds = 30; // for the extra rounds of all the close races
    long long iterations = 0;   // of each repetition, if the user fixed them
    double warm_up_seconds = 0; // of each row
    bool list_only = false, detail = false;
    Destination screen{Format::console}, file{Format::json};
    std::string output, report; // the paths of the result file and the page, or empty
};

} // namespace bench

#endif
