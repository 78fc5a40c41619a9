// The last lines of a run: what to use, how far ahead it is, and that it was validated.
#include <algorithm>

#include "bench/throughput/results.h"

namespace bench {
namespace {

constexpr size_t line_width = 100;

// A stage that would not fit starts the next line.
void write_crossovers(FILE *stream, const Crossovers &crossovers) {
    std::string line = "  " + crossovers.like->problem.heading(false) + ":";
    for (const rs_stage &stage : crossovers.stages) {
        const std::string text = format(" %s from N=%zu%s", stage.variant->name, stage.from,
                                        &stage == &crossovers.stages.back() ? "" : ",");
        if (line.size() + text.size() > line_width)
            fprintf(stream, "%s\n", std::exchange(line, "     ").c_str());
        line += text;
    }
    fprintf(stream, "%s\n", line.c_str());
}

void write_advice(FILE *stream, const std::vector<Crossovers> &all) {
    if (all.empty())
        return;
    fputs("What to use as N grows:\n", stream);
    std::string differing;
    for (const Crossovers &crossovers : all) {
        write_crossovers(stream, crossovers);
        const Problem &like = crossovers.like->problem;
        if (!crossovers.auto_agrees)
            differing += format("%s%dD", differing.empty() ? "" : ", ", like.kernel.dim) +
                         (like.tolerance > 0 ? format(" tol=%g", like.tolerance) : "");
    }
    if (differing.empty())
        fputs("auto changes methods at the same sizes, as `regsum which` shows.\n", stream);
    else
        fprintf(stream,
                "auto changes at other sizes for %s.\n`regsum tune` fits it to this machine.\n",
                differing.c_str());
}

void write_gains(FILE *stream, const Results &results) {
    std::map<std::string, const Row *> rows;
    for (const Row &row : results.rows)
        rows[row.name()] = &row;
    std::vector<double> over_reference, over_loop;
    for (const Verdict &verdict : results.verdicts) {
        if (!verdict.is_decided())
            continue;
        Row loop = verdict.winner();
        loop.variant = compiler_loop;
        over_reference.push_back(verdict.winner().speedup());
        if (rows.count(loop.name()) && rows[loop.name()]->timed())
            over_loop.push_back(rows[loop.name()]->best() / verdict.winner().best());
    }
    if (over_reference.empty())
        return;
    fprintf(stream, "The winners are typically %.1fx as fast as the reference",
            median(over_reference));
    if (!over_loop.empty())
        fprintf(stream, ", and %.1fx as fast as compiler-loop", median(over_loop));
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

// With the share of each dimension's races, if there are several and any is undecided.
std::string undecided_of(const std::vector<Verdict> &verdicts) {
    std::map<int, std::pair<size_t, size_t>> by_dim; // the undecided, and the races
    size_t total = 0;
    for (const Verdict &verdict : verdicts) {
        if (verdict.outcome == RS_OUTCOME_ALONE)
            continue;
        auto &[undecided, races] = by_dim[verdict.winner().problem.kernel.dim];
        races++;
        undecided += !verdict.is_decided();
        total += !verdict.is_decided();
    }
    std::string shares;
    for (const auto &[dim, counts] : by_dim)
        shares += format("%s%dD %zu%%", shares.empty() ? "" : ", ", dim,
                         (100 * counts.first + counts.second - 1) / counts.second);
    return format("%zu", total) + (total && by_dim.size() > 1 ? " (" + shares + ")" : "");
}

} // namespace

void write_answer(FILE *stream, const Results &results) {
    std::map<rs_outcome, size_t> outcomes;
    size_t with_auto = 0, auto_right = 0;
    for (const Verdict &verdict : results.verdicts) {
        outcomes[verdict.outcome]++;
        if (verdict.is_decided()) {
            with_auto += verdict.auto_is_fastest.has_value();
            auto_right += verdict.auto_is_fastest.value_or(false);
        }
    }
    const size_t races = results.verdicts.size() - outcomes[RS_OUTCOME_ALONE];
    fputc('\n', stream);
    if (races)
        fprintf(stream, "Problems raced: %zu. Leads: %zu. Ties: %zu. Undecided: %s.\n", races,
                outcomes[RS_OUTCOME_LEAD], outcomes[RS_OUTCOME_TIE],
                undecided_of(results.verdicts).c_str());
    if (2 * outcomes[RS_OUTCOME_NOISY] > races)
        fputs("Too few were decided to say what to use: try more repetitions, or a quieter "
              "machine.\n",
              stream);
    write_advice(stream, results.crossovers);
    write_gains(stream, results);
    if (with_auto)
        fprintf(stream,
                "The default, auto, took one of the fastest in %zu of its %zu decided races.\n",
                auto_right, with_auto);
    write_validation(stream, results.rows);
}

} // namespace bench
