#include "tune/standings.h"

#include <math.h>
#include <stdlib.h>

enum {
    PAIRED_FROM = 4, /* with fewer rounds, one stall could move the median */
    MOST_COMPARED = 1000
};

/* That one end of an interval is wrong. It is small because a race looks after every round. */
static const double risk = 0.002;

/* What losing the processor for a few time slices adds to a timing. */
static const double stall_seconds = 0.01;

/* A tie is raced until it is known to be this close, and reported if it is known to be that. */
static const double settled_tie = 1.05, widest_tie = 1.10;

/* A lead that is surely this large is not worth more rounds of the loser. */
static const double far_ahead = 1.5;

const char *rs_outcome_name(rs_outcome outcome) {
    static const char *const names[] = {"alone", "lead", "tie", "noisy"};
    return names[outcome];
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The sign test: the largest k, or 0, with P(Binomial(n, 1/2) <= k) <= risk. The true median lies
 * between the values that are left when k are set aside at each end, whatever the noise's law. */
static size_t outliers_among(size_t n) {
    double term = ldexp(1, -(int)n);
    double tail = term;
    for (size_t k = 0;; k++) {
        term *= (double)(n - k) / (double)(k + 1);
        tail += term;
        if (tail > risk)
            return k;
    }
}

static rs_lead by_median(const double *own, const double *rival, size_t n) {
    double ratios[MOST_COMPARED];
    for (size_t i = 0; i < n; i++)
        ratios[i] = rival[i] / own[i];
    qsort(ratios, n, sizeof *ratios, ascending);
    const size_t k = outliers_among(n);
    return (rs_lead){sqrt(ratios[(n - 1) / 2] * ratios[n / 2]), ratios[k], ratios[n - 1 - k], n};
}

static double least(const double *seconds, size_t n) {
    double best = INFINITY;
    for (size_t i = 0; i < n; i++)
        best = fmin(best, seconds[i]);
    return best;
}

/* The least that a timing could have been without a stall. */
static double unstalled(double seconds) {
    return fmax(seconds - stall_seconds, seconds / 1000);
}

/* Only the slower one's stall could have made a false lead, so only that end allows for one. */
static rs_lead by_best_times(rs_laps entrant, rs_laps rival, size_t n) {
    const double a = least(entrant.seconds, entrant.rounds);
    const double b = least(rival.seconds, rival.rounds);
    return a <= b ? (rs_lead){b / a, unstalled(b) / a, b / a, n}
                  : (rs_lead){b / a, b / a, b / unstalled(a), n};
}

rs_lead rs_lead_over(rs_laps entrant, rs_laps rival) {
    size_t n = entrant.rounds < rival.rounds ? entrant.rounds : rival.rounds;
    n = n < MOST_COMPARED ? n : MOST_COMPARED;
    rs_lead lead = n < PAIRED_FROM ? by_best_times(entrant, rival, n)
                                   : by_median(entrant.seconds, rival.seconds, n);
    if (n < RS_SURE_ROUNDS) { /* even their whole range misses the median more often than `risk` */
        lead.low /= 1 + 1.0 / (double)n;
        lead.high *= 1 + 1.0 / (double)n;
    }
    return lead;
}

static bool wins(rs_lead lead) {
    return lead.low > 1 && lead.ratio > RS_NEAR_TIE;
}

/* The unbeaten entrant whose narrowest lead over the other unbeaten ones is widest. */
static size_t find_leader(const rs_laps *entrants, size_t count, const bool *fastest) {
    size_t leader = 0;
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        double narrowest = fastest[i] ? INFINITY : 0;
        for (size_t j = 0; fastest[i] && j < count; j++)
            if (j != i && fastest[j])
                narrowest = fmin(narrowest, rs_lead_over(entrants[i], entrants[j]).ratio);
        if (narrowest > widest) {
            leader = i;
            widest = narrowest;
        }
    }
    return leader;
}

/* If the wins go round in a circle, they put out none of those that are still racing. */
static void find_fastest(const rs_laps *entrants, size_t count, size_t rounds, bool *fastest) {
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        fastest[i] = true;
        for (size_t j = 0; fastest[i] && j < count; j++)
            fastest[i] = j == i || !wins(rs_lead_over(entrants[j], entrants[i]));
        any = any || fastest[i];
    }
    for (size_t i = 0; !any && i < count; i++)
        fastest[i] = entrants[i].rounds == rounds;
}

static void find_runner_up(const rs_laps *entrants, size_t count, rs_standings *standings) {
    standings->lead = (rs_lead){NAN, NAN, NAN, entrants[0].rounds};
    for (size_t i = 0; i < count; i++) {
        const rs_lead lead = rs_lead_over(entrants[standings->recommended], entrants[i]);
        if (i != standings->recommended && !(lead.ratio >= standings->lead.ratio)) {
            standings->runner_up = i;
            standings->lead = lead;
        }
    }
}

rs_standings rs_standings_of(const rs_laps *entrants, size_t count) {
    rs_standings standings = {0};
    size_t rounds = 0;
    for (size_t i = 0; i < count; i++)
        rounds = entrants[i].rounds > rounds ? entrants[i].rounds : rounds;
    find_fastest(entrants, count, rounds, standings.fastest);
    const size_t leader = find_leader(entrants, count, standings.fastest);
    standings.recommended = leader;
    double doubt = 0; /* the widest gap that there may be between the leader and one of its ties */
    for (size_t i = 0; i < count; i++) {
        if (i == leader || !standings.fastest[i])
            continue;
        const rs_lead lead = rs_lead_over(entrants[leader], entrants[i]);
        if (i < standings.recommended && lead.ratio <= RS_NEAR_TIE)
            standings.recommended = i;
        doubt = fmax(doubt, fmax(lead.high, 1 / lead.low));
    }
    find_runner_up(entrants, count, &standings);
    standings.outcome = count == 1            ? RS_OUTCOME_ALONE
                        : doubt == 0          ? RS_OUTCOME_LEAD
                        : doubt <= widest_tie ? RS_OUTCOME_TIE
                                              : RS_OUTCOME_NOISY;

    /* The runner-up stays until the lead over it is measured, unless it is far behind. One that has
     * missed a round cannot come back, since its times would no longer pair with the others'. */
    const bool measuring = count > 1 && standings.lead.rounds == rounds &&
                           rounds < RS_SURE_ROUNDS && standings.lead.low < far_ahead;
    for (size_t i = 0; i < count && (measuring || doubt > settled_tie); i++)
        standings.racing[i] = entrants[i].rounds == rounds &&
                              (standings.fastest[i] || (measuring && i == standings.runner_up));
    return standings;
}
