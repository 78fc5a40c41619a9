// The results for a reader, within 100 columns.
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

void write_targets(FILE *stream, const std::vector<Target> &targets) {
    fprintf(stream, "\n%-56s %6s %6s %6s\n",
            "Target (auto's pair loop, N=16384, 1 thread, or as said)", "floor", "best", "median");
    for (const Target &target : targets)
        fprintf(stream, "%-56s %6.2f %6.2f %6.2f %s%s\n", target.what.c_str(), target.floor,
                target.best, target.median, target.best >= target.floor ? "met" : "MISSED",
                target.least_at.empty() ? "" : (", " + target.least_at).c_str());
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
