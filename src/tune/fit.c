#include "tune/fit.h"

/* A rate that is off its prior by 100% weighs as a timing that is off by 25%. */
static const double stiffness = 0.25 * 0.25;

static double slowness_of(const rs_fit *fit) {
    return exp(fit->log_ratios / (double)fit->timings);
}

void rs_fit_add(rs_fit *fit, const rs_work *work, int threads, double seconds) {
    const rs_work path = rs_work_on_team(work, threads);
    const double usual_seconds = rs_work_seconds(work, &fit->usual, threads);
    fit->log_ratios += log(seconds / usual_seconds);
    fit->timings++;
    /* The error is relative to the longer time, so that no work that was miscounted can rule the
     * fit. */
    const double scale = fmax(seconds, usual_seconds * slowness_of(fit) / 1.5);
    double shares[RS_WORK_KINDS];
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        shares[kind] = 1e-9 * path.of[kind] * fit->usual.of[kind] / scale;
    for (int kind = 0; kind < RS_WORK_KINDS; kind++) {
        fit->totals[kind] += shares[kind] * seconds / scale;
        for (int other = 0; other < RS_WORK_KINDS; other++)
            fit->products[kind][other] += shares[kind] * shares[other];
    }
}

/* Improves the rates that are not `fixed`. It takes one at a time, which converges since the
 * equations are positive definite. */
static rs_rates solve(const rs_fit *fit, double prior, const rs_rates *known, const bool *fixed) {
    enum { SWEEPS = 2000 };
    const double pull = stiffness / (prior * prior);
    double multiples[RS_WORK_KINDS];
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        multiples[kind] = fixed[kind] ? known->of[kind] / fit->usual.of[kind] : prior;
    for (int step = 0; fit->timings && step < SWEEPS * RS_WORK_KINDS; step++) {
        const int kind = step % RS_WORK_KINDS;
        if (fixed[kind])
            continue;
        double left = fit->totals[kind] + pull * prior;
        for (int other = 0; other < RS_WORK_KINDS; other++)
            left -= other == kind ? 0 : fit->products[kind][other] * multiples[other];
        multiples[kind] = fmax(left / (fit->products[kind][kind] + pull), prior / 8);
    }
    rs_rates rates = fit->usual;
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        rates.of[kind] *= multiples[kind];
    return rates;
}

rs_rates rs_fit_rates(const rs_fit *fit, double slowness) {
    const bool fixed[RS_WORK_KINDS] = {false};
    return solve(fit, fit->timings ? slowness_of(fit) : slowness, &fit->usual, fixed);
}

rs_rates rs_fit_other_rates(const rs_fit *fit, const rs_fit *plain, const rs_rates *known,
                            double slowness) {
    bool fixed[RS_WORK_KINDS];
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        fixed[kind] = plain->products[kind][kind] > 0;
    return solve(fit, plain->timings ? slowness_of(plain) : slowness, known, fixed);
}
