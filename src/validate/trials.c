#include "validate/trials.h"

#include <math.h>
#include <stdlib.h>

#include "methods/problem.h"
#include "validate/cloud.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The orders with unrolled code and some without, from the singular kernel to one as wide as the
 * cloud. eps is a multiple of the paper's. */
static const struct {
    int order;
    double eps;
} kernels[] = {{0, 1}, {4, 0.1},  {10, 1}, {0, 0},  {1, 1}, {2, 10},
               {4, 1}, {3, 0.01}, {7, 50}, {23, 1}, {64, 1}};

/* With these first few, a large cloud has a far field. */
enum { NARROW_KERNELS = 4, LARGE_CLOUD = 1000 };

/* From next to none, to a screening length below the spacing of the particles. */
static const double screenings[] = {1e-9, 0.05, 0.7, 2, 6, 25, 90};

/* The clouds are 2 wide: as wide as some boxes, and wider or narrower than others. */
static const double boxes[][3] = {{2, 2, 2},   {2, 2.5, 3},    {2, 0, 0},  {0, 2, 1.3},
                                  {0.3, 0, 5}, {0.5, 40, 0.7}, {0, 0, 0.1}};

/* Every combination that is offered. */
static const unsigned combinations[] = {
    0,
    RS_SCREENING,
    RS_WIDTHS,
    RS_HESSIAN,
    RS_SCREENING | RS_HESSIAN,
    RS_WIDTHS | RS_HESSIAN,
    RS_BOX,
    RS_BOX | RS_SCREENING,
    RS_BOX | RS_WIDTHS,
    RS_BOX | RS_HESSIAN,
    RS_BOX | RS_SCREENING | RS_HESSIAN,
    RS_BOX | RS_WIDTHS | RS_HESSIAN,
};

/* A stage takes the combinations of one group. The reference's terms are dearer in each than in the
 * last, so fewer targets are sampled, and a larger cloud has only some weights that are not 0. */
typedef enum { PLAIN, FREE, BOXED } group;
static const struct {
    size_t samples, weighted;
} budgets[] = {[PLAIN] = {256, SIZE_MAX}, [FREE] = {32, 400}, [BOXED] = {10, 32}};

static group group_of(unsigned kinds) {
    return kinds & RS_BOX ? BOXED : kinds ? FREE : PLAIN;
}

typedef struct {
    group group;
    size_t sources, targets; /* no targets: a self sum */
    rs_entrants who;
    size_t turns; /* on each cloud and in each dimension, with another kernel */
    int cloud_stride;
    size_t systems, sets;
    bool dense, vortices;
} stage_row;

/* Small clouds try every variant and many kernels. Only larger ones have tiles that are far apart,
 * and only the largest give the tree a far field in 3D. */
static const stage_row stages[] = {
    {PLAIN, 5, 0, RS_FOR_ALL, 1, .cloud_stride = 1},
    {PLAIN, 30, 0, RS_FOR_ALL, 1, .cloud_stride = 1},
    {PLAIN, 211, 0, RS_FOR_ALL, 4, .cloud_stride = 1},
    {PLAIN, 7, 23, RS_FOR_ALL, 1, .cloud_stride = 1},
    {PLAIN, 301, 77, RS_FOR_ALL, 2, .cloud_stride = 1},
    {PLAIN, 67, 0, RS_FOR_ALL, 2, .cloud_stride = 1, .dense = true},
    {PLAIN, 7, 0, RS_FOR_ALL, 1, .cloud_stride = 1, .systems = 11},
    {PLAIN, 59, 0, RS_FOR_ALL, 1, .cloud_stride = 1, .sets = 2},
    {PLAIN, 61, 29, RS_FOR_ALL, 1, .cloud_stride = 1, .sets = 5},
    {PLAIN, 61, 0, RS_FOR_ALL, 1, .cloud_stride = 1, .vortices = true},
    {PLAIN, 1201, 0, RS_FOR_SORTED, 1, .cloud_stride = 1},
    {PLAIN, 1201, 0, RS_FOR_SORTED, 1, .cloud_stride = 5, .sets = 2},
    {PLAIN, 3001, 1501, RS_FOR_APPROXIMATE, 1, .cloud_stride = 5},
    {PLAIN, 16001, 0, RS_FOR_HIERARCHICAL, 1, .cloud_stride = 5},
    {PLAIN, 16001, 601, RS_FOR_HIERARCHICAL, 1, .cloud_stride = RS_CLOUD_KINDS, .vortices = true},

    {FREE, 9, 0, RS_FOR_ALL, 5, .cloud_stride = 1},
    {FREE, 157, 0, RS_FOR_FAST, 2, .cloud_stride = 1},
    {FREE, 7, 23, RS_FOR_FAST, 1, .cloud_stride = 1},
    {FREE, 131, 77, RS_FOR_FAST, 1, .cloud_stride = 1},
    {FREE, 7, 0, RS_FOR_FAST, 1, .cloud_stride = 2, .systems = 3},
    {FREE, 59, 0, RS_FOR_FAST, 1, .cloud_stride = 1, .sets = 4},
    {FREE, 13, 5, RS_FOR_FAST, 1, .cloud_stride = 2, .systems = 2, .sets = 2},
    {FREE, 61, 0, RS_FOR_FAST, 1, .cloud_stride = 2, .vortices = true},
    {FREE, 1201, 0, RS_FOR_SORTED, 1, .cloud_stride = 2},
    {FREE, 16001, 0, RS_FOR_HIERARCHICAL, 1, .cloud_stride = 7},

    {BOXED, 3, 0, RS_FOR_ALL, 2, .cloud_stride = 1},
    {BOXED, 61, 0, RS_FOR_FAST, 1, .cloud_stride = 1},
    {BOXED, 17, 29, RS_FOR_FAST, 1, .cloud_stride = 3},
    {BOXED, 5, 0, RS_FOR_FAST, 1, .cloud_stride = 4, .systems = 2},
    {BOXED, 11, 0, RS_FOR_FAST, 1, .cloud_stride = 4, .sets = 2},
    {BOXED, 23, 0, RS_FOR_FAST, 1, .cloud_stride = 4, .vortices = true},
    {BOXED, 8001, 0, RS_FOR_HIERARCHICAL, 1, .cloud_stride = 7},
};

unsigned rs_trial_kinds(const rs_trial *trial) {
    const rs_problem problem = rs_problem_of(&trial->physics, 0, &trial->request);
    return (rs_problem_features(&problem) & (RS_SCREENING | RS_BOX | RS_WIDTHS)) |
           (trial->outputs & RS_CHECK_HESSIAN ? RS_HESSIAN : 0);
}

const char *rs_trial_shape(const rs_trial *trial) {
    const rs_request *request = &trial->request;
    return trial->outputs & RS_CHECK_VELOCITY ? "vortex"
           : request->systems                 ? "batch"
           : request->sets                    ? "sets"
           : request->dense                   ? "dense"
           : request->self                    ? "self"
                                              : "targets";
}

/* ---- The physics of a trial ---------------------------------------------------------------- */

static bool is_in_range(const rs_trial_range *range, const stage_row *stage, int dim,
                        unsigned kinds) {
    const bool screened = kinds & RS_SCREENING, boxed = kinds & RS_BOX;
    bool periodic = false;
    for (int axis = 0; range->box && axis < dim; axis++)
        periodic |= range->box[axis] > 0;
    return group_of(kinds) == stage->group &&
           !(stage->vortices && kinds & (RS_SCREENING | RS_HESSIAN)) &&
           (!range->screening || screened == (*range->screening > 0)) &&
           (!range->box || boxed == periodic) && (!range->hessian || kinds & RS_HESSIAN) &&
           !(range->eps && *range->eps == 0 && kinds & RS_WIDTHS);
}

static size_t one_of(uint64_t *random, size_t count) {
    return (size_t)((double)count * rs_random_unit(random));
}

static void set_box(rs_physics *physics, const double *given, double length, uint64_t *random) {
    while (!rs_periodic_axes(physics->box)) {
        const double *box = given ? given : boxes[one_of(random, COUNT(boxes))];
        for (int axis = 0; axis < physics->kernel.dim; axis++)
            physics->box[axis] = box[axis] * length;
    }
}

static rs_physics physics_for(const rs_trial_range *range, int dim, size_t row, unsigned kinds,
                              double length, uint64_t *random) {
    const int order = range->order ? *range->order : kernels[row].order;
    const double eps = range->eps ? *range->eps : kernels[row].eps * rs_paper_eps(dim, order);
    rs_physics physics = rs_free_space((regsum_kernel){dim, order, eps * length});
    if (kinds & RS_SCREENING)
        physics.screening =
            (range->screening ? *range->screening : screenings[one_of(random, COUNT(screenings))]) /
            length;
    if (kinds & RS_BOX)
        set_box(&physics, range->box, length, random);
    return physics;
}

/* Either three widths, one of them 0, or all different over two decades. */
static void draw_widths(double *widths, size_t count, double usual, uint64_t *random) {
    const bool few = one_of(random, 2);
    for (size_t i = 0; i < count; i++)
        widths[i] =
            usual * (few ? (double)one_of(random, 3) : 3 * pow(0.01, rs_random_unit(random)));
}

/* ---- Its particles ------------------------------------------------------------------------- */

typedef struct {
    rs_cloud sources, targets; /* of all the systems */
    double *weights, *widths;
} particles;

static size_t cut(const rs_trial_range *range, size_t count) {
    return range->most_particles && range->most_particles < count ? range->most_particles : count;
}

/* Several rows of weights do not factor, and are not symmetric. The last source always has one. */
static void draw_weights(double *weights, size_t rows, const rs_cloud *cloud, size_t weighted) {
    const size_t count = cloud->count, stride = (count - 1) / weighted + 1;
    uint64_t random = 3;
    for (size_t i = 0; i < rows * count; i++) {
        const double factor = rows > 1 ? 2 * rs_random_unit(&random) - 1 : 1;
        weights[i] = (count - 1 - i % count) % stride ? 0 : cloud->q[i % count] * factor;
    }
}

/* Sets the trial's request, but for its widths. Free the particles even if this fails. */
static regsum_status make_particles(const rs_trial_range *range, const stage_row *stage, int dim,
                                    rs_cloud_kind kind, particles *made, rs_request *request) {
    const size_t sources = cut(range, stage->sources), targets = cut(range, stage->targets);
    const size_t systems = stage->systems ? stage->systems : 1;
    const size_t rows = stage->dense      ? sources
                        : stage->vortices ? 3
                        : stage->sets     ? stage->sets
                                          : 1;
    made->weights = malloc(rows * systems * sources * sizeof(double));
    made->widths = malloc(systems * (sources + targets) * sizeof(double));
    if (!made->weights || !made->widths ||
        rs_cloud_create(&made->sources, kind, dim, systems * sources, 1) != REGSUM_OK ||
        rs_cloud_create(&made->targets, kind, dim, systems * targets, 2) != REGSUM_OK)
        return REGSUM_ERROR_MEMORY;
    draw_weights(made->weights, rows, &made->sources, budgets[stage->group].weighted);
    *request =
        targets ? rs_request_at(sources, made->sources.x, made->weights, targets, made->targets.x)
                : rs_request_self(sources, made->sources.x, made->weights);
    request->dense = stage->dense;
    request->systems = stage->systems;
    request->sets = stage->sets;
    return REGSUM_OK;
}

static void free_particles(particles *made) {
    rs_cloud_destroy(&made->sources);
    rs_cloud_destroy(&made->targets);
    free(made->weights);
    free(made->widths);
}

/* The widths are about the kernel's own, or the paper's if that is singular. */
static void give_widths(rs_trial *trial, const particles *made, uint64_t *random) {
    const regsum_kernel kernel = trial->physics.kernel;
    const double usual =
        kernel.eps > 0 ? kernel.eps : rs_paper_eps(kernel.dim, kernel.order) * made->sources.length;
    draw_widths(made->widths, made->sources.count + made->targets.count, usual, random);
    trial->request.eps = made->widths;
    trial->request.target_eps = trial->request.self ? NULL : made->widths + made->sources.count;
}

/* ---- All of them in turn ------------------------------------------------------------------- */

static regsum_status visit_stage(const rs_trial_range *range, const stage_row *stage, int dim,
                                 rs_cloud_kind kind, rs_trial_function *visit, void *context) {
    unsigned offered[COUNT(combinations)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT(combinations); i++)
        if (is_in_range(range, stage, dim, combinations[i]))
            offered[count++] = combinations[i];
    const int stride = stage->cloud_stride * (range->few_boxes && stage->group == BOXED ? 5 : 1);
    if (count == 0 || kind % stride != 0 || (stage->vortices && dim == 1))
        return REGSUM_OK;

    particles made = {0};
    rs_request request;
    regsum_status status = make_particles(range, stage, dim, kind, &made, &request);
    uint64_t random = ((stage - stages) * RS_CLOUD_KINDS + kind) * 3 + dim;
    const size_t turns = stage->group == PLAIN && range->order && range->eps ? 1 : stage->turns;
    for (size_t turn = 0; status == REGSUM_OK && turn < turns; turn++) {
        /* Each kernel and each combination meets several clouds in every dimension. */
        const size_t rows = stage->sources < LARGE_CLOUD ? COUNT(kernels) : NARROW_KERNELS;
        const size_t row = ((kind + dim) * turns + turn) % rows;
        const unsigned kinds = offered[((kind / stride + 2 * dim) * turns + turn) % count];
        rs_trial trial = {.physics =
                              physics_for(range, dim, row, kinds, made.sources.length, &random),
                          .request = request,
                          .outputs = stage->vortices      ? RS_CHECK_VELOCITY
                                     : kinds & RS_HESSIAN ? RS_CHECK_ALL
                                                          : RS_CHECK_BOTH,
                          .samples = budgets[stage->group].samples,
                          .who = stage->who,
                          .cloud = rs_cloud_name(kind),
                          .done = (kind + (dim - 1) / 3.0) / RS_CLOUD_KINDS};
        if (kinds & RS_WIDTHS)
            give_widths(&trial, &made, &random);
        status = visit(context, &trial);
    }
    free_particles(&made);
    return status;
}

regsum_status rs_trials_visit(const rs_trial_range *range, rs_trial_function *visit,
                              void *context) {
    regsum_status status = REGSUM_OK;
    for (int kind = 0; kind < RS_CLOUD_KINDS; kind++)
        for (int dim = 1; dim <= 3; dim++)
            for (size_t i = 0; status == REGSUM_OK && i < COUNT(stages); i++)
                if (!range->dim || range->dim == dim)
                    status =
                        visit_stage(range, &stages[i], dim, (rs_cloud_kind)kind, visit, context);
    return status;
}
