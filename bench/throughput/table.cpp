// The results for a reader, within 100 columns.
#include <algorithm>

#include "bench/throughput/results.h"

namespace bench {
namespace {

constexpr size_t most_featured = 24;

std::string duration(double seconds) {
    return seconds < 1e-6   ? format("%.1f ns", seconds * 1e9)
           : seconds < 1e-3 ? format("%.2f us", seconds * 1e6)
           : seconds < 1    ? format("%.2f ms", seconds * 1e3)
                            : format("%.2f s ", seconds);
}

std::string heading(const Problem &p) {
    return format("%dD n=%d eps=%.3g N=%zu", p.kernel.dim, p.kernel.order, p.kernel.eps,
                  p.sources) +
           (p.systems > 1 ? format(" x%zu", p.systems) : "") +
           (p.targets ? format(" at %zu targets", p.targets) : "") +
           (p.cloud != RS_CLOUD_UNIFORM ? format(" %s", p.cloud_name()) : "") +
           (p.tolerance > 0 ? format(" tol=%g", p.tolerance) : "") +
           (p.potential ? " with potential" : "");
}

void write_row(FILE *stream, const Row &row) {
    const std::string label =
        row.variant == automatic && row.timed() ? "auto: " + row.ran : row.variant;
    if (!row.timed()) {
        fprintf(stream, "  %-32s FAILED: %s\n", label.c_str(), row.failure.c_str());
        return;
    }
    const std::string threads = row.threads_used == row.threads
                                    ? format("%d", row.threads)
                                    : format("%d/%d", row.threads_used, row.threads);
    const double share = row.peak_share(row.best());
    fprintf(stream, "  %-32s %5s %9s %12.3e %5.0f%% %7.*fx %4s %7.1e %7.1e\n", label.c_str(),
            threads.c_str(), duration(row.best()).c_str(), row.rate(), 100 * row.spread(),
            row.speedup() < 1000, row.speedup(),
            std::isnan(share) ? "-" : format("%.0f%%", 100 * share).c_str(),
            row.worst_error().worst, row.worst_error().bound);
}

std::string on_threads(int threads) {
    return threads > 1 ? format(" on %d threads", threads) : "";
}

std::string lead_of(const Verdict &verdict) {
    const rs_lead &lead = verdict.lead;
    const int digits = lead.high < 9.995 ? 2 : lead.high < 99.95 ? 1 : 0;
    return format("%.*fx (%.*f to %.*f)", digits, lead.ratio, digits, lead.low, digits, lead.high);
}

void write_verdict(FILE *stream, const Verdict &verdict) {
    const Row &winner = verdict.winner();
    if (verdict.outcome == RS_OUTCOME_ALONE)
        return;
    fprintf(stream, "  Fastest%s: %s", on_threads(winner.threads).c_str(), winner.variant.c_str());
    if (verdict.outcome == RS_OUTCOME_LEAD)
        fprintf(stream, ", %s ahead", lead_of(verdict).c_str());
    for (size_t i = 1; i < verdict.fastest.size(); i++)
        fprintf(stream, "\n    %s %s",
                verdict.outcome == RS_OUTCOME_TIE ? "ties with" : "too noisy to part from",
                verdict.fastest[i]->variant.c_str());
    fputc('\n', stream);
}

void write_detail(FILE *stream, const Results &results) {
    for (const auto &[threads, peak] : results.machine.peaks())
        fprintf(stream, "FMA peak on %d thread%s: %.3e double lanes/s\n", threads,
                threads == 1 ? "" : "s", peak);
    auto verdict = results.verdicts.begin();
    for (auto row = results.rows.begin(); row != results.rows.end();) {
        const std::string problem = row->problem.name();
        fprintf(stream, "\n%s\n  %-30s %7s %7s %14s %6s %8s %4s %7s %7s\n",
                heading(row->problem).c_str(), "variant", "threads", "a call", "interactions/s",
                "spread", "speed-up", "peak", "error", "bound");
        for (; row != results.rows.end() && row->problem.name() == problem; ++row)
            write_row(stream, *row);
        for (; verdict != results.verdicts.end() && verdict->winner().problem.name() == problem;
             ++verdict)
            write_verdict(stream, *verdict);
    }
}

std::string outcome_of(const Verdict &verdict) {
    switch (verdict.outcome) {
    case RS_OUTCOME_LEAD:
        return lead_of(verdict);
    case RS_OUTCOME_TIE:
        return format("a tie of %zu", verdict.fastest.size());
    case RS_OUTCOME_NOISY:
        return verdict.lead.rounds < RS_SURE_ROUNDS ? "too few rounds to say" : "too noisy to say";
    default:
        return "no rival";
    }
}

void write_featured(FILE *stream, const std::vector<Verdict> &verdicts) {
    size_t shown = 0;
    for (const Verdict &verdict : verdicts) {
        if (!verdict.featured || ++shown > most_featured)
            continue;
        if (shown == 1)
            fprintf(stream, "\n%-39s %-26s %9s  %s\n", "Fastest for", "variant", "a call", "lead");
        const Row &row = verdict.winner();
        const std::string threads = row.threads > 1 ? format(" omp=%d", row.threads) : "";
        fprintf(stream, "%-39s %-26s %9s  %s\n", (heading(row.problem) + threads).c_str(),
                row.ran.c_str(), duration(row.best()).c_str(), outcome_of(verdict).c_str());
    }
    if (shown > most_featured)
        fprintf(stream, "and %zu more\n", shown - most_featured);
}

// The variant that the summary recommends most often, and how far ahead it is.
void write_advice(FILE *stream, const std::vector<Verdict> &verdicts) {
    std::map<std::string, std::vector<const Verdict *>> wins;
    size_t races = 0;
    for (const Verdict &verdict : verdicts) {
        if (!verdict.featured || verdict.outcome == RS_OUTCOME_ALONE)
            continue;
        races++;
        if (verdict.outcome != RS_OUTCOME_NOISY)
            wins[verdict.winner().ran].push_back(&verdict);
    }
    if (wins.empty()) {
        if (races)
            fputs("None of those above was decided: try more repetitions, or a quieter machine.\n",
                  stream);
        return;
    }
    const auto &[name, won] = *std::max_element(wins.begin(), wins.end(), [](auto &a, auto &b) {
        return a.second.size() < b.second.size();
    });
    std::vector<double> leads, speedups;
    for (const Verdict *verdict : won) {
        speedups.push_back(verdict->winner().speedup());
        if (verdict->outcome == RS_OUTCOME_LEAD)
            leads.push_back(verdict->lead.ratio);
    }
    fprintf(stream, "Use %s: of the %zu above, it leads on %zu and takes the tie on %zu.\n",
            name.c_str(), races, leads.size(), won.size() - leads.size());
    fprintf(stream, "It is typically %.1fx as fast as the reference", median(speedups));
    if (!leads.empty())
        fprintf(stream, ", and where it leads %.2fx as fast as the next", median(leads));
    fputs(".\n", stream);
}

void write_answer(FILE *stream, const Results &results) {
    std::map<rs_outcome, size_t> outcomes;
    size_t with_auto = 0, auto_right = 0;
    for (const Verdict &verdict : results.verdicts) {
        outcomes[verdict.outcome]++;
        with_auto += verdict.auto_is_fastest.has_value();
        auto_right += verdict.auto_is_fastest.value_or(false);
    }
    fputc('\n', stream);
    if (const size_t races = results.verdicts.size() - outcomes[RS_OUTCOME_ALONE])
        fprintf(stream, "Problems raced: %zu. Leads: %zu. Ties: %zu. Undecided: %zu.%s\n", races,
                outcomes[RS_OUTCOME_LEAD], outcomes[RS_OUTCOME_TIE], outcomes[RS_OUTCOME_NOISY],
                results.options.detail ? "" : " --detail lists them.");
    write_advice(stream, results.verdicts);
    if (with_auto)
        fprintf(stream,
                "The default, auto, took one of the fastest on %zu of the %zu that it ran.\n",
                auto_right, with_auto);
    const auto failed = std::count_if(results.rows.begin(), results.rows.end(),
                                      [](const Row &row) { return !row.timed(); });
    if (failed)
        fprintf(stream, "%td of %zu rows FAILED validation, and were not timed.\n", failed,
                results.rows.size());
    else
        fprintf(stream,
                "Every row (%zu) was validated against the reference before it was timed.\n",
                results.rows.size());
}

void write_targets(FILE *stream, const std::vector<Target> &targets) {
    fprintf(stream, "\n%-56s %7s %7s %7s\n",
            "Target (auto's pair loop, N=16384, 1 thread, or as said)", "floor", "best", "median");
    for (const Target &target : targets)
        fprintf(stream, "%-56s %7.2f %7.2f %7.2f  %s\n", target.what.c_str(), target.floor,
                target.best, target.median, target.best >= target.floor ? "met" : "MISSED");
}

} // namespace

void write_table(FILE *stream, const Results &results) {
    fprintf(stream, "regsum %s on %s, with %s vectors\n", regsum_version(),
            results.machine.cpu().c_str(), rs_isa_widest()->name);
    if (results.options.detail)
        write_detail(stream, results);
    if (!results.targets.empty()) {
        write_targets(stream, results.targets);
        return;
    }
    write_featured(stream, results.verdicts);
    write_answer(stream, results);
}

} // namespace bench
