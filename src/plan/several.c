/* Calls that hold several sums: sets of weights, and batches of systems. */
#include <string.h>

#include "plan/steps.h"

/* Sums that run one after another. Their results are held back until all have succeeded, and their
 * progress is told as that of the whole. */
typedef struct {
    const regsum_plan *plan;
    const rs_request *first;
    size_t count;                 /* of sums */
    size_t gradients, potentials; /* the numbers that each writes */
    double *held;
    size_t begin, end; /* those under way */
    rs_watch watch;
} sequence;

static int tell_whole(void *context, double fraction, const char *activity) {
    const sequence *s = context;
    const double done = (double)s->begin + fraction * (double)(s->end - s->begin);
    return s->plan->progress(s->plan->progress_context, done / (double)s->count, activity);
}

static regsum_status sequence_start(sequence *s, regsum_plan *plan, const rs_request *first,
                                    size_t count) {
    *s = (sequence){.plan = plan,
                    .first = first,
                    .count = count,
                    .gradients = first->gradient ? first->targets * plan->kernel.dim : 0,
                    .potentials = first->potential ? first->targets : 0};
    rs_watch_start(&s->watch, tell_whole, s);
    s->held = rs_buffer_reserve(rs_plan_buffer(plan, RS_BUFFER_RESULTS),
                                count * (s->gradients + s->potentials), sizeof *s->held);
    return s->held ? REGSUM_OK : REGSUM_ERROR_MEMORY;
}

/* Runs `sum` as the next of the sequence, or with more sets as the next few. */
static regsum_status sequence_run(sequence *s, regsum_plan *plan, rs_sum *sum) {
    s->begin = s->end;
    s->end += 1 + sum->more_sets;
    double *potentials = s->held + s->count * s->gradients;
    sum->request.gradient = s->gradients ? s->held + s->begin * s->gradients : NULL;
    sum->request.potential = s->potentials ? potentials + s->begin * s->potentials : NULL;
    s->watch.done = 0;
    const regsum_status status = rs_sum_run(plan, sum, plan->progress ? &s->watch : NULL);
    if (status != REGSUM_OK || s->end < s->count)
        return status;
    if (s->gradients)
        memcpy(s->first->gradient, s->held, s->count * s->gradients * sizeof *s->held);
    if (s->potentials)
        memcpy(s->first->potential, potentials, s->count * s->potentials * sizeof *s->held);
    return REGSUM_OK;
}

static regsum_status check(const regsum_plan *plan, const rs_request *first, size_t count) {
    const size_t most_in_all = (size_t)1 << 48; /* so that no size in bytes overflows */
    if (!plan || (count && first->sources && (!first->x || !first->q)))
        return REGSUM_ERROR_NULL;
    if (count > RS_MAX_PARTICLES || first->sources > RS_MAX_PARTICLES ||
        first->targets > RS_MAX_PARTICLES ||
        count * (first->sources + first->targets) > most_in_all)
        return REGSUM_ERROR_COUNT;
    return REGSUM_OK;
}

/* ---- Sets ---------------------------------------------------------------------------------- */

/* Has the sum take `count` sets from `set` on, each with a scale of its own. */
static regsum_status take_sets(const regsum_plan *plan, const rs_request *first, size_t set,
                               size_t count, rs_sum *sum) {
    const size_t sources = first->sources;
    sum->request.q = sources ? first->q + set * sources : NULL;
    sum->more_sets = (int)count - 1;
    regsum_status status = REGSUM_OK;
    for (size_t i = set == 0; status == REGSUM_OK && sources && i < count; i++)
        status =
            rs_survey_weights(sum->request.q + i * sources, sources, rs_plan_thread_limit(plan),
                              i ? &sum->more_heaviest[i - 1] : &sum->survey.heaviest);
    return status;
}

static regsum_status sum_sets(regsum_plan *plan, const rs_request *first, size_t sets) {
    rs_sum sum = {.request = *first,
                  .more_sets = (sets < RS_MOST_SETS ? (int)sets : RS_MOST_SETS) - 1};
    regsum_status status = rs_sum_prepare(plan, &sum);
    if (status != REGSUM_OK)
        return status;
    const size_t at_once = sum.method->takes_sets ? RS_MOST_SETS : 1;
    if (sets <= at_once) {
        rs_watch watch;
        status = take_sets(plan, first, 0, sets, &sum);
        return status == REGSUM_OK ? rs_sum_run(plan, &sum, rs_plan_watch(plan, &watch)) : status;
    }

    sequence s;
    status = rs_survey_weights(first->q, sets * first->sources, rs_plan_thread_limit(plan),
                               &(double){0});
    if (status == REGSUM_OK)
        status = sequence_start(&s, plan, first, sets);
    /* In even shares, since a set that is left alone shares nothing. */
    for (size_t passes = (sets + at_once - 1) / at_once; status == REGSUM_OK && passes > 0;
         passes--) {
        status = take_sets(plan, first, s.end, (sets - s.end + passes - 1) / passes, &sum);
        if (status == REGSUM_OK)
            status = sequence_run(&s, plan, &sum);
    }
    return status;
}

regsum_status regsum_sum_many(regsum_plan *plan, size_t sources, const double *x, size_t sets,
                              const double *q, size_t targets, const double *at, double *gradient,
                              double *potential) {
    const rs_request first = {sources, x,        q,        at ? targets : sources, at ? at : x, !at,
                              false,   gradient, potential};
    const regsum_status status = check(plan, &first, sets);
    if (status != REGSUM_OK || sets == 0)
        return status;
    return sets == 1 ? rs_plan_run(plan, &first) : sum_sets(plan, &first, sets);
}

/* ---- Systems ------------------------------------------------------------------------------- */

static regsum_status sum_each_system(regsum_plan *plan, const rs_request *first, size_t systems) {
    sequence s;
    regsum_status status = sequence_start(&s, plan, first, systems);
    for (size_t system = 0; status == REGSUM_OK && system < systems; system++) {
        rs_sum sum = {.request = rs_request_of_system(first, plan->kernel.dim, system)};
        status = rs_sum_prepare(plan, &sum);
        if (status == REGSUM_OK)
            status = sequence_run(&s, plan, &sum);
    }
    return status;
}

static regsum_status sum_systems_together(regsum_plan *plan, const rs_variant *variant,
                                          const rs_request *first, size_t systems,
                                          const rs_box *box) {
    const rs_problem as_many_pairs = {.kernel = plan->kernel,
                                      .sources = systems * first->sources,
                                      .targets = first->sources / 2 + 1};
    const int limit = rs_plan_thread_limit(plan);
    const int wanted =
        rs_decide_once(plan->memo, plan->profile, &as_many_pairs, variant)->choice.threads;
    plan->last = (rs_choice){variant, plan->exact_threads || wanted > limit ? limit : wanted};
    rs_watch watch;
    return variant->method->run_batch(&(rs_batch){&plan->series, variant->isa, *first, systems,
                                                  rs_box_largest(box), plan->last.threads,
                                                  rs_plan_watch(plan, &watch)});
}

regsum_status regsum_sum_batch(regsum_plan *plan, size_t systems, size_t count, const double *x,
                               const double *q, double *gradient, double *potential) {
    const rs_request first = {count, x, q, count, x, true, false, gradient, potential};
    regsum_status status = check(plan, &first, systems);
    if (status != REGSUM_OK || systems == 0 || count == 0)
        return status;
    const rs_request all = {.sources = systems * count, .x = x, .q = q, .self = true};
    rs_survey survey;
    status = rs_survey_request(&all, NULL, plan->kernel.dim, rs_plan_thread_limit(plan), &survey);
    const rs_variant *variant = NULL;
    if (status == REGSUM_OK)
        status = rs_plan_forced_variant(plan, &variant);
    if (status != REGSUM_OK || (!gradient && !potential))
        return status;

    /* The choice must not depend on the other systems, or on their number. */
    if (!variant && count <= plan->tiny.vector->isa->small_loops[0]->most)
        variant = plan->tiny.vector;
    return variant && variant->method->run_batch && count <= RS_SMALL_MOST
               ? sum_systems_together(plan, variant, &first, systems, &survey.box)
               : sum_each_system(plan, &first, systems);
}
