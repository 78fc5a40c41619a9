/* The arrays of one call, as the caller laid them out. */
#ifndef REGSUM_KERNELS_REQUEST_H
#define REGSUM_KERNELS_REQUEST_H

#include <stdbool.h>
#include <stddef.h>

#include "regsum.h"

/* Those of regsum_quantity that are summed: the potential, the gradient and the Hessian. */
enum { RS_QUANTITIES = REGSUM_HESSIAN + 1 };

/* The numbers that one target has of a quantity. */
static inline size_t rs_quantity_size(int quantity, size_t dim) {
    return quantity == REGSUM_POTENTIAL ? 1 : quantity == REGSUM_GRADIENT ? dim : dim * dim;
}

/* An array for each quantity, or NULL where it is not wanted. */
typedef struct {
    double *of[RS_QUANTITIES];
} rs_outputs;

/* A bit for each quantity that is wanted. */
static inline unsigned rs_outputs_wanted(rs_outputs outputs) {
    unsigned wanted = 0;
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        wanted |= (unsigned)(outputs.of[quantity] != NULL) << quantity;
    return wanted;
}

/* The numbers that one target has of all the wanted quantities. */
static inline size_t rs_outputs_size(unsigned wanted, size_t dim) {
    size_t size = 0;
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        size += wanted >> quantity & 1 ? rs_quantity_size(quantity, dim) : 0;
    return size;
}

/* The wanted arrays for this many targets, one after another in `memory`. */
static inline rs_outputs rs_outputs_in(double *memory, unsigned wanted, size_t dim,
                                       size_t targets) {
    rs_outputs outputs = {{NULL}};
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        if (wanted >> quantity & 1) {
            outputs.of[quantity] = memory;
            memory += targets * rs_quantity_size(quantity, dim);
        }
    return outputs;
}

/* The same arrays, from this target on. */
static inline rs_outputs rs_outputs_from(rs_outputs outputs, size_t dim, size_t target) {
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        if (outputs.of[quantity])
            outputs.of[quantity] += target * rs_quantity_size(quantity, dim);
    return outputs;
}

/* The way back in a mutual sum, whose targets have weights and whose sources get a field too. */
typedef struct {
    const double *target_q;
    rs_outputs at_sources;
} rs_reaction;

typedef struct {
    size_t sources;
    const double *x;
    const double *q; /* one weight a source; if `dense`, one row of them a target */
    size_t targets;
    const double *at;
    bool self; /* the targets are the sources, and each is left out of its own sum */
    bool dense;
    double *gradient, *potential, *hessian; /* each may be NULL */
    const double *eps, *target_eps;         /* a width for each, or NULL for the kernel's own */
    size_t sets;    /* of weights, one after another in q and in the outputs; 0 counts as 1 */
    size_t systems; /* of a batch, one after another in every array; 0 if it is no batch */
    const rs_reaction *reaction; /* NULL unless the sum is mutual */
} rs_request;

/* These two have no outputs yet. */
static inline rs_request rs_request_at(size_t sources, const double *x, const double *q,
                                       size_t targets, const double *at) {
    const rs_request request = {sources, x,    q,    targets, at, false, false, NULL,
                                NULL,    NULL, NULL, NULL,    0,  0,     NULL};
    return request;
}

static inline rs_request rs_request_self(size_t count, const double *x, const double *q) {
    rs_request request = rs_request_at(count, x, q, count, x);
    request.self = true;
    return request;
}

static inline rs_outputs rs_request_outputs(const rs_request *request) {
    const rs_outputs outputs = {{request->potential, request->gradient, request->hessian}};
    return outputs;
}

static inline void rs_request_set_outputs(rs_request *request, rs_outputs outputs) {
    request->potential = outputs.of[REGSUM_POTENTIAL];
    request->gradient = outputs.of[REGSUM_GRADIENT];
    request->hessian = outputs.of[REGSUM_HESSIAN];
}

static inline size_t rs_request_sets(const rs_request *request) {
    return request->sets ? request->sets : 1;
}

static inline size_t rs_request_systems(const rs_request *request) {
    return request->systems ? request->systems : 1;
}

static inline const double *rs_request_target_eps(const rs_request *request) {
    return request->self ? request->eps : request->target_eps;
}

/* One sum of one set of weights, with the kernel's own width and no Hessian. */
static inline bool rs_request_is_plain(const rs_request *request) {
    return !request->dense && !request->hessian && !request->eps && !request->target_eps &&
           request->sets <= 1 && !request->systems && !request->reaction;
}

/* `offset` numbers into an array that may be NULL. */
static inline const double *rs_array_from(const double *array, size_t offset) {
    return array ? array + offset : NULL;
}

/* One system of a batch. */
static inline rs_request rs_request_of_system(const rs_request *batch, size_t dim, size_t system) {
    const size_t sets = rs_request_sets(batch);
    const size_t sources = system * batch->sources, targets = system * batch->targets;
    rs_request request = *batch;
    request.systems = 0;
    request.x = rs_array_from(batch->x, sources * dim);
    request.q = rs_array_from(batch->q, sources * sets);
    request.eps = rs_array_from(batch->eps, sources);
    request.at = rs_array_from(batch->at, targets * dim);
    request.target_eps = rs_array_from(batch->target_eps, targets);
    rs_request_set_outputs(&request,
                           rs_outputs_from(rs_request_outputs(batch), dim, targets * sets));
    return request;
}

/* `count` of a system's sets, from `first` on. */
static inline rs_request rs_request_of_sets(const rs_request *all, size_t dim, size_t first,
                                            size_t count) {
    rs_request request = *all;
    request.sets = count;
    request.q = rs_array_from(all->q, first * all->sources);
    rs_request_set_outputs(&request,
                           rs_outputs_from(rs_request_outputs(all), dim, first * all->targets));
    return request;
}

#endif
