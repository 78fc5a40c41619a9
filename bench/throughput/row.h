// One line of the results: a problem, a way to sum it, and what was measured.
#ifndef REGSUM_BENCH_ROW_H
#define REGSUM_BENCH_ROW_H

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "bench/throughput/library.h"

namespace bench {

// Rows that are not in the variant table.
inline const std::string compiler_loop = "compiler-loop", automatic = "auto";
inline const std::string reference = "reference";

struct Problem {
    regsum_kernel kernel{};
    bool paper_eps = false;
    size_t sources = 0;
    size_t targets = 0; // 0 for a self sum
    rs_cloud_kind cloud = RS_CLOUD_UNIFORM;
    double tolerance = 0;
    bool potential = false;

    double interactions() const { return 1.0 * sources * (targets ? targets : sources - 1); }
    std::string name() const;
};

struct Row {
    Problem problem;
    std::string variant;
    int threads = 1;
    int repetitions = 1;
    double min_time = 0; // of a repetition, in seconds

    bool validated = false;
    std::string failure; // why it was not timed
    rs_verdict verdict{};
    std::string ran; // what auto chose
    int threads_used = 1;
    double multiplies = 0;       // in one call
    double timed_share = 1;      // of the targets; under 1 for the reference at large N
    std::vector<double> seconds; // a call, for each repetition, in rising order
    double cpu_seconds = 0;
    long long iterations = 0;
    std::map<std::string, double> counters;
    double reference_seconds = NAN;
    double peak = NAN; // double-lane FMAs a second on `threads_used` threads

    std::string name() const;
    bool timed() const { return !seconds.empty(); }
    double best() const { return seconds.front(); }
    double median() const {
        return (seconds[seconds.size() / 2] + seconds[(seconds.size() - 1) / 2]) / 2;
    }
    double rate() const { return problem.interactions() / best(); }
    double spread() const { return median() / best() - 1; }
    double speedup() const { return reference_seconds / best(); }
    double peak_share() const { return multiplies > 0 ? multiplies / best() / peak : NAN; }
    const rs_error &worst_error() const;
};

std::string format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

// To this many significant decimal digits.
double rounded(double value, int digits);

// Ends the program with an exit code. Its cause has been printed.
struct Exit {
    int code;
};

inline void require(int code) {
    if (code != CLI_OK)
        throw Exit{code};
}

} // namespace bench

#endif
