/* Seeded particle clouds: what validation, the tuner, the benchmark and the tests sum over. */
#ifndef REGSUM_VALIDATE_CLOUD_H
#define REGSUM_VALIDATE_CLOUD_H

#include <stdbool.h>
#include <stdint.h>

#include "kernels/request.h"
#include "regsum.h"

/* Unless a kind says otherwise, points are uniform in [-1, 1]^d and weights in [0.5, 1.5]. */
typedef enum {
    RS_CLOUD_UNIFORM,
    RS_CLOUD_CLUSTERED,   /* eight clumps, 0.2 to 0.0016 wide */
    RS_CLOUD_PLUMMER,     /* scale radius 0.1, cut at 99.9% of the mass */
    RS_CLOUD_SURFACE,     /* the unit sphere or circle; in 1D, its projection */
    RS_CLOUD_COLLINEAR,   /* a slanted line */
    RS_CLOUD_CLOSE_PAIRS, /* pairs 1e-4 to 1e-13 apart, far below any usual eps */
    RS_CLOUD_COINCIDENT,  /* half of the points share 16 sites, one of them the origin */
    RS_CLOUD_OFFSET,      /* 1e6 widths from the origin */
    RS_CLOUD_SI_LARGE,    /* lengths of 1e29, weights up to 1e60 */
    RS_CLOUD_SI_SMALL,    /* lengths of 1e-26, weights down to 1e-60 */
    RS_CLOUD_MIXED_SIGNS,
    RS_CLOUD_HEAVY,   /* the last particle outweighs each of the others by 1e50 */
    RS_CLOUD_DISC,    /* the unit disc, 0.01 thick; in fewer dimensions, its projection */
    RS_CLOUD_CUSP,    /* a density of r^-d, from r = 1 down to 1e-12 */
    RS_CLOUD_OUTLIER, /* the last particle is 1e20 widths from the others */
    RS_CLOUD_KINDS
} rs_cloud_kind;

typedef struct {
    size_t count;
    double *x;     /* count x dim */
    double *q;     /* count */
    double length; /* the cloud's unit, by which to multiply an eps meant for [-1, 1]^d */
} rs_cloud;

const char *rs_cloud_name(rs_cloud_kind kind);

/* False if no kind has that name. */
bool rs_cloud_find(const char *name, rs_cloud_kind *kind);

/* Two seeds give different points of one shape, so one cloud can be the other's targets. On
 * failure the cloud is empty. */
regsum_status rs_cloud_create(rs_cloud *cloud, rs_cloud_kind kind, int dim, size_t count,
                              uint64_t seed);
void rs_cloud_destroy(rs_cloud *cloud);

/* The self sum of `sources` if `targets` is NULL. The outputs are left NULL. */
rs_request rs_cloud_request(const rs_cloud *sources, const rs_cloud *targets);

/* The next number in [0, 1) of the sequence that *state seeds. */
double rs_random_unit(uint64_t *state);

/* The paper's Table 1, for any order: the eps with a smoothing error of 0.01 over the unit ball. */
double rs_paper_eps(int dim, int order);

#endif
