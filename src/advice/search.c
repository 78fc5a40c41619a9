/* An entry is a kernel and an integrator, and its step counts are the rungs of a ladder. One entry
 * climbs until its error holds. Each of the others then needs just one pilot, on its highest rung
 * that is cheaper, to be ruled out or to take the lead.
 *
 * All pilots of a round get the same seconds. So a cheaper run is tried over more of the time, and
 * cannot win by stopping before a close pass that the leader went through. */
#include "advice/search.h"

#include <math.h>
#include <stdlib.h>

static const int orders[] = {0, 1, 2, 4, 6, 10, 16, 24, 40, REGSUM_MAX_ORDER};

/* The modelling error's shares of the whole. A wider kernel mostly allows longer steps, but it can
 * also send an unstable orbit into a close pass. */
static const double shares[] = {0.4, 0.8, 0.05};

enum {
    ORDERS = sizeof orders / sizeof *orders,
    SHARES = sizeof shares / sizeof *shares,
    MOST_INTEGRATORS = 8,
    RUNGS_AN_OCTAVE = 4,
    RUNGS = 48 * RUNGS_AN_OCTAVE,
    LONGEST_CLIMB = 2 * RUNGS_AN_OCTAVE,
    LONGEST_GUESS = 4 * RUNGS_AN_OCTAVE,
    LEAST_SAFE_ORDER = 4,
    WITNESSES = 2,   /* the rungs above a whole run that must meet the error too */
    LEAST_STEPS = 4, /* of a pilot */
    PILOTS_A_SEARCH = 80,
    RUNS_WORTH = 50 /* after a second, no search goes on for longer than so many of its best run */
};

/* Indices of an entry's order, share and integrator. */
typedef struct {
    int order, share, integrator;
} place;

static const place first_place = {5, 0, 2}; /* order 10 and pefrl are seldom far from the best */

typedef struct {
    enum { UNPRICED, PRICED, UNUSABLE } state;
    rs_priced_kernel priced;
} kernel_slot;

typedef struct {
    place at;
    kernel_slot *kernel;
    rs_splitting scheme;
    bool tried;                /* in this round */
    double whole_error[RUNGS]; /* of each rung's pilot over the whole time; NaN if it had none */
} entry;

typedef struct {
    rs_pilots *pilots;
    double error, deadline;
    double pilot_seconds;
    kernel_slot kernels[ORDERS][SHARES];
    double pricing_seconds; /* what the last kernel took */
    entry entries[ORDERS * SHARES * MOST_INTEGRATORS];
    size_t count;

    entry *leader; /* NULL until a run holds or is guessed */
    int rung;
    rs_run best;    /* the leader's run */
    bool guessed;   /* from a pilot that missed */
    rs_run closest; /* the most accurate pilot */
} search;

static double seconds_left(const search *s) {
    return s->deadline - rs_pilots_elapsed(s->pilots);
}

static double steps_on(int rung) {
    return rung + floor(exp2((double)rung / RUNGS_AN_OCTAVE));
}

static rs_run run_on(const search *s, const entry *e, int rung) {
    const rs_priced_kernel *priced = &e->kernel->priced;
    const double steps = steps_on(rung);
    const double step_seconds = e->scheme.stages * priced->sum_seconds;
    const double piloted = fmax(floor(s->pilot_seconds / step_seconds), LEAST_STEPS);
    return (rs_run){.kernel = priced->kernel,
                    .integrator = e->scheme.name,
                    .steps = (size_t)steps,
                    .seconds = steps * step_seconds,
                    .error = e->whole_error[rung],
                    .coverage = isnan(e->whole_error[rung]) ? fmin(piloted / steps, 1) : 1};
}

static bool is_affordable(const search *s, const rs_run *run) {
    return !isnan(run->error) || run->seconds * run->coverage <= seconds_left(s);
}

static regsum_status fly(search *s, entry *e, int rung, rs_run *run) {
    if (!isnan(run->error))
        return REGSUM_OK;
    const regsum_status status = rs_pilots_fly(s->pilots, &e->kernel->priced, run);
    if (status != REGSUM_OK)
        return status;
    if (run->coverage == 1)
        e->whole_error[rung] = run->error;
    if (!s->closest.integrator || run->error < s->closest.error)
        s->closest = *run;
    return REGSUM_OK;
}

/* Pilots the rung's run, which takes the lead if it holds. The error at the end swings through zero
 * as the steps change, so one whole run may be lucky: it is given the worst error of its witnesses,
 * where there is time for them. */
static regsum_status try_rung(search *s, entry *e, int rung, rs_run *run) {
    *run = run_on(s, e, rung);
    regsum_status status = fly(s, e, rung, run);
    for (int above = rung + 1; above <= rung + WITNESSES && above < RUNGS; above++) {
        rs_run witness = run_on(s, e, above);
        witness.coverage = 1;
        if (status != REGSUM_OK || run->coverage < 1 || run->error > s->error ||
            (isnan(witness.error) && 2 * witness.seconds > seconds_left(s)))
            break;
        status = fly(s, e, above, &witness);
        run->error = fmax(run->error, witness.error);
    }
    if (status == REGSUM_OK && run->error <= s->error) {
        s->leader = e;
        s->rung = rung;
        s->best = *run;
        s->guessed = false;
    }
    return status;
}

/* The rungs by which the integrator's order says that this run falls short. */
static int shortfall(const search *s, const entry *e, const rs_run *run) {
    const double modelling = e->kernel->priced.modelling_error;
    const double excess = (run->error - modelling) / (s->error - modelling);
    const double rungs = ceil(RUNGS_AN_OCTAVE * log2(excess) / e->scheme.order);
    return (int)fmax(1, fmin(rungs, LONGEST_GUESS));
}

/* Takes an untried rung as the answer, in case there is no time for a pilot that holds. It
 * claims no more steps than the pilot that missed took. */
static void guess(search *s, entry *e, int rung, const rs_run *missed) {
    s->leader = e;
    s->best = run_on(s, e, rung < RUNGS ? rung : RUNGS - 1);
    s->best.error = s->error;
    s->best.coverage =
        fmin(s->best.coverage, (double)missed->steps * missed->coverage / (double)s->best.steps);
    s->guessed = true;
}

/* Goes up from this rung until a run holds. Pilots cover less as the steps grow, so one that does
 * better than the last miss foretold may just have stopped before a close pass: it is flown again,
 * as far as that miss went. */
static regsum_status climb(search *s, entry *e, int rung) {
    regsum_status status = REGSUM_OK;
    int foretold = rung;
    rs_run missed = {0};
    while (status == REGSUM_OK && rung < RUNGS) {
        s->pilot_seconds = fmin(s->pilot_seconds, seconds_left(s) / 2);
        rs_run run = run_on(s, e, rung);
        if (s->closest.integrator && !is_affordable(s, &run))
            break;
        status = try_rung(s, e, rung, &run);
        if (status != REGSUM_OK)
            break;
        if (run.error > s->error) {
            missed = run;
            foretold = rung + shortfall(s, e, &run);
            const bool hurry = run.seconds * run.coverage > s->pilot_seconds;
            rung = hurry || foretold < rung + LONGEST_CLIMB ? foretold : rung + LONGEST_CLIMB;
            continue;
        }
        if (rung >= foretold || run.coverage >= missed.coverage)
            return REGSUM_OK;
        s->pilot_seconds = run.seconds * (missed.coverage + 2 / (double)run.steps);
        if (s->pilot_seconds > seconds_left(s) / 2)
            break;
    }
    if (missed.integrator && (s->leader || shortfall(s, e, &missed) <= RUNGS_AN_OCTAVE))
        guess(s, e, foretold, &missed);
    return status;
}

/* A low order's kernel is so narrow that one close pass can ruin the run, for a small saving. So it
 * takes the lead only on a whole pilot. */
static bool can_contest(const search *s, const entry *e, int rung) {
    if (rung < 0)
        return false;
    const rs_run run = run_on(s, e, rung);
    if (run.coverage < 1 && run.kernel.order < LEAST_SAFE_ORDER &&
        run.kernel.order < s->best.kernel.order)
        return false;
    return run.coverage >= s->best.coverage && is_affordable(s, &run);
}

/* Brings the leader down its ladder, by bisection. */
static regsum_status descend(search *s) {
    regsum_status status = REGSUM_OK;
    for (int drop = RUNGS_AN_OCTAVE; status == REGSUM_OK && drop > 0;) {
        const int rung = s->rung - drop;
        rs_run run;
        if (can_contest(s, s->leader, rung))
            status = try_rung(s, s->leader, rung, &run);
        if (s->rung != rung)
            drop /= 2;
    }
    return status;
}

static regsum_status price_kernel(search *s, const entry *e) {
    kernel_slot *kernel = e->kernel;
    const double before = seconds_left(s);
    if (kernel->state != UNPRICED || s->pricing_seconds > before)
        return REGSUM_OK;
    const regsum_status status = rs_pilots_price_kernel(
        s->pilots, orders[e->at.order], shares[e->at.share] * s->error, &kernel->priced);
    s->pricing_seconds = before - seconds_left(s);
    kernel->state =
        status == REGSUM_OK && kernel->priced.modelling_error < s->error ? PRICED : UNUSABLE;
    return status == REGSUM_ERROR_UNREACHABLE ? REGSUM_OK : status;
}

/* The untried entry nearest to this place, which is then marked as tried; or NULL. The share
 * matters least, so the others wait. */
static entry *next_entry(search *s, place near) {
    entry *nearest = NULL;
    int least = 0;
    for (entry *e = s->entries; e < s->entries + s->count; e++) {
        const int distance = abs(e->at.order - near.order) +
                             abs(e->at.integrator - near.integrator) + 3 * e->at.share;
        if (!e->tried && (!nearest || distance < least)) {
            nearest = e;
            least = distance;
        }
    }
    if (nearest)
        nearest->tried = true;
    return nearest;
}

static regsum_status challenge(search *s, entry *e) {
    regsum_status status = price_kernel(s, e);
    if (status != REGSUM_OK || e->kernel->state != PRICED)
        return status;
    int rung = -1;
    while (rung + 1 < RUNGS && run_on(s, e, rung + 1).seconds < s->best.seconds)
        rung++;
    rs_run run;
    if (can_contest(s, e, rung))
        status = try_rung(s, e, rung, &run);
    return status == REGSUM_OK && s->leader == e ? descend(s) : status;
}

/* The others challenge the leader, until only `reserve` seconds are left for longer pilots. */
static regsum_status contest(search *s, double reserve) {
    regsum_status status = descend(s);
    for (entry *e = s->entries; e < s->entries + s->count; e++)
        e->tried = e == s->leader;
    const double began = seconds_left(s);
    while (status == REGSUM_OK && (s->best.coverage == 1 || seconds_left(s) > reserve) &&
           began - seconds_left(s) < fmax(1, RUNS_WORTH * s->best.seconds)) {
        entry *e = next_entry(s, s->leader->at);
        if (!e)
            break;
        status = challenge(s, e);
    }
    return status;
}

/* Tries the leader over as much of the time as can be afforded. If it misses by far, its kernel was
 * too narrow for what came later, and the first entry takes over from where it stood. */
static regsum_status extend(search *s, entry *first, int first_rung) {
    s->pilot_seconds = seconds_left(s) / 3;
    entry *e = s->leader;
    rs_run run = run_on(s, e, s->rung);
    if (run.coverage <= s->best.coverage)
        return REGSUM_OK;
    regsum_status status = try_rung(s, e, s->rung, &run);
    if (status != REGSUM_OK || run.error <= s->error)
        return status;
    const int rise = shortfall(s, e, &run);
    guess(s, e, s->rung + rise, &run);
    if (e != first && rise > RUNGS_AN_OCTAVE)
        return climb(s, first, first_rung);
    return climb(s, e, s->rung + rise);
}

/* The entry nearest to the first place that has a kernel; NULL if none has. */
static regsum_status find_first(search *s, entry **first) {
    regsum_status status = REGSUM_OK;
    do {
        *first = next_entry(s, first_place);
        if (*first)
            status = price_kernel(s, *first);
    } while (status == REGSUM_OK && *first && (*first)->kernel->state != PRICED);
    return status;
}

/* Short pilots choose among the entries. If they stopped short of the end, a second round spends
 * the rest of the time on long ones. */
static regsum_status play(search *s, size_t first_steps) {
    int rung = 0;
    while (rung + 1 < RUNGS && steps_on(rung) < (double)first_steps)
        rung++;
    const double seconds = seconds_left(s);
    s->pilot_seconds = seconds / PILOTS_A_SEARCH;
    entry *first = NULL;
    regsum_status status = find_first(s, &first);
    if (status == REGSUM_OK && first)
        status = climb(s, first, rung);
    if (status != REGSUM_OK || !s->leader || s->guessed)
        return status;
    const int first_rung = s->rung;
    status = contest(s, 0.6 * seconds);
    if (status != REGSUM_OK || s->best.coverage == 1)
        return status;
    status = extend(s, first, first_rung);
    return status == REGSUM_OK && !s->guessed ? contest(s, 0) : status;
}

static void add_entries(search *s, place at) {
    for (; at.integrator < MOST_INTEGRATORS; at.integrator++) {
        const char *name = regsum_integrator_name(at.integrator);
        entry *e = &s->entries[s->count];
        if (!name || !rs_splitting_find(name, &e->scheme))
            return;
        e->at = at;
        e->kernel = &s->kernels[at.order][at.share];
        for (int rung = 0; rung < RUNGS; rung++)
            e->whole_error[rung] = NAN;
        s->count++;
    }
}

regsum_status rs_search_runs(rs_pilots *pilots, double error, int most_order, size_t first_steps,
                             double deadline, rs_run *run) {
    search *s = calloc(1, sizeof *s);
    if (!s)
        return REGSUM_ERROR_MEMORY;
    s->pilots = pilots;
    s->error = error;
    s->deadline = deadline;
    for (int order = 0; order < ORDERS && orders[order] <= most_order; order++)
        for (int share = 0; share < SHARES; share++)
            add_entries(s, (place){order, share, 0});
    const regsum_status status = play(s, first_steps);
    *run = s->leader ? s->best : s->closest;
    free(s);
    return status == REGSUM_ERROR_BUDGET ? REGSUM_OK : status;
}
