/* One sum, as the caller laid it out. */
#ifndef REGSUM_KERNELS_REQUEST_H
#define REGSUM_KERNELS_REQUEST_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t sources;
    const double *x;
    const double *q; /* one weight a source; if `dense`, one row of them a target */
    size_t targets;
    const double *at;
    bool self; /* the targets are the sources, and each is left out of its own sum */
    bool dense;
    double *gradient;  /* may be NULL */
    double *potential; /* may be NULL */
} rs_request;

/* In a batch, self sums like the first follow it in every array. */
static inline rs_request rs_request_of_system(const rs_request *first, size_t dim, size_t system) {
    const size_t before = system * first->sources;
    rs_request request = *first;
    request.at = request.x += before * dim;
    request.q += before;
    request.gradient = first->gradient ? first->gradient + before * dim : NULL;
    request.potential = first->potential ? first->potential + before : NULL;
    return request;
}

#endif
