#include "choice/model.h"

const rs_variant *rs_variant_at_work(const rs_variant *variant, const rs_problem *problem) {
    const rs_method *method = rs_variant_method(variant, problem);
    for (size_t i = 0; method != variant->method && i < rs_variant_count(); i++)
        if (rs_variant_at(i)->method == method && !rs_variant_at(i)->isa)
            return rs_variant_at(i);
    return variant;
}

/* Sets and systems that the method does not take at once are sums of their own. */
rs_work rs_variant_work(const rs_variant *variant, const rs_problem *problem) {
    const rs_method *method = rs_variant_method(variant, problem);
    rs_problem each = rs_variant_problem(variant, problem);
    double sums = 1;
    if (each.systems && !rs_method_takes_batch(method, &each)) {
        sums *= (double)each.systems;
        each.systems = 0;
    }
    if (rs_method_sets_at_once(method, &each) == 1) {
        sums *= 1 + each.more_sets;
        each.more_sets = 0;
    }
    rs_work work = {.of[RS_WORK_CALL] = 1, .jobs = 1};
    method->count_work(&each, rs_variant_isa(variant), variant->radial, &work);
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        work.of[kind] *= sums;
    return work;
}

static bool is_shared_out(const rs_work *work, rs_work_kind kind) {
    return kind != RS_WORK_CALL && kind != RS_WORK_TEAM &&
           !(work->serial_passes && (kind == RS_WORK_PARTICLE || kind == RS_WORK_SORT));
}

rs_work rs_work_on_team(const rs_work *work, int threads) {
    rs_work path = *work;
    const double busy = fmin(threads, work->jobs);
    for (rs_work_kind kind = 0; kind < RS_WORK_KINDS; kind++)
        path.of[kind] /= is_shared_out(work, kind) ? busy : 1;
    path.of[RS_WORK_TEAM] *= busy > 1 ? log2(threads) : 0;
    return path;
}

double rs_work_seconds(const rs_work *work, const rs_rates *rates, int threads) {
    const rs_work path = rs_work_on_team(work, threads);
    double nanoseconds = 0;
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        nanoseconds += path.of[kind] * rates->of[kind];
    return 1e-9 * nanoseconds;
}

/* shared / p + start log2 p is least at p = shared ln 2 / start. */
int rs_work_team(const rs_work *work, const rs_rates *rates) {
    enum { MOST_THREADS = 4096 };
    if (rs_work_seconds(work, rates, 2) >= rs_work_seconds(work, rates, 1))
        return 1;
    double shared = 0;
    for (rs_work_kind kind = 0; kind < RS_WORK_KINDS; kind++)
        shared += is_shared_out(work, kind) ? work->of[kind] * rates->of[kind] : 0;
    const double best = shared * M_LN2 / (work->of[RS_WORK_TEAM] * rates->of[RS_WORK_TEAM]);
    return (int)fmax(2, fmin(fmin(best, work->jobs), MOST_THREADS));
}
