#include "bench/throughput/crossovers.h"

#include <algorithm>
#include <functional>
#include <set>

namespace bench {
namespace {

// Near a crossover either method will do, so auto's stands unless it takes this much longer.
constexpr double auto_slack = 1.15;

using Sweep = std::vector<const Verdict *>; // of problems that differ in N alone, by rising N

size_t size_of(const Verdict *verdict) {
    return verdict->winner().problem.sources;
}

// For each dimension and tolerance, the longest sweep of the wanted self sums. Of two as long, the
// one that reaches further.
template <typename Wanted>
std::vector<Sweep> longest_sweeps(const std::vector<Verdict> &verdicts, Wanted wanted) {
    std::map<std::pair<std::string, int>, Sweep> sweeps;
    for (const Verdict &verdict : verdicts) {
        Problem like = verdict.winner().problem;
        like.sources = 0;
        if (!like.targets && like.systems == 1 && wanted(verdict))
            sweeps[{like.name(), verdict.winner().threads}].push_back(&verdict);
    }
    const auto merit = [](const Sweep &sweep) {
        return std::make_tuple(sweep.size(), size_of(sweep.back()), -sweep[0]->winner().threads);
    };
    std::map<std::pair<int, double>, Sweep> longest;
    for (const auto &[name, sweep] : sweeps) {
        const Problem &like = sweep[0]->winner().problem;
        Sweep &best = longest[{like.kernel.dim, like.tolerance}];
        if (best.empty() || merit(sweep) > merit(best))
            best = sweep;
    }
    std::vector<Sweep> found;
    found.reserve(longest.size());
    for (const auto &[key, sweep] : longest)
        found.push_back(sweep);
    return found;
}

const rs_variant *variant_of(const Row *row) {
    return rs_variant_find(row->ran.c_str());
}

// A size at which a stage may start: one that was raced, or one at which auto changes.
struct Point {
    rs_stage chosen{}; // by auto
    const Verdict *race = nullptr;
};
using Points = std::map<size_t, Point>;

Points points_of(const Sweep &sweep) {
    rs_stages stages;
    const Problem &like = sweep.back()->winner().problem; // which is what `which` takes, if uniform
    const bool is_uniform = !like.file && like.cloud == RS_CLOUD_UNIFORM;
    require(
        cli_check(bench_auto_stages(is_uniform ? like.nominal() : sweep.back()->problem, &stages)));
    Points points;
    for (const Verdict *race : sweep)
        points[size_of(race)].race = race;
    for (const rs_stage *stage = stages.of; stage < stages.of + stages.count; stage++) {
        if (stage->from > size_of(sweep.front()) && stage->from < size_of(sweep.back()))
            points.try_emplace(stage->from);
        for (auto point = points.lower_bound(stage->from); point != points.end(); ++point)
            point->second.chosen = *stage;
    }
    return points;
}

bool is_near_winner(const Row *row, const Verdict &race) {
    return row->best() <= auto_slack * race.winner().best();
}

// To go against one race costs more than to differ from auto everywhere.
size_t cost_of(const Point &point, size_t rank, size_t points) {
    const bool is_autos = rs_stage_rank(point.chosen.variant) == rank;
    const auto keeps_up = [&](const Row *row) {
        const std::vector<const Row *> &fastest = point.race->fastest;
        return rs_stage_rank(variant_of(row)) == rank &&
               (std::count(fastest.begin(), fastest.end(), row) ||
                (is_autos && is_near_winner(row, *point.race)));
    };
    const bool lost = point.race && std::none_of(point.race->entrants.begin(),
                                                 point.race->entrants.end(), keeps_up);
    return (lost ? points + 1 : 0) + !is_autos;
}

// The cheapest way to give each point a method's rank such that the ranks never fall.
std::vector<size_t> rising_ranks(const Points &points, const std::set<size_t> &ranks) {
    using Path = std::pair<size_t, std::vector<size_t>>; // its cost, and its ranks
    std::map<size_t, Path> ending_at;
    for (const auto &[size, point] : points) {
        Path before = ending_at[*ranks.begin()];
        for (const size_t rank : ranks) {
            Path &path = ending_at[rank];
            before = path = std::min(before, path);
            path.first += cost_of(point, rank, points.size());
            path.second.push_back(rank);
        }
    }
    Path best = ending_at.begin()->second;
    for (const auto &[rank, path] : ending_at)
        best = std::min(best, path);
    return best.second;
}

// Of the variants of one method, the one that is most often among the fastest, or near them if it
// is auto's. That one takes a draw too.
const rs_variant *favourite(const std::vector<Point> &stage, size_t rank) {
    std::map<const rs_variant *, double> wins;
    for (const Point &point : stage) {
        wins[point.chosen.variant] += 0.01;
        if (!point.race)
            continue;
        const Verdict &race = *point.race;
        for (const Row *row : race.entrants)
            if (std::count(race.fastest.begin(), race.fastest.end(), row) ||
                (variant_of(row) == point.chosen.variant && is_near_winner(row, race)))
                wins[variant_of(row)] += row == &race.winner() ? 1.001 : 1;
    }
    const rs_variant *best = nullptr;
    for (const auto &[variant, count] : wins)
        if (rs_stage_rank(variant) == rank && (!best || count > wins[best]))
            best = variant;
    return best;
}

Crossovers crossovers_of(const Sweep &sweep) {
    const Points points = points_of(sweep);
    std::set<size_t> raced; // with those of auto's stages between the races
    for (const auto &[size, point] : points)
        raced.insert(rs_stage_rank(point.chosen.variant));
    for (const Verdict *race : sweep)
        for (const Row *row : race->entrants)
            raced.insert(rs_stage_rank(variant_of(row)));
    const std::vector<size_t> ranks = rising_ranks(points, raced);

    Crossovers found{&sweep.back()->winner(), {}, true};
    auto rank = ranks.begin();
    for (auto point = points.begin(); point != points.end();) {
        // The first stage began below the least size that was raced, where auto's did.
        const size_t own = *rank;
        const rs_stage &autos = point->second.chosen;
        const bool began_earlier = point == points.begin() && rs_stage_rank(autos.variant) == own;
        const size_t from = began_earlier ? autos.from : point->first;
        std::vector<Point> stage;
        for (; point != points.end() && *rank == own; ++point, ++rank) {
            stage.push_back(point->second);
            found.auto_agrees &= rs_stage_rank(point->second.chosen.variant) == own;
        }
        if (const rs_variant *variant = favourite(stage, own))
            found.stages.push_back({variant, from});
    }
    return found;
}

const Row *unbeaten_tree(const Verdict &verdict) {
    for (const Row *row : verdict.fastest)
        if (!row->phases.empty() && (row->has_far_field || rs_problem_kind(&verdict.problem)))
            return row;
    return nullptr;
}

// The slope of log time against log N, by least squares.
double exponent_of(const Sweep &sweep) {
    double mean = 0, spread = 0, rise = 0;
    for (const Verdict *race : sweep)
        mean += std::log(size_of(race)) / static_cast<double>(sweep.size());
    for (const Verdict *race : sweep) {
        const double offset = std::log(size_of(race)) - mean;
        spread += offset * offset;
        rise += offset * std::log(unbeaten_tree(*race)->best());
    }
    return sweep.size() > 1 ? rise / spread : NAN;
}

} // namespace

std::vector<Crossovers> find_crossovers(const std::vector<Verdict> &verdicts) {
    std::vector<Crossovers> found;
    for (const Sweep &sweep : longest_sweeps(verdicts, std::mem_fn(&Verdict::is_decided)))
        if (sweep.size() > 1)
            found.push_back(crossovers_of(sweep));
    return found;
}

std::vector<Growth> find_growth(const std::vector<Verdict> &verdicts) {
    std::vector<Growth> found;
    for (const Sweep &sweep : longest_sweeps(verdicts, unbeaten_tree))
        found.push_back({unbeaten_tree(*sweep.back()), size_of(sweep[0]), exponent_of(sweep)});
    return found;
}

} // namespace bench
