#include "tiles/survey.h"

#include <math.h>

#include "base/team.h"
#include "kernels/series.h"

/* A multiple of every dimension and of the baseline's vector, so that a lane keeps to one axis. */
enum { STRIDE = 6 };

enum { MAX_SHARES = 64, MIN_SHARE = 1 << 15 };

/* One array of values, `dim` to a point, and the box around each thread's share of it. */
typedef struct {
    const double *values;
    size_t count, share;
    int dim;
    rs_box boxes[MAX_SHARES];
} array_scan;

/* A value that is not finite makes the box infinite. */
static void scan_share(void *context, size_t index) {
    array_scan *scan = context;
    const size_t begin = index * scan->share;
    const size_t end = begin + scan->share < scan->count ? begin + scan->share : scan->count;
    double low[STRIDE], high[STRIDE], poison[STRIDE] = {0};
    for (int lane = 0; lane < STRIDE; lane++)
        low[lane] = high[lane] = scan->values[lane % scan->dim];

    size_t i = begin;
    for (; i + STRIDE <= end; i += STRIDE)
#pragma omp simd
        for (int lane = 0; lane < STRIDE; lane++) {
            const double value = scan->values[i + lane];
            low[lane] = low[lane] < value ? low[lane] : value;
            high[lane] = high[lane] > value ? high[lane] : value;
            poison[lane] += value * 0;
        }

    rs_box box = rs_box_empty(scan->dim);
    bool finite = true;
    for (int lane = 0; lane < STRIDE; lane++) {
        const double last = i + lane < end ? scan->values[i + lane] : low[lane];
        finite &= poison[lane] == 0 && isfinite(last);
        rs_box_include(&box, lane % scan->dim, low[lane], high[lane]);
        rs_box_include(&box, lane % scan->dim, last, last);
    }
    if (!finite)
        rs_box_include(&box, 0, -INFINITY, INFINITY);
    scan->boxes[index] = box;
}

static void include_points(rs_box *box, const double *values, size_t points, int dim, int threads) {
    if (points == 0)
        return;
    array_scan scan;
    scan.values = values;
    scan.count = points * dim;
    scan.dim = dim;
    scan.share = (scan.count / MAX_SHARES + MIN_SHARE) / STRIDE * STRIDE;
    const size_t shares = (scan.count + scan.share - 1) / scan.share;
    rs_team_run(threads, shares, scan_share, &scan);
    for (size_t i = 0; i < shares; i++)
        rs_box_merge(box, &scan.boxes[i]);
}

double rs_box_largest(const rs_box *box) {
    double largest = 0;
    for (int axis = 0; axis < 3; axis++) {
        largest = box->high[axis] > largest ? box->high[axis] : largest;
        largest = -box->low[axis] > largest ? -box->low[axis] : largest;
    }
    return largest;
}

/* From the geometric mean of a few distances, against that of an even cloud. */
static int clumping_of(const rs_request *request, int dim, double extent) {
    enum { SAMPLES = 32 };
    if (request->sources <= RS_TILE || request->targets <= RS_TILE || !(extent > 1e-100))
        return 0;
    const double even = dim == 1   ? 0.223
                        : dim == 2 ? 0.447
                                   : 0.61,
                 unit = 1 / (even * even * extent * extent);
    double product = 1;
    for (size_t i = 0; i < SAMPLES; i++) {
        const double *x = &request->x[i * request->sources / SAMPLES * dim];
        const double *at = &request->at[(2 * (13 * i % SAMPLES) + 1) * request->targets /
                                        (2 * (size_t)SAMPLES) * dim];
        double r2 = 0;
        for (int axis = 0; axis < dim; axis++)
            r2 += (x[axis] - at[axis]) * (x[axis] - at[axis]);
        product *= r2 * unit + 1e-9;
    }
    return product < 1 ? -ilogb(product) / SAMPLES : 0;
}

static void add_class(rs_width_survey *widths, double eps) {
    int place = 0;
    while (place < widths->classes && place < RS_MOST_WIDTH_CLASSES && widths->values[place] < eps)
        place++;
    if (widths->classes > RS_MOST_WIDTH_CLASSES ||
        (place < widths->classes && widths->values[place] == eps) ||
        widths->classes++ == RS_MOST_WIDTH_CLASSES)
        return;
    for (int later = widths->classes - 1; later > place; later--)
        widths->values[later] = widths->values[later - 1];
    widths->values[place] = eps;
}

/* A side with no widths of its own has the kernel's. */
static regsum_status survey_widths(const rs_request *request, double kernel_eps, int threads,
                                   rs_width_survey *widths) {
    rs_box range = rs_box_empty(1);
    for (int side = 0; side < (request->self ? 1 : 2); side++) {
        const double *own = side ? request->target_eps : request->eps;
        const double *eps = own ? own : &kernel_eps;
        const size_t all =
            (side ? request->targets : request->sources) * rs_request_systems(request);
        const size_t count = own || all == 0 ? all : 1;
        include_points(&range, eps, count, 1, threads);
        if (range.low[0] < 0 || range.high[0] > RS_MAX_LENGTH)
            return REGSUM_ERROR_WIDTH;
        for (size_t i = 0; i < count && widths->classes <= RS_MOST_WIDTH_CLASSES; i++)
            add_class(widths, eps[i]);
    }
    widths->narrowest = widths->classes ? range.low[0] : 0;
    widths->widest = widths->classes ? range.high[0] : 0;
    return REGSUM_OK;
}

static regsum_status survey_weights(const rs_request *request, int threads,
                                    double heaviest[RS_MOST_SETS]) {
    const size_t sources = request->sources;
    const size_t rows = rs_request_sets(request) * rs_request_systems(request);
    const size_t apart = request->systems || rows > RS_MOST_SETS ? 1 : rows;
    for (size_t set = 0; set < apart; set++) {
        rs_box weights = rs_box_empty(1);
        if (request->dense) /* from one diagonal entry to the next */
            for (size_t j = 0; j + 1 < sources; j++)
                include_points(&weights, request->q + j * (sources + 1) + 1, sources, 1, threads);
        else
            include_points(&weights, rs_array_from(request->q, set * sources),
                           sources * rows / apart, 1, threads);
        if (request->reaction)
            include_points(&weights,
                           rs_array_from(request->reaction->target_q, set * request->targets),
                           request->targets * rows / apart, 1, threads);
        heaviest[set] = rs_box_largest(&weights);
        if (heaviest[set] > RS_MAX_WEIGHT)
            return REGSUM_ERROR_WEIGHT;
    }
    return REGSUM_OK;
}

regsum_status rs_survey_request(const rs_request *request, const rs_physics *physics, int threads,
                                rs_survey *survey) {
    const int dim = physics->kernel.dim;
    const size_t systems = rs_request_systems(request);
    *survey = (rs_survey){.box = rs_box_empty(dim)};
    include_points(&survey->box, request->x, systems * request->sources, dim, threads);
    if (!request->self)
        include_points(&survey->box, request->at, systems * request->targets, dim, threads);
    if (rs_box_largest(&survey->box) > RS_MAX_LENGTH)
        return REGSUM_ERROR_POSITION;
    for (int axis = 0; axis < dim; axis++)
        if (physics->box[axis] > 0) {
            survey->box.low[axis] = -physics->box[axis] / 2;
            survey->box.high[axis] = physics->box[axis] / 2;
        }
    survey->clumping = clumping_of(request, dim, rs_box_extent(&survey->box));

    const regsum_status status = survey_weights(request, threads, survey->heaviest);
    return status == REGSUM_OK && (request->eps || rs_request_target_eps(request))
               ? survey_widths(request, physics->kernel.eps, threads, &survey->widths)
               : status;
}

static void merge_widths(rs_width_survey *widths, const rs_width_survey *other) {
    if (!other->classes)
        return;
    widths->narrowest =
        widths->classes ? fmin(widths->narrowest, other->narrowest) : other->narrowest;
    widths->widest = fmax(widths->widest, other->widest);
    for (int i = 0; i < other->classes && i < RS_MOST_WIDTH_CLASSES; i++)
        add_class(widths, other->values[i]);
    widths->classes = other->classes > widths->classes ? other->classes : widths->classes;
}

/* Each part's clumping is against its own box, so their mean is only a guide to the whole's. */
void rs_survey_merge(rs_survey *survey, const rs_survey *other, double share) {
    rs_box_merge(&survey->box, &other->box);
    survey->clumping = (int)lround(survey->clumping + share * (other->clumping - survey->clumping));
    for (int set = 0; set < RS_MOST_SETS; set++)
        survey->heaviest[set] = fmax(survey->heaviest[set], other->heaviest[set]);
    merge_widths(&survey->widths, &other->widths);
}
