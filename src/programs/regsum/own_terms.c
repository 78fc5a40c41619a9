#include "programs/regsum/own_terms.h"

#include <stdint.h>
#include <stdlib.h>

#include "io/text/tag.h"
#include "programs/cli/errors.h"

/* An open hash table of the distinct positions of the sources. A slot holds an index plus 1. */
typedef struct {
    const double *x;
    size_t dim, size;
    uint32_t *slots;
} point_set;

static bool is_same_point(const double *a, const double *b, size_t dim) {
    bool same = true;
    for (size_t axis = 0; axis < dim; axis++)
        same &= a[axis] == b[axis];
    return same;
}

/* The point's slot, or the empty one where it would go. */
static uint32_t *find_slot(const point_set *set, const double *point) {
    double key[3] = {0};
    for (size_t axis = 0; axis < set->dim; axis++)
        key[axis] = point[axis] + 0; /* so that -0 has the bytes of 0 */
    size_t place =
        (size_t)io_text_hash((io_cell){(const char *)key, sizeof key, false}) % set->size;
    while (set->slots[place] &&
           !is_same_point(point, set->x + (set->slots[place] - 1) * set->dim, set->dim))
        place = (place + 1) % set->size;
    return &set->slots[place];
}

/* The singular kernel leaves a pair at one point out. */
static size_t count_targets_on_sources(regsum_kernel kernel, const rs_request *request) {
    const size_t dim = (size_t)kernel.dim, size = 2 * request->sources + 1;
    const point_set set = {request->x, dim, size, calloc(size, sizeof(uint32_t))};
    if (!set.slots)
        return 0;
    for (size_t k = 0; k < request->sources; k++)
        *find_slot(&set, request->x + k * dim) = (uint32_t)k + 1;
    size_t count = 0;
    for (size_t j = 0; j < request->targets; j++) {
        const uint32_t found = *find_slot(&set, request->at + j * dim);
        count += found && ((request->eps ? request->eps[found - 1] : kernel.eps) > 0 ||
                           (request->target_eps && request->target_eps[j] > 0));
    }
    free(set.slots);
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
