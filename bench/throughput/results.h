// A finished run, as a table, JSON or CSV.
#ifndef REGSUM_BENCH_RESULTS_H
#define REGSUM_BENCH_RESULTS_H

#include "bench/throughput/crossovers.h"
#include "bench/throughput/measure.h"
#include "bench/throughput/targets.h"

namespace bench {

struct Results {
    const Machine &machine;
    const Options &options;
    const std::vector<Row> &rows;
    const std::vector<Verdict> &verdicts;
    std::vector<Target> targets;
    std::vector<Crossovers> crossovers;
    std::vector<Growth> growth;
};

void write_table(FILE *stream, const Results &results);
void write_answer(FILE *stream, const Results &results); // the table ends with it
void write_json(FILE *stream, const Results &results, bool aggregates_only);
void write_csv(FILE *stream, const Results &results);

} // namespace bench

#endif
