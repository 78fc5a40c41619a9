#include "bench/throughput/grid.h"

#include <algorithm>
#include <set>

namespace bench {
namespace {

constexpr size_t most_rows = 100000;

bool is_group(const std::string &name) {
    return name == "all" || name == "widest" || name == "contenders" || name == "loops" ||
           name == "approximate" || name == "direct";
}

using Variants = std::vector<const rs_variant *>;

template <typename Wanted> Variants variants_for(const Problem &problem, Wanted wanted) {
    Variants found;
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (wanted(rs_variant_at(i)) && refusal(rs_variant_at(i)->name, problem).empty())
            found.push_back(rs_variant_at(i));
    return found;
}

// On few particles the tree is far behind, and on many so is a method that has no tiles. The
// reference has a chance only where there are no vector loops, as in a box.
bool has_a_chance(const rs_variant *variant, const rs_problem &problem) {
    constexpr size_t least_for_tree = 256, most_in_place = 512;
    const rs_method *method = variant->method;
    if (method->is_reference)
        return rs_fastest(nullptr, &problem, true) == variant;
    return rs_variant_narrowness(variant) == 1 && !rs_has_no_loops_for(variant, &problem) &&
           !rs_is_only_tiles(variant, &problem) &&
           (!method->is_hierarchical || problem.sources >= least_for_tree ||
            rs_problem_kind(&problem)) &&
           (!method->works_in_place || rs_problem_shorter_side(&problem) <= most_in_place);
}

Variants members(const std::string &group, const Problem &problem) {
    const rs_problem nominal = problem.nominal();
    if (group == "direct") {
        const rs_variant *variant = nullptr;
        require(cli_check(bench_direct_variant(nominal, &variant)));
        return {variant};
    }
    if (group == "all" || group == "widest")
        return variants_for(problem, [&](const rs_variant *variant) {
            return (group == "all" || variant->isa == rs_isa_widest()) &&
                   !rs_has_no_loops_for(variant, &nominal);
        });
    const auto contends = [&](const rs_variant *variant) { return has_a_chance(variant, nominal); };
    Variants distinct = variants_for(problem, contends);
    distinct.resize(rs_line_up(&nominal, distinct.data(), distinct.size()));
    return variants_for(problem, [&](const rs_variant *variant) {
        const bool works = rs_variant_method(variant, &nominal) == variant->method ||
                           std::count(distinct.begin(), distinct.end(), variant);
        const bool gains = problem.tolerance > 0 && rs_variant_is_approximate(variant);
        const bool is_loop = !rs_variant_method(variant, &nominal)->is_hierarchical;
        return contends(variant) && works &&
               (group == "contenders" || (group == "loops" ? is_loop : gains));
    });
}

std::vector<std::string> names_in(const std::string &asked, const Problem &problem) {
    if (!is_group(asked))
        return {asked};
    std::vector<std::string> names;
    for (const rs_variant *variant : members(asked, problem))
        names.emplace_back(variant->name);
    if (asked == "all")
        names.insert(names.end(), {compiler_loop, automatic});
    return names;
}

// Replaces each problem by one copy for each value.
template <typename Value, typename Set>
void vary(std::vector<Problem> &problems, const std::vector<Value> &values, Set set) {
    if (problems.size() * values.size() > most_rows)
        require(cli_error(CLI_USAGE, "the lists make more than %zu problems", most_rows));
    std::vector<Problem> varied;
    for (Problem problem : problems) {
        for (const Value &value : values) {
            set(problem, value);
            varied.push_back(problem);
        }
    }
    problems = varied;
}

std::vector<Problem> problems_of(const Grid &grid) {
    std::vector<Problem> problems(1);
    problems[0].potential = grid.potential;
    problems[0].hessian = grid.hessian;
    problems[0].file = grid.file;
    vary(problems, grid.dims, [](Problem &p, int dim) { p.kernel.dim = dim; });
    vary(problems, grid.boxes, [&](Problem &p, const Sides &box) {
        std::copy_n(box.begin(), p.kernel.dim, p.box.begin());
        std::copy_n(grid.sides.value_or(box).begin(), p.kernel.dim, p.sides.begin());
    });
    vary(problems, grid.screenings, [](Problem &p, double kappa) { p.screening = kappa; });
    vary(problems, grid.widths, [](Problem &p, rs_width_pattern widths) { p.widths = widths; });
    vary(problems, grid.calls, [](Problem &p, Calls calls) { p.calls = calls; });
    vary(problems, grid.orders, [](Problem &p, int order) { p.kernel.order = order; });
    vary(problems, grid.eps, [](Problem &p, double eps) {
        p.paper_eps = eps == paper_eps;
        p.kernel.eps = p.paper_eps ? p.equal_error_eps() : eps;
    });
    vary(problems, grid.clouds, [](Problem &p, rs_cloud_kind cloud) { p.cloud = cloud; });
    vary(problems, grid.tolerances, [](Problem &p, double tolerance) { p.tolerance = tolerance; });
    vary(problems, grid.sources, [](Problem &p, size_t count) { p.sources = count; });
    vary(problems, grid.targets, [](Problem &p, size_t count) { p.targets = count; });
    vary(problems, grid.systems, [](Problem &p, size_t count) { p.systems = count; });
    return problems;
}

class Selection {
  public:
    void add(const Grid &grid, const Problem &problem, const std::string &asked) {
        for (const std::string &variant : names_in(asked, problem)) {
            const std::string why_not = refusal(variant, problem);
            if (!why_not.empty()) {
                if (!is_group(asked))
                    refused.emplace(variant, why_not);
                continue;
            }
            served.insert(variant);
            for (const int threads : grid.threads) {
                Row row;
                row.problem = problem;
                row.variant = variant;
                row.threads = variant == reference ? 1 : threads ? threads : rs_allowed_threads();
                row.repetitions = grid.repetitions;
                row.min_time = grid.min_time;
                const auto [place, is_new] = places.emplace(row.name(), rows.size());
                if (is_new)
                    rows.push_back(row);
                rows[place->second].featured |= grid.featured;
            }
        }
    }

    std::vector<Row> finish() {
        for (const auto &[variant, why_not] : refused)
            if (!served.count(variant))
                require(cli_error(CLI_USAGE, "--variant %s: %s", variant.c_str(), why_not.c_str()));
        const auto key = [](const Row &row) {
            const Problem &p = row.problem;
            return std::make_tuple(p.kernel.dim, p.cloud, p.systems, p.targets, p.box, p.sides,
                                   p.screening, p.widths, p.hessian, p.calls, p.tolerance,
                                   p.kernel.order, p.kernel.eps, p.sources, row.threads);
        };
        std::stable_sort(rows.begin(), rows.end(),
                         [&](const Row &a, const Row &b) { return key(a) < key(b); });
        return rows;
    }

  private:
    std::vector<Row> rows;
    std::map<std::string, size_t> places; // of the rows, by name
    std::set<std::string> served;
    std::map<std::string, std::string> refused;
};

} // namespace

bool is_variant_or_group(const std::string &name) {
    return is_group(name) || name == automatic || name == compiler_loop ||
           rs_variant_find(name.c_str());
}

std::string refusal(const std::string &variant, const Problem &problem) {
    if (variant == automatic)
        return "";
    if (variant == compiler_loop) {
        if (problem.has_box() || problem.has_widths())
            return "it has no box, and one width";
        if (problem.screening > 0 && problem.kernel.dim == 2)
            return "in 2D screening needs Bessel functions that C does not have";
        const bool serves = problem.kernel.order <= BENCH_COMPILER_LOOP_MAX_ORDER &&
                            problem.kernel.eps > 0 && !problem.potential && !problem.hessian;
        return serves ? ""
                      : format("it gives the gradient alone, for eps > 0 and orders up to %d",
                               BENCH_COMPILER_LOOP_MAX_ORDER);
    }
    const rs_variant *found = rs_variant_find(variant.c_str());
    const regsum_status status =
        found ? rs_variant_check(found, problem.kernel.dim, problem.tolerance)
              : REGSUM_ERROR_VARIANT_UNKNOWN;
    return status == REGSUM_OK ? "" : regsum_strerror(status);
}

std::vector<Row> expand(const std::vector<Grid> &grids) {
    Selection selection;
    for (const Grid &grid : grids) {
        for (const Problem &problem : problems_of(grid)) {
            if (problem.interactions() == 0)
                require(cli_error(CLI_USAGE, "--particles: a self sum needs at least 2"));
            if (problem.systems > 1 && problem.targets)
                require(cli_error(CLI_USAGE, "--systems: a batch has no separate targets"));
            if (1.0 * problem.systems * problem.sources > most_particles)
                require(
                    cli_error(CLI_USAGE, "--systems: over %g particles in all", most_particles));
            if (problem.screening > 0 && problem.has_widths())
                require(
                    cli_error(CLI_USAGE, "--screening cannot go with a width for each particle"));
            if (problem.has_box() && problem.calls == Calls::new_cloud)
                require(
                    cli_error(CLI_USAGE, "--calls new-cloud: a cloud in a --box keeps its size"));
            for (const std::string &variant : grid.variants)
                selection.add(grid, problem, variant);
        }
    }
    return selection.finish();
}

} // namespace bench
