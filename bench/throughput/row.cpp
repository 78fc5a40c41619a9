#include "bench/throughput/row.h"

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
           (targets ? format("/targets:%zu/", targets) : "/") + rs_cloud_name(cloud) +
           (tolerance > 0 ? format("/tol:%s", io_format(tolerance).text) : "") +
           (potential ? "/potential" : "");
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
