#include "methods/reference/reference.h"

#include "kernels/few_bodies.h"
#include "kernels/reference.h"
#include "methods/task.h"

/* Pairs between two looks at the watch. */
enum { SLICE_PAIRS = 1 << 18 };

static size_t pair_cost(const rs_problem *problem) {
    return rs_reference_term_cost(&problem->physics, problem->widths || problem->hessian);
}

static void sum_watched(const rs_task *task, const rs_request *request, double share) {
    const size_t slice = SLICE_PAIRS / pair_cost(&task->problem) / (request->sources + 1) + 1;
    for (size_t first = 0; first < request->targets && !rs_watch_cancelled(task->watch);
         first += slice) {
        const size_t end = first + slice < request->targets ? first + slice : request->targets;
        rs_reference_sum_between(task->series, request, first, end);
        rs_watch_advance(task->watch, share * (double)(end - first) / (double)request->targets);
    }
}

static regsum_status run(const rs_task *task) {
    const int ways = !task->problem.self && rs_side_receives(&task->sources) ? 2 : 1;
    for (int back = 0; back < ways; back++) {
        const rs_request request = rs_task_request(task, back);
        sum_watched(task, &request, 1.0 / ways);
    }
    return rs_watch_status(task->watch);
}

static regsum_status run_tiny(const rs_isa *isa, const rs_series *series,
                              const rs_request *request) {
    (void)isa;
    const regsum_status status = rs_few_bodies_check(request, series->dim);
    if (status == REGSUM_OK)
        rs_reference_sum(series, request);
    return status;
}

static void count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                       rs_work *work) {
    (void)isa;
    const double terms =
        (double)problem->sources * (double)problem->targets * (double)pair_cost(problem);
    rs_work_add_pairs(work, problem, radial, (rs_pair_mix){terms, 1, 1, 0, 1, false});
}

const rs_method rs_reference_method = {
    .name = "reference",
    .summary = "adds every term with compensation, on one thread",
    .supports = RS_LOPSIDED | RS_DENSE | RS_SCREENING | RS_BOX | RS_WIDTHS | RS_HESSIAN,
    .is_reference = true,
    .count_work = count_work,
    .run = run,
    .run_tiny = run_tiny,
};
