// The last lines of a run: what to use, how far ahead it is, and that it was validated.
#include <algorithm>

#include "bench/throughput/results.h"

namespace bench {
namespace {

constexpr size_t line_width = 100;

using Verdicts = std::vector<const Verdict *>;

bool is_decided(const Verdict &verdict) {
    return verdict.outcome == RS_OUTCOME_LEAD || verdict.outcome == RS_OUTCOME_TIE;
}

// What two races must share to be stages of one piece of advice.
auto kind_of(const Row &row) {
    const Problem &p = row.problem;
    return std::make_tuple(p.kernel.dim, p.cloud, p.systems, p.targets, p.tolerance, row.threads);
}

// The decided races in this dimension that are of the first one's kind, by their N. The rows are
// sorted, so that kind is the plainest.
std::map<size_t, Verdicts> races_by_size(const std::vector<Verdict> &verdicts, int dim) {
    std::map<size_t, Verdicts> sizes;
    const Row *first = nullptr;
    for (const Verdict &verdict : verdicts) {
        const Row &row = verdict.winner();
        if (!is_decided(verdict) || row.problem.kernel.dim != dim)
            continue;
        first = first ? first : &row;
        if (kind_of(row) == kind_of(*first))
            sizes[row.problem.sources].push_back(&verdict);
    }
    return sizes;
}

bool is_among_fastest(const Verdict &verdict, const std::string &variant) {
    return std::any_of(verdict.fastest.begin(), verdict.fastest.end(),
                       [&](const Row *row) { return row->ran == variant; });
}

// The variant that is most often among the fastest. The incumbent keeps a draw.
std::string favourite(const Verdicts &races, std::string incumbent) {
    const auto wins = [&](const std::string &variant) {
        return std::count_if(races.begin(), races.end(),
                             [&](const Verdict *race) { return is_among_fastest(*race, variant); });
    };
    for (const Verdict *race : races)
        if (wins(race->winner().ran) > wins(incumbent))
            incumbent = race->winner().ran;
    return incumbent;
}

struct Advice {
    std::vector<std::string> lines;
    std::vector<double> speedups, leads; // of the races that went to the variant advised

    void add(int dim, const std::map<size_t, Verdicts> &sizes) {
        std::string variant;
        for (const auto &[size, races] : sizes) {
            const std::string before = std::exchange(variant, favourite(races, variant));
            if (before.empty())
                lines.push_back(format("  %dD:", dim));
            if (variant != before)
                append(format("%s %s %s N=%zu", before.empty() ? "" : ",", variant.c_str(),
                              sizes.size() > 1 ? "from" : "at", size));
            for (const Verdict *race : races) {
                if (race->winner().ran != variant)
                    continue;
                speedups.push_back(race->winner().speedup());
                if (race->outcome == RS_OUTCOME_LEAD)
                    leads.push_back(race->lead.ratio);
            }
        }
    }

    // A stage that would not fit leaves its comma, and starts the next line.
    void append(const std::string &stage) {
        if (lines.back().size() + stage.size() < line_width) {
            lines.back() += stage;
        } else {
            lines.back() += ',';
            lines.push_back("     " + stage.substr(1));
        }
    }
};

void write_advice(FILE *stream, const std::vector<Verdict> &verdicts) {
    Advice advice;
    for (int dim = 1; dim <= 3; dim++)
        advice.add(dim, races_by_size(verdicts, dim));
    if (advice.lines.empty())
        return;
    fputs("Use these, which won the most races at each size:\n", stream);
    for (const std::string &line : advice.lines)
        fprintf(stream, "%s\n", line.c_str());
    fprintf(stream, "They are typically %.1fx as fast as the reference", median(advice.speedups));
    if (!advice.leads.empty())
        fprintf(stream, ", and where they lead %.2fx as fast as the next", median(advice.leads));
    fputs(".\n", stream);
}

void write_validation(FILE *stream, const std::vector<Row> &rows) {
    const auto failed =
        std::count_if(rows.begin(), rows.end(), [](const Row &row) { return !row.timed(); });
    if (failed)
        fprintf(stream, "%td of %zu rows FAILED validation, and were not timed.\n", failed,
                rows.size());
    else
        fprintf(stream,
                "Every row (%zu) was validated against the reference before it was timed.\n",
                rows.size());
}

} // namespace

void write_answer(FILE *stream, const Results &results) {
    std::map<rs_outcome, size_t> outcomes;
    size_t with_auto = 0, auto_right = 0;
    for (const Verdict &verdict : results.verdicts) {
        outcomes[verdict.outcome]++;
        if (is_decided(verdict)) {
            with_auto += verdict.auto_is_fastest.has_value();
            auto_right += verdict.auto_is_fastest.value_or(false);
        }
    }
    const size_t races = results.verdicts.size() - outcomes[RS_OUTCOME_ALONE];
    fputc('\n', stream);
    if (races)
        fprintf(stream, "Problems raced: %zu. Leads: %zu. Ties: %zu. Undecided: %zu.%s\n", races,
                outcomes[RS_OUTCOME_LEAD], outcomes[RS_OUTCOME_TIE], outcomes[RS_OUTCOME_NOISY],
                results.options.detail ? "" : " --detail lists them.");
    if (2 * outcomes[RS_OUTCOME_NOISY] > races)
        fputs("Too few were decided to say what to use: try more repetitions, or a quieter "
              "machine.\n",
              stream);
    else
        write_advice(stream, results.verdicts);
    if (with_auto)
        fprintf(stream,
                "The default, auto, took one of the fastest in %zu of its %zu decided races.\n",
                auto_right, with_auto);
    write_validation(stream, results.rows);
}

} // namespace bench
