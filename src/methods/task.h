/* What a method is handed. */
#ifndef REGSUM_METHODS_TASK_H
#define REGSUM_METHODS_TASK_H

#include "base/buffer.h"
#include "base/watch.h"
#include "methods/method.h"
#include "tiles/pack.h"

/* The most buffers that a method keeps between sums. */
enum { RS_METHOD_BUFFERS = 16 };

/* One checked sum, with particles on both sides and some output. */
struct rs_task {
    const rs_series *series;
    const rs_isa *isa;
    rs_side sources, targets; /* the same in a self sum */
    bool self;
    const double *dense; /* a row of weights for each target, or NULL */
    rs_box box;          /* around all the points */
    double tolerance;    /* 0 unless the method uses one */
    rs_rules rules;
    int threads;
    rs_watch *watch;   /* may be NULL */
    rs_buffer *memory; /* RS_METHOD_BUFFERS of them, which no other method touches */
};

/* Checked systems of 1 to RS_SMALL_MOST particles each, with some output. */
struct rs_batch {
    const rs_series *series;
    const rs_isa *isa;
    rs_request first; /* see rs_request_of_system */
    size_t systems;
    double largest; /* of the coordinates' magnitudes */
    int threads;
    rs_watch *watch; /* may be NULL */
};

/* The sum from the sources to the targets, or with `back` the one from the targets to the sources.
 */
static inline rs_request rs_task_request(const rs_task *task, bool back) {
    const rs_side *from = back ? &task->targets : &task->sources;
    const rs_side *to = back ? &task->sources : &task->targets;
    return (rs_request){from->count, from->x,      task->dense ? task->dense : from->q,
                        to->count,   to->x,        task->self,
                        task->dense, to->gradient, to->potential};
}

#endif
