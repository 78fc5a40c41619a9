// One line of the results: a problem, a way to sum it, and what was measured.
#ifndef REGSUM_BENCH_ROW_H
#define REGSUM_BENCH_ROW_H

#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bench/throughput/particles.h"

namespace bench {

// Rows that are not in the variant table.
inline const std::string compiler_loop = "compiler-loop", automatic = "auto";
inline const std::string reference = "reference";

// What differs from one call to the next.
enum class Calls {
    repeated,  // nothing
    new_cloud, // the cloud's size, by up to a factor of 2
    new_plan
};
inline const std::array<const char *, 3> names_of_calls = {"repeated", "new-cloud", "new-plan"};

using Sides = std::array<double, 3>;

struct Problem {
    regsum_kernel kernel{};
    bool paper_eps = false;
    size_t sources = 0;
    size_t targets = 0; // 0 for a self sum
    size_t systems = 1; // more make a batch of self sums
    rs_cloud_kind cloud = RS_CLOUD_UNIFORM;
    std::shared_ptr<const Particles> file; // in place of the cloud; eps is then in its units
    double tolerance = 0;
    double screening = 0;
    Sides box{};
    Sides sides{}; // to which a built-in cloud is stretched; 0 leaves an axis alone
    rs_width_pattern widths = RS_ONE_WIDTH; // unless the file has its own
    bool potential = false, hessian = false;
    Calls calls = Calls::repeated;

    double interactions() const {
        return 1.0 * systems * sources * (targets ? targets : sources - 1);
    }
    std::string name() const;
    std::string heading(bool with_size = true) const; // for a reader
    const char *cloud_name() const { return file ? "file" : rs_cloud_name(cloud); }
    const char *widths_name() const {
        return file && file->widths ? "file" : rs_width_pattern_name(widths);
    }
    const char *calls_name() const { return names_of_calls.at(static_cast<size_t>(calls)); }
    bool has_box() const { return rs_periodic_axes(box.data()) > 0; }
    bool has_widths() const { return widths != RS_ONE_WIDTH || (file && file->widths); }

    // Half the width of the cloud, in the units of eps.
    double radius() const {
        return file ? file->radius : rs_stretched_extent(kernel.dim, sides.data()) / 2;
    }

    // The paper's Table 1: the eps at which this order has its usual smoothing error.
    double equal_error_eps() const;

    // As the library would see it, if the cloud filled its box.
    rs_problem nominal() const;
};

// One repetition.
struct Lap {
    double seconds, cpu_seconds; // a call
    std::map<std::string, double> counters;
};

struct Row {
    Problem problem;
    std::string variant;
    int threads = 1;
    int repetitions = 1;   // at least
    double min_time = 0;   // of a repetition, in seconds
    bool featured = false; // in the summary

    std::string failure; // why it was not timed
    rs_verdict verdict{};
    std::string ran; // what auto chose
    int threads_used = 1;
    double multiplies = 0;      // in one call
    double timed_share = 1;     // of the targets; under 1 for the reference at large N
    long long iterations = 0;   // calls in a repetition
    double guess = 0;           // of a call's seconds, before any repetition
    std::vector<Lap> laps;      // one from each round of its race
    double first_seconds = NAN; // of its first call, which may have had to set things up
    std::vector<std::pair<const char *, double>> phases; // the tree's seconds in a later call
    bool has_phases = false;
    bool has_far_field = true; // false for a tree that translated nothing
    double bytes = 0;          // that its method keeps in the plan
    double bias = NAN;         // of its problem
    double reference_seconds = NAN;
    double peak = NAN; // double-lane FMAs a second on `threads_used` threads

    std::string name() const;
    bool timed() const { return !laps.empty(); }
    double seconds_of_lap() const { return guess * static_cast<double>(iterations); }
    double seconds_of_phases() const;
    std::vector<double> seconds() const; // by round
    const Lap &best_lap() const;
    Lap median_lap() const;
    double best() const { return best_lap().seconds; }
    double rate() const { return problem.interactions() / best(); }
    double spread() const { return median_lap().seconds / best() - 1; }
    double speedup() const { return reference_seconds / best(); }
    double peak_share(double a_call) const {
        return multiplies > 0 ? multiplies / a_call / peak : NAN;
    }
    const rs_error &worst_error() const;
};

std::string format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

// Of at least one value.
double median(std::vector<double> values);

// To this many significant decimal digits.
double rounded(double value, int digits);

} // namespace bench

#endif
