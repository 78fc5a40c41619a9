#include "bench/throughput/bias.h"

#include <algorithm>

#include "bench/throughput/row.h"

namespace bench {
namespace {

constexpr double least_samples = 512;

std::vector<double> gradient_of(const rs_physics &physics, const rs_request &r) {
    const Plan plan = plan_for(physics, 0);
    require(cli_check(regsum_plan_set_threads(plan.get(), 1)));
    std::vector<double> gradient(r.targets * physics.kernel.dim);
    const regsum_output output{REGSUM_GRADIENT, gradient.data()};
    require(cli_check(regsum_evaluate(plan.get(), 1, 1, r.sources, r.x, r.q, r.eps, r.targets, r.at,
                                      r.target_eps, 1, &output)));
    return gradient;
}

} // namespace

// A particle exerts no force at its own place, so a self sum's targets can be taken as separate.
double bias_of(const rs_physics &physics, const rs_request &request, double most_pairs) {
    const size_t dim = physics.kernel.dim;
    const double affordable = std::max(most_pairs / request.sources, least_samples);
    const size_t samples = std::min(static_cast<size_t>(affordable), request.targets);
    const double *const widths = rs_request_target_eps(&request);
    std::vector<double> at, at_widths;
    for (size_t i = 0; i < samples; i++) {
        const size_t target = i * request.targets / samples;
        at.insert(at.end(), request.at + target * dim, request.at + (target + 1) * dim);
        at_widths.push_back(widths ? widths[target] : physics.kernel.eps);
    }
    const rs_request plain =
        rs_request_at(request.sources, request.x, request.q, samples, at.data());
    rs_request softened = plain;
    softened.eps = request.eps;
    softened.target_eps = widths ? at_widths.data() : nullptr;
    rs_physics unsoftened = physics;
    unsoftened.kernel.eps = 0;
    const std::vector<double> own = gradient_of(physics, softened);
    const std::vector<double> singular = gradient_of(unsoftened, plain);
    std::vector<double> ratios;
    for (size_t i = 0; i < samples; i++) {
        double miss = 0, size = 0;
        for (size_t k = i * dim; k < (i + 1) * dim; k++) {
            miss = std::hypot(miss, own[k] - singular[k]);
            size = std::hypot(size, singular[k]);
        }
        ratios.push_back(miss == 0 ? 0 : miss / size);
    }
    return median(ratios);
}

} // namespace bench
