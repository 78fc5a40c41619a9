// The results for a reader, within 100 columns.
#include <algorithm>
#include <cstring>
#include <utility>

#include "bench/throughput/results.h"

namespace bench {
namespace {

constexpr size_t screen_lines = 40, most_featured = 12, most_growths = 6;

// What comes before the summary.
enum class Detail { none, rows, rows_and_verdicts };

std::string duration(double seconds) {
    return seconds < 1e-6   ? format("%.1f ns", seconds * 1e9)
           : seconds < 1e-3 ? format("%.2f us", seconds * 1e6)
           : seconds < 1    ? format("%.2f ms", seconds * 1e3)
                            : format("%.2f s ", seconds);
}

double share_of(const Row &row, double phase_seconds) {
    return 100 * phase_seconds / row.seconds_of_phases();
}

std::string phases_of(const Row &row) {
    std::string text;
    for (const auto &[name, seconds] : row.phases)
        text += format("%s%s %.0f%%", text.empty() ? "" : ", ", name, share_of(row, seconds));
    return text;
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
    if (!row.phases.empty() && row.variant != automatic)
        fprintf(stream, "    %s\n", phases_of(row).c_str());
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
    fprintf(stream, "  %s%s: %s", verdict.is_decided() ? "Fastest" : "Undecided",
            on_threads(winner.threads).c_str(), winner.variant.c_str());
    if (verdict.outcome == RS_OUTCOME_LEAD)
        fprintf(stream, ", %s ahead", lead_of(verdict).c_str());
    for (size_t i = 1; i < verdict.fastest.size(); i++)
        fprintf(stream, "\n    %s %s",
                verdict.outcome == RS_OUTCOME_TIE ? "ties with" : "too noisy to part from",
                verdict.fastest[i]->variant.c_str());
    fputc('\n', stream);
}

void write_rows(FILE *stream, const Results &results, bool with_verdicts) {
    for (const auto &[threads, peak] : results.machine.peaks())
        fprintf(stream, "FMA peak on %d thread%s: %.3e double lanes/s\n", threads,
                threads == 1 ? "" : "s", peak);
    auto verdict = results.verdicts.begin();
    for (auto row = results.rows.begin(); row != results.rows.end();) {
        const std::string problem = row->problem.name();
        fprintf(stream, "\n%s\n  %-30s %7s %7s %14s %6s %8s %4s %7s %7s\n",
                row->problem.heading().c_str(), "variant", "threads", "a call", "interactions/s",
                "spread", "speed-up", "peak", "error", "bound");
        for (; row != results.rows.end() && row->problem.name() == problem; ++row)
            write_row(stream, *row);
        for (; verdict != results.verdicts.end() && verdict->winner().problem.name() == problem;
             ++verdict)
            if (with_verdicts)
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
        return verdict.lead.rounds < RS_SURE_ROUNDS ? "too few rounds" : "too noisy to say";
    default:
        return "no rival";
    }
}

std::string label_of(const Row &row) {
    return row.problem.heading() + (row.threads > 1 ? format(" omp=%d", row.threads) : "");
}

// The races come first if there is no room for all.
void write_featured(FILE *stream, const std::vector<Verdict> &verdicts) {
    std::vector<const Verdict *> shown;
    for (const Verdict &verdict : verdicts)
        if (verdict.featured)
            shown.push_back(&verdict);
    if (shown.empty())
        return;
    if (shown.size() > most_featured)
        std::stable_partition(shown.begin(), shown.end(),
                              [](const Verdict *v) { return v->outcome != RS_OUTCOME_ALONE; });
    shown.resize(std::min(shown.size(), most_featured));
    fprintf(stream, "\n%-36s %-26s %9s %5s %s\n", "Fastest for", "variant", "a call", "bias",
            "lead");
    for (const Verdict *verdict : shown) {
        const Row &row = verdict->winner();
        std::string label = label_of(row);
        if (label.size() > 36)
            fprintf(stream, "%s\n", std::exchange(label, "").c_str());
        fprintf(stream, "%-36s %-26s %9s %5.0e %s\n", label.c_str(),
                verdict->outcome == RS_OUTCOME_NOISY ? "(undecided)" : row.ran.c_str(),
                duration(row.best()).c_str(), row.bias, outcome_of(*verdict).c_str());
    }
}

// Those with an exponent come first if there is no room for all.
void write_growth(FILE *stream, std::vector<Growth> all) {
    if (all.empty())
        return;
    if (all.size() > most_growths)
        std::stable_partition(all.begin(), all.end(),
                              [](const Growth &growth) { return !std::isnan(growth.exponent); });
    all.resize(std::min(all.size(), most_growths));
    fprintf(stream, "\n%-25s %9s %7s", "The tree's time", "a call", "grows");
    for (const auto &[name, seconds] : all[0].largest->phases)
        fprintf(stream, " %s", name);
    for (const Growth &growth : all) {
        const Row &row = *growth.largest;
        const Problem &p = row.problem;
        const std::string label = format("%dD N=%zu", p.kernel.dim, p.sources) +
                                  (p.tolerance > 0 ? format(" tol=%g", p.tolerance) : "");
        fprintf(stream, "\n%-25s %9s %7s", label.c_str(), duration(row.best()).c_str(),
                std::isnan(growth.exponent) ? "-" : format("N^%.2f", growth.exponent).c_str());
        for (const auto &[name, seconds] : row.phases)
            fprintf(stream, " %*.0f%%", static_cast<int>(strlen(name)) - 1, share_of(row, seconds));
    }
    fputc('\n', stream);
}

// If there is no room for all, those that are missed come first.
void write_targets(FILE *stream, std::vector<Target> targets, bool detail) {
    const auto is_missed = [](const Target &target) { return !target.reaches(target.floor); };
    const size_t count = targets.size(),
                 missed = std::count_if(targets.begin(), targets.end(), is_missed);
    const bool has_goals = std::any_of(targets.begin(), targets.end(), [](const Target &target) {
        return !std::isnan(target.goal);
    });
    if (!detail && count + 4 > screen_lines) {
        std::stable_partition(targets.begin(), targets.end(), is_missed);
        targets.resize(screen_lines - 4);
    }
    const auto figure = [](double value) {
        return std::isnan(value) ? "" : format("%.*f", value < 100 ? 2 : 0, value);
    };
    const int width = has_goals ? 58 : 56, goal_width = has_goals ? 6 : 0;
    fprintf(stream, "\n%-*s %6s%*s %6s %6s\n", width,
            has_goals ? "Target (on 1 thread; a / b is a ratio of times)"
                      : "Target (auto's pair loop, N=16384, 1 thread, or as said)",
            "floor", goal_width, has_goals ? "goal" : "", "best", "median");
    for (const Target &target : targets)
        fprintf(stream, "%-*s %6s%*s %6s %6s %s%s\n", width, target.what.c_str(),
                figure(target.floor).c_str(), goal_width, figure(target.goal).c_str(),
                figure(target.best).c_str(), figure(target.median).c_str(),
                is_missed(target)             ? "MISSED"
                : target.reaches(target.goal) ? "goal"
                                              : "met",
                target.least_at.empty() ? "" : (", " + target.least_at).c_str());
    fprintf(stream, "%zu of %zu floors are met.%s\n", count - missed, count,
            targets.size() < count ? " --detail lists them all." : "");
}

void write_screen(FILE *stream, const Results &results, Detail detail) {
    const bool is_full = detail == Detail::rows_and_verdicts;
    fprintf(stream, "regsum %s on %s, with %s vectors%s\n", regsum_version(),
            results.machine.cpu().c_str(), rs_isa_widest()->name,
            is_full ? "" : " (--detail shows more)");
    if (detail != Detail::none)
        write_rows(stream, results, is_full);
    if (!results.targets.empty()) {
        write_targets(stream, results.targets, is_full);
        return;
    }
    write_featured(stream, results.verdicts);
    write_growth(stream, results.growth);
    write_answer(stream, results);
}

bool fits_screen(const Results &results, Detail detail) {
    char *text = nullptr;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        throw std::bad_alloc();
    write_screen(stream, results, detail);
    fclose(stream);
    const size_t lines = std::count(text, text + length, '\n');
    free(text);
    return lines < screen_lines;
}

} // namespace

void write_table(FILE *stream, const Results &results) {
    const bool shows_rows = results.options.suite == "custom" && fits_screen(results, Detail::rows);
    write_screen(stream, results,
                 results.options.detail ? Detail::rows_and_verdicts
                 : shows_rows           ? Detail::rows
                                        : Detail::none);
}

} // namespace bench
