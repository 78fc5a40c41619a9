/* What a method is handed. */
#ifndef REGSUM_METHODS_TASK_H
#define REGSUM_METHODS_TASK_H

#include "base/buffer.h"
#include "base/watch.h"
#include "methods/method.h"
#include "tiles/pack.h"

/* The most buffers that a method keeps between sums. */
enum { RS_METHOD_BUFFERS = 16 };

/* A sum that the method accepts, with particles on both sides and some output. */
struct rs_task {
    rs_problem problem;       /* whose tolerance is 0 unless the variant uses one */
    rs_side sources, targets; /* the same in a self sum */
    const double *dense;      /* a row of weights for each target, or NULL */
    const rs_series *series;
    const rs_screened_series *screened; /* as the plan has them */
    const rs_isa *isa;
    rs_radial radial;
    rs_meter *meter;  /* may be NULL */
    rs_survey survey; /* these two are not set for a method that works in place, */
    rs_rules rules;   /* though a batch is always surveyed */
    int threads;
    rs_watch *watch;   /* may be NULL */
    rs_buffer *memory; /* RS_METHOD_BUFFERS of them, which no other method touches */
};

/* From all that comes before them in the task. */
void rs_task_set_rules(rs_task *task);

/* Another sum, with the settings and the memory of `whole`. It fails as the survey does. */
regsum_status rs_task_for_part(const rs_task *whole, const rs_request *request, rs_task *part);

/* Sets the sides and the matrix. */
static inline void rs_task_take_arrays(rs_task *task, const rs_request *request) {
    const double *q = request->dense ? NULL : request->q;
    const rs_reaction reaction = request->reaction ? *request->reaction : (rs_reaction){0};
    task->targets = (rs_side){request->targets, request->at, request->self ? q : reaction.target_q,
                              rs_request_target_eps(request), rs_request_outputs(request)};
    task->sources = request->self ? task->targets
                                  : (rs_side){request->sources, request->x, q, request->eps,
                                              reaction.at_sources};
    task->dense = request->dense ? request->q : NULL;
}

/* The reverse: the sum from the sources to the targets, or with `back` the one from the targets to
 * the sources. */
static inline rs_request rs_task_request(const rs_task *task, bool back) {
    const rs_side *from = back ? &task->targets : &task->sources;
    const rs_side *to = back ? &task->sources : &task->targets;
    rs_request request =
        rs_request_at(from->count, from->x, task->dense ? task->dense : from->q, to->count, to->x);
    request.self = task->problem.self;
    request.dense = task->problem.dense;
    request.systems = task->problem.systems;
    request.eps = from->eps;
    request.target_eps = to->eps;
    rs_request_set_outputs(&request, to->outputs);
    return request;
}

#endif
