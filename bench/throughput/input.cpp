#include "bench/throughput/input.h"

#include <algorithm>

#include <omp.h>

#include "bench/throughput/bias.h"

namespace bench {
namespace {

// The plain pairs that the reference sums for one timing, and for one answer.
constexpr size_t timed_pairs = 250000, checked_pairs = 500000;
constexpr size_t checked_systems = 33;

// A pair in a box takes the reference microseconds. So a larger sum is checked with all of its
// particles in place, and all but this many of their weights set to 0.
constexpr size_t checked_box_sources = 500;

// The pairs that are summed for the bias of a built-in cloud, and of the user's particles.
constexpr double bias_pairs = 2e7, file_bias_pairs = 3e8;

rs_verdict verdict_of(const rs_answer *answer, double tolerance, const rs_request &request) {
    return rs_answer_judge_outputs(answer, tolerance, rs_request_outputs(&request));
}

} // namespace

Input::Input(const Problem &of) : problem(of), sources(of.file) {
    const int dim = of.kernel.dim;
    if (!sources)
        sources =
            std::make_shared<Particles>(of.cloud, dim, of.systems * of.sources, 1, of.sides.data());
    if (of.targets)
        targets = std::make_shared<Particles>(of.cloud, dim, of.targets, 2, of.sides.data());
    physics = of.nominal().physics;
    const double length = sources->cloud.length;
    physics.kernel.eps *= length;
    physics.screening /= length;
    for (double &period : physics.box)
        period *= length;
    require(cli_check(rs_physics_check(&physics)));
    rs_series_init_for(&series, &physics);

    request = rs_cloud_request(&sources->cloud, targets ? &targets->cloud : nullptr);
    request.eps = widths_of(*sources, source_widths);
    request.target_eps = targets ? widths_of(*targets, target_widths) : nullptr;
    const unsigned wanted = 1U << REGSUM_GRADIENT | (of.potential ? 1U << REGSUM_POTENTIAL : 0) |
                            (of.hessian ? 1U << REGSUM_HESSIAN : 0);
    outputs.resize(request.targets * rs_outputs_size(wanted, dim));
    rs_request_set_outputs(&request, rs_outputs_in(outputs.data(), wanted, dim, request.targets));
    request.sources /= of.systems;
    request.targets /= of.systems;
    reference_part = request;
    reference_part.targets =
        std::clamp<size_t>(reference_pairs(timed_pairs) / request.sources, 1, request.targets);

    size_t weighty = request.sources;
    if (of.has_box() && weighty > checked_box_sources) {
        weighty = checked_box_sources;
        sparse_weights.resize(sources->cloud.count);
        for (size_t i = 0; i < of.systems * weighty; i++) {
            const size_t kept = i * request.sources / weighty;
            sparse_weights[kept] = request.q[kept];
        }
    }
    const size_t samples =
        std::clamp<size_t>(reference_pairs(checked_pairs) / weighty, of.has_box() ? 16 : 64, 1024);
    prepare_check();
    for (size_t i = 0; i < checked_systems; i++) {
        const size_t index = i * (of.systems - 1) / (checked_systems - 1);
        if (!answers.count(index))
            answers[index] = answer_to(system(index), samples);
    }
    end_check();
}

std::string Input::key(Problem problem) {
    problem.tolerance = 0;
    problem.calls = Calls::repeated;
    return problem.name();
}

// As many as take the reference about as long.
size_t Input::reference_pairs(size_t plain_pairs) const {
    return plain_pairs / (problem.has_box() ? 100 : problem.screening > 0 ? 10 : 1);
}

const double *Input::widths_of(const Particles &particles, Widths &made) const {
    double *widths = nullptr;
    const regsum_status status = rs_cloud_widths(&particles.cloud, physics.kernel.dim,
                                                 problem.widths, physics.kernel.eps, &widths);
    made.reset(widths);
    require(cli_check(status));
    return particles.widths ? particles.widths : widths;
}

Input::Answer Input::answer_to(const rs_request &asked, size_t samples) const {
    const rs_check_outputs checked = problem.hessian ? RS_CHECK_ALL : RS_CHECK_BOTH;
    Answer answer(rs_answer_create_in(&physics, &asked, checked, samples), rs_answer_destroy);
    require(cli_check(answer ? REGSUM_OK : REGSUM_ERROR_MEMORY));
    return answer;
}

rs_request Input::system(size_t index) const {
    return rs_request_of_system(&request, physics.kernel.dim, index);
}

void Input::prepare_check() {
    std::fill(outputs.begin(), outputs.end(), NAN);
    request.q = sparse_weights.empty() ? sources->cloud.q : sparse_weights.data();
}

void Input::end_check() {
    request.q = sources->cloud.q;
}

rs_verdict Input::judge(double tolerance) const {
    rs_verdict worst{};
    for (const auto &[index, answer] : answers) {
        const rs_verdict verdict = verdict_of(answer.get(), tolerance, system(index));
        if (!rs_verdict_passed(&verdict))
            return verdict;
        if (verdict.gradient.worst >= worst.gradient.worst)
            worst = verdict;
    }
    return worst;
}

rs_verdict Input::judge_reference_part(double tolerance) const {
    return verdict_of(answer_to(reference_part, 16).get(), tolerance, reference_part);
}

void Input::resize(double factor) {
    const rs_cloud &from = sources->cloud, &to = targets ? targets->cloud : from;
    request.x = from.x;
    request.at = to.x;
    if (factor == 1)
        return;
    const size_t dim = physics.kernel.dim;
    resized.assign(from.x, from.x + from.count * dim);
    if (targets)
        resized.insert(resized.end(), to.x, to.x + to.count * dim);
    for (double &coordinate : resized)
        coordinate *= factor;
    request.x = resized.data();
    request.at = request.x + (targets ? from.count * dim : 0);
}

// Every pair costs the same, so a part of a long sum is timed.
double Input::reference_seconds() {
    if (known_seconds)
        return *known_seconds;
    rs_request part = reference_part;
    const size_t pairs = reference_pairs(timed_pairs);
    part.sources = std::min(part.sources, pairs);
    const size_t calls = 1 + pairs / (part.sources * part.targets + 16);
    double best = INFINITY;
    for (int repetition = 0; repetition < 3; repetition++) {
        const double start = omp_get_wtime(), running = rs_thread_seconds();
        for (size_t call = 0; call < calls; call++)
            rs_reference_sum(&series, &part);
        best = std::min(best,
                        rs_lap_seconds(omp_get_wtime() - start, rs_thread_seconds() - running, 1));
    }
    const double share = 1.0 * part.sources / request.sources * part.targets / request.targets;
    return known_seconds.emplace(std::max(best, 1e-9) / calls / share * problem.systems);
}

double Input::bias() {
    resize(1);
    if (!known_bias)
        known_bias = bias_of(physics, request, problem.file ? file_bias_pairs : bias_pairs);
    return *known_bias;
}

} // namespace bench
