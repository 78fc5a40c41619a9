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

regsum_status rs_survey_request(const rs_request *request, const double *target_q, int dim,
                                int threads, rs_survey *survey) {
    const size_t sources = request->sources;
    rs_box points = rs_box_empty(dim), weights = rs_box_empty(1);
    include_points(&points, request->x, sources, dim, threads);
    if (!request->self)
        include_points(&points, request->at, request->targets, dim, threads);
    if (rs_box_largest(&points) > RS_MAX_LENGTH)
        return REGSUM_ERROR_POSITION;

    if (request->dense) /* from one diagonal entry to the next */
        for (size_t j = 0; j + 1 < sources; j++)
            include_points(&weights, request->q + j * (sources + 1) + 1, sources, 1, threads);
    else
        include_points(&weights, request->q, sources, 1, threads);
    if (target_q)
        include_points(&weights, target_q, request->targets, 1, threads);

    const int axis = rs_box_longest_axis(&points);
    survey->box = points;
    survey->extent =
        points.high[axis] > points.low[axis] ? points.high[axis] - points.low[axis] : 0;
    survey->clumping = clumping_of(request, dim, survey->extent);
    survey->heaviest = rs_box_largest(&weights);
    return survey->heaviest > RS_MAX_WEIGHT ? REGSUM_ERROR_WEIGHT : REGSUM_OK;
}

regsum_status rs_survey_weights(const double *q, size_t count, int threads, double *heaviest) {
    rs_box weights = rs_box_empty(1);
    include_points(&weights, q, count, 1, threads);
    *heaviest = rs_box_largest(&weights);
    return *heaviest > RS_MAX_WEIGHT ? REGSUM_ERROR_WEIGHT : REGSUM_OK;
}
