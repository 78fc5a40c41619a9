#include "programs/regsum/own_terms.h"

#include <stdlib.h>

#include "io/distinct.h"
#include "programs/cli/errors.h"

/* The singular kernel leaves a pair at one point out. */
static size_t count_targets_on_sources(regsum_kernel kernel, const rs_request *request) {
    const size_t dim = (size_t)kernel.dim;
    io_row_set sources = {.width = dim, .stride = dim};
    for (size_t axis = 0; axis < dim; axis++)
        sources.parts[axis] = request->x + axis;
    if (!io_row_set_start(&sources, request->sources))
        return 0;
    for (size_t k = 0; k < request->sources; k++)
        io_row_set_add(&sources, k);
    size_t count = 0;
    for (size_t j = 0, k; j < request->targets; j++)
        count += io_row_set_find(&sources, request->at + j * dim, &k) &&
                 ((request->eps ? request->eps[k] : kernel.eps) > 0 ||
                  (request->target_eps && request->target_eps[j] > 0));
    free(sources.slots);
    return count;
}

void sum_note_own_terms(regsum_kernel kernel, const rs_request *request) {
    if (request->self || !(request->potential || request->hessian) ||
        !(kernel.eps > 0 || request->eps))
        return;
    const size_t count = count_targets_on_sources(kernel, request);
    if (count > 0)
        cli_note(
            "%zu of the targets %s on a source, and with a width above 0 a target that is also "
            "a source feels its own %s: leave out --targets for each particle's sum over the "
            "others",
            count, count == 1 ? "lies" : "lie",
            !request->hessian    ? "potential"
            : request->potential ? "potential and Hessian"
                                 : "Hessian");
}
