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

static std::string text_of(const Sides &sides, int dim) {
    std::string text;
    for (int axis = 0; axis < dim; axis++)
        text += format("%s%s", axis ? "x" : "", io_format(sides.at(axis)).text);
    return text;
}

// What sets it apart from a repeated plain sum, each as a name and a value.
static std::string kinds_of(const Problem &p, char before, char between) {
    std::string text;
    const auto add = [&](bool applies, const char *name, const std::string &value) {
        text += applies ? before + (name + (between + value)) : "";
    };
    add(p.screening > 0, "kappa", io_format(p.screening).text);
    add(p.has_box(), "box", text_of(p.box, p.kernel.dim));
    add(!p.file && p.sides != p.box, "sides", text_of(p.sides, p.kernel.dim));
    add(p.has_widths(), "widths", p.widths_name());
    add(p.calls != Calls::repeated, "calls", p.calls_name());
    return text;
}

std::string Problem::name() const {
    return format("dim:%d/order:%d/eps:%s/N:%zu", kernel.dim, kernel.order,
                  io_format(kernel.eps).text, sources) +
           (systems > 1 ? format("/systems:%zu", systems) : "") +
           (targets ? format("/targets:%zu/", targets) : "/") + cloud_name() +
           (tolerance > 0 ? format("/tol:%s", io_format(tolerance).text) : "") +
           kinds_of(*this, '/', ':') + (potential ? "/potential" : "") +
           (hessian ? "/hessian" : "");
}

std::string Problem::heading(bool with_size) const {
    return format("%dD n=%d", kernel.dim, kernel.order) +
           (file && file->widths ? "" : format(" eps=%.3g", kernel.eps)) +
           (with_size ? format(" N=%zu", sources) : "") +
           (systems > 1 ? format(" x%zu", systems) : "") +
           (targets ? format(" at %zu targets", targets) : "") +
           (cloud != RS_CLOUD_UNIFORM ? format(" %s", cloud_name()) : "") +
           (tolerance > 0 ? format(" tol=%g", tolerance) : "") + kinds_of(*this, ' ', '=') +
           (potential ? " with potential" : "") + (hessian ? " with Hessian" : "");
}

double Problem::equal_error_eps() const {
    return rounded(rs_paper_eps(kernel.dim, kernel.order) * radius(), 5);
}

rs_problem Problem::nominal() const {
    rs_problem problem{};
    problem.physics = {kernel, screening, {box[0], box[1], box[2]}};
    problem.tolerance = tolerance;
    problem.sources = sources;
    problem.targets = targets ? targets : sources;
    problem.self = targets == 0;
    problem.hessian = hessian;
    problem.extent = 2 * radius();
    rs_problem_add_widths(&problem, widths);
    if (file && file->widths) {
        problem.widths = true;
        problem.widest = *std::max_element(file->widths, file->widths + sources);
    }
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

double Row::seconds_of_phases() const {
    double total = 0;
    for (const auto &[phase, its_seconds] : phases)
        total += its_seconds;
    return total;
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
    const rs_error *worst = &verdict.gradient;
    for (const rs_error *error : {&verdict.potential, &verdict.hessian})
        if (std::isnan(error->worst) || error->worst / error->bound > worst->worst / worst->bound)
            worst = error;
    return *worst;
}

} // namespace bench
