#include "bench/throughput/row.h"

#include <algorithm>
#include <cstdarg>

namespace bench {

std::string format(const char *pattern, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(text, sizeof text, pattern, arguments);
    va_end(arguments);
    return text;
}

double rounded(double value, int digits) {
    return strtod(format("%.*g", digits, value).c_str(), nullptr);
}

std::string Problem::name() const {
    return format("dim:%d/order:%d/eps:%s/N:%zu", kernel.dim, kernel.order,
                  io_format(kernel.eps).text, sources) +
           (systems > 1 ? format("/systems:%zu", systems) : "") +
           (targets ? format("/targets:%zu/", targets) : "/") + cloud_name() +
           (tolerance > 0 ? format("/tol:%s", io_format(tolerance).text) : "") +
           (potential ? "/potential" : "");
}

double Problem::equal_error_eps() const {
    return rounded(rs_paper_eps(kernel.dim, kernel.order) * radius(), 5);
}

rs_problem Problem::nominal() const {
    rs_problem problem{};
    problem.physics.kernel = kernel;
    problem.tolerance = tolerance;
    problem.sources = sources;
    problem.targets = targets ? targets : sources;
    problem.self = targets == 0;
    problem.extent = 2 * radius();
    return problem;
}

double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

std::vector<double> Row::seconds() const {
    std::vector<double> values;
    values.reserve(laps.size());
    for (const Lap &lap : laps)
        values.push_back(lap.seconds);
    return values;
}

const Lap &Row::best_lap() const {
    return *std::min_element(laps.begin(), laps.end(),
                             [](const Lap &a, const Lap &b) { return a.seconds < b.seconds; });
}

Lap Row::median_lap() const {
    std::vector<double> cpu_seconds;
    std::map<std::string, std::vector<double>> counters;
    for (const Lap &lap : laps) {
        cpu_seconds.push_back(lap.cpu_seconds);
        for (const auto &[counter, value] : lap.counters)
            counters[counter].push_back(value);
    }
    Lap middle{median(seconds()), median(cpu_seconds), {}};
    for (const auto &[counter, values] : counters)
        middle.counters[counter] = median(values);
    return middle;
}

std::string Row::name() const {
    return variant + "/" + problem.name() + format("/omp:%d", threads);
}

const rs_error &Row::worst_error() const {
    const rs_error &gradient = verdict.gradient, &potential = verdict.potential;
    const bool potential_is_worse =
        std::isnan(potential.worst) ||
        potential.worst / potential.bound > gradient.worst / gradient.bound;
    return potential_is_worse ? potential : gradient;
}

} // namespace bench
