// A finished run, as a table, JSON or CSV.
#ifndef REGSUM_BENCH_RESULTS_H
#define REGSUM_BENCH_RESULTS_H

#include "bench/throughput/machine.h"
#include "bench/throughput/targets.h"

namespace bench {

struct Results {
    const Machine &machine;
    std::string suite;
    std::vector<Row> rows;
    std::vector<Target> targets;
};

void write_table(FILE *stream, const Results &results);
void write_json(FILE *stream, const Results &results);
void write_csv(FILE *stream, const Results &results);

} // namespace bench

#endif
