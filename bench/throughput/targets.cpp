#include "bench/throughput/targets.h"

namespace bench {
namespace {

using RowsByName = std::map<std::string, const Row *>;

const Row *find(const RowsByName &timed, const Sum &sum) {
    const Row *fastest = nullptr;
    for (const Row &wanted : expand({sum.grid})) {
        const auto found = timed.find(wanted.name());
        if (found != timed.end() && (!fastest || found->second->best() < fastest->best()))
            fastest = found->second;
    }
    return fastest;
}

std::string place_of(const Problem &problem) {
    return format("n=%d N=%zu", problem.kernel.order, problem.sources) +
           (problem.targets ? format("x%zu", problem.targets) : "");
}

// If a call of the row takes `seconds`, and one of the other `other_seconds`.
double value_of(Measure measure, const Row &row, double seconds, const Row &other,
                double other_seconds) {
    const double speed =
        row.problem.interactions() / other.problem.interactions() * other_seconds / seconds;
    const auto particles = static_cast<double>(row.problem.sources);
    switch (measure) {
    case Measure::particle_speed:
        return particles / static_cast<double>(other.problem.sources) * other_seconds / seconds;
    case Measure::peak_share:
        return row.peak_share(seconds);
    case Measure::time:
        return 1 / speed;
    case Measure::bytes:
        return row.bytes / particles;
    default:
        return speed;
    }
}

std::optional<Target> evaluate(const RowsByName &timed, const Definition &definition) {
    const Measure measure = definition.measure;
    std::optional<Target> worst;
    for (const auto &[sum, baseline] : definition.ratios) {
        const Row *row = find(timed, sum), *other = find(timed, baseline);
        if (!row || !other)
            return {};
        const Target target{
            definition.what,
            definition.floor,
            definition.goal,
            measure == Measure::time || measure == Measure::bytes,
            value_of(measure, *row, row->best(), *other, other->best()),
            value_of(measure, *row, row->median_lap().seconds, *other, other->median_lap().seconds),
            definition.ratios.size() > 1 ? place_of(row->problem) : ""};
        if (std::isfinite(target.best) && (!worst || !target.reaches(worst->best)))
            worst = target;
    }
    return worst;
}

} // namespace

Sum::Sum(int dim, int order, size_t sources, const std::string &variant) {
    grid.dims = {dim};
    grid.orders = {order};
    grid.sources = {sources};
    grid.variants = {variant};
    grid.repetitions = sources > usual ? 2 : 7;
    grid.min_time = sources <= most_few ? 0.0005 : 0.005;
}

Ratio over_compiler_loop(const Sum &sum) {
    return {sum, sum.with(&Grid::variants, compiler_loop)};
}

std::vector<Grid> grids_of(const Definitions &definitions) {
    std::vector<Grid> grids;
    for (const Definition &definition : definitions)
        for (const auto &[sum, baseline] : definition.ratios)
            grids.insert(grids.end(), {sum.grid, baseline.grid});
    return grids;
}

std::vector<Target> evaluate_targets(const Definitions &definitions, const std::vector<Row> &rows) {
    RowsByName timed;
    for (const Row &row : rows)
        if (row.timed())
            timed[row.name()] = &row;
    std::vector<Target> targets;
    for (const Definition &definition : definitions)
        if (const auto target = evaluate(timed, definition))
            targets.push_back(*target);
    return targets;
}

} // namespace bench
