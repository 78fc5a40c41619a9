// --report: the HTML page, drawn by `regsum report` in a child process.
#ifndef REGSUM_BENCH_PAGE_H
#define REGSUM_BENCH_PAGE_H

#include "bench/throughput/results.h"

namespace bench {

// Ends the program if the page could not be drawn or written, before anything is measured.
void check_page(const std::string &path);

// Returns an exit code.
int write_page(const std::string &path, const Results &results);

} // namespace bench

#endif
