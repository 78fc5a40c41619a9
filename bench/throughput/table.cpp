// The results for a reader, within 100 columns.
#include "bench/throughput/results.h"

namespace bench {
namespace {

std::string duration(double seconds) {
    return seconds < 1e-6   ? format("%.1f ns", seconds * 1e9)
           : seconds < 1e-3 ? format("%.2f us", seconds * 1e6)
           : seconds < 1    ? format("%.2f ms", seconds * 1e3)
                            : format("%.2f s ", seconds);
}

std::string heading(const Problem &p) {
    return format("%dD n=%d eps=%g N=%zu", p.kernel.dim, p.kernel.order, p.kernel.eps, p.sources) +
           (p.targets ? format(" at %zu targets", p.targets) : "") +
           (p.cloud != RS_CLOUD_UNIFORM ? format(" %s", rs_cloud_name(p.cloud)) : "") +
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
    const double share = row.peak_share();
    fprintf(stream, "  %-32s %5s %9s %12.3e %5.0f%% %7.*fx %4s %7.1e %7.1e\n", label.c_str(),
            threads.c_str(), duration(row.best()).c_str(), row.rate(), 100 * row.spread(),
            row.speedup() < 1000, row.speedup(),
            std::isnan(share) ? "-" : format("%.0f%%", 100 * share).c_str(),
            row.worst_error().worst, row.worst_error().bound);
}

void write_rows(FILE *stream, const std::vector<Row> &rows) {
    std::string last;
    for (const Row &row : rows) {
        if (row.problem.name() != last)
            fprintf(stream, "\n%s\n  %-30s %7s %7s %14s %6s %8s %4s %7s %7s\n",
                    heading(row.problem).c_str(), "variant", "threads", "a call", "interactions/s",
                    "spread", "speed-up", "peak", "error", "bound");
        last = row.problem.name();
        write_row(stream, row);
    }
}

void write_winners(FILE *stream, const std::vector<Row> &rows) {
    std::vector<const Row *> winners;
    for (const Row &row : rows) {
        if (!row.timed() || row.variant == compiler_loop || row.variant == automatic)
            continue;
        if (winners.empty() || winners.back()->problem.name() != row.problem.name())
            winners.push_back(&row);
        else if (row.best() < winners.back()->best())
            winners.back() = &row;
    }
    if (!winners.empty())
        fprintf(stream, "\n%-41s %-26s %7s %14s %8s\n", "Fastest for", "variant", "threads",
                "interactions/s", "speed-up");
    for (const Row *row : winners)
        fprintf(stream, "%-41s %-26s %7d %14.3e %7.1fx\n", heading(row->problem).c_str(),
                row->variant.c_str(), row->threads_used, row->rate(), row->speedup());
}

void write_targets(FILE *stream, const std::vector<Target> &targets) {
    fprintf(stream, "\n%-56s %7s %7s %7s\n", "Target (auto, N=16384, one thread, unless stated)",
            "floor", "best", "median");
    for (const Target &target : targets)
        fprintf(stream, "%-56s %7.2f %7.2f %7.2f  %s\n", target.what.c_str(), target.floor,
                target.best, target.median, target.best >= target.floor ? "met" : "MISSED");
}

} // namespace

void write_table(FILE *stream, const Results &results) {
    fprintf(stream, "regsum %s on %s, with %s vectors\n", regsum_version(),
            results.machine.cpu().c_str(), rs_isa_widest()->name);
    for (const auto &[threads, peak] : results.machine.peaks())
        fprintf(stream, "FMA peak on %d thread%s: %.3e double lanes/s\n", threads,
                threads == 1 ? "" : "s", peak);
    if (!results.targets.empty()) {
        write_targets(stream, results.targets);
        return;
    }
    if (results.suite != "quick") // that one feeds the report, which has the detail
        write_rows(stream, results.rows);
    write_winners(stream, results.rows);
}

} // namespace bench
