#include "validate/cloud.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    double length, weight, shift;
} kinds[RS_CLOUD_KINDS] = {
    [RS_CLOUD_UNIFORM] = {"uniform", 1, 1, 0},
    [RS_CLOUD_CLUSTERED] = {"clustered", 1, 1, 0},
    [RS_CLOUD_PLUMMER] = {"plummer", 1, 1, 0},
    [RS_CLOUD_SURFACE] = {"surface", 1, 1, 0},
    [RS_CLOUD_COLLINEAR] = {"collinear", 1, 1, 0},
    [RS_CLOUD_CLOSE_PAIRS] = {"close-pairs", 1, 1, 0},
    [RS_CLOUD_COINCIDENT] = {"coincident", 1, 1, 0},
    [RS_CLOUD_OFFSET] = {"offset", 1, 1, 2e6},
    [RS_CLOUD_SI_LARGE] = {"si-large", 1e29, 1e60 / 1.5, 0},
    [RS_CLOUD_SI_SMALL] = {"si-small", 1e-26, 1e-60 / 0.5, 0},
    [RS_CLOUD_MIXED_SIGNS] = {"mixed-signs", 1, 1, 0},
    [RS_CLOUD_HEAVY] = {"heavy", 1, 1e-25, 0},
    [RS_CLOUD_DISC] = {"disc", 1, 1, 0},
    [RS_CLOUD_CUSP] = {"cusp", 1, 1, 0},
    [RS_CLOUD_OUTLIER] = {"outlier", 1, 1, 0},
};

const char *rs_cloud_name(rs_cloud_kind kind) {
    return kinds[kind].name;
}

bool rs_cloud_find(const char *name, rs_cloud_kind *kind) {
    for (int k = 0; k < RS_CLOUD_KINDS; k++) {
        if (strcmp(kinds[k].name, name) == 0) {
            *kind = (rs_cloud_kind)k;
            return true;
        }
    }
    return false;
}

/* SplitMix64 (Steele, Lea and Flood). Unlike rand(), it is the same on every system. */
double rs_random_unit(uint64_t *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}

static void in_cube(uint64_t *state, double point[3]) {
    for (int a = 0; a < 3; a++)
        point[a] = 2 * rs_random_unit(state) - 1;
}

static void on_sphere(uint64_t *state, int dim, double radius, double point[3]) {
    const double height = dim == 3 ? 2 * rs_random_unit(state) - 1 : 0;
    const double angle = 2 * M_PI * rs_random_unit(state);
    const double ring = radius * sqrt(1 - height * height);
    point[0] = ring * cos(angle);
    point[1] = ring * sin(angle);
    point[2] = radius * height;
}

/* Scales `point` by `width` and moves it to a site that depends on `site` alone. */
static void around_site(uint64_t site, double width, double point[3]) {
    double centre[3] = {0};
    if (site > 0)
        in_cube(&site, centre);
    for (int a = 0; a < 3; a++)
        point[a] = 0.8 * centre[a] + width * point[a];
}

/* On entry `point` holds the point before. */
static void next_point(rs_cloud_kind kind, int dim, size_t index, uint64_t *state,
                       double point[3]) {
    const double before[3] = {point[0], point[1], point[2]};
    const double draw = rs_random_unit(state);
    in_cube(state, point);
    switch (kind) {
    case RS_CLOUD_CLUSTERED:
        around_site((uint64_t)(8 * draw), ldexp(0.1, -(int)(8 * draw)), point);
        break;
    case RS_CLOUD_PLUMMER: {
        /* The mass within r scale radii is (r^2 / (1 + r^2))^(3/2). */
        const double share = pow(0.999 * draw, 2.0 / 3);
        on_sphere(state, 3, 0.1 * sqrt(share / (1 - share)), point);
        break;
    }
    case RS_CLOUD_SURFACE:
        on_sphere(state, dim, 1, point);
        break;
    case RS_CLOUD_COLLINEAR:
        point[1] = 0.5 * point[0];
        point[2] = -0.3 * point[0];
        break;
    case RS_CLOUD_CLOSE_PAIRS:
        for (int a = 0; index % 2 == 1 && a < 3; a++)
            point[a] = before[a] + pow(10, -4 - 9 * draw) * point[a];
        break;
    case RS_CLOUD_COINCIDENT:
        if (index % 2 == 0)
            around_site(index / 4 % 16, 0, point);
        break;
    case RS_CLOUD_DISC: {
        const double height = 0.005 * point[2];
        on_sphere(state, 2, sqrt(draw), point);
        point[2] = height;
        break;
    }
    case RS_CLOUD_CUSP:
        on_sphere(state, dim, pow(1e-12, draw), point);
        break;
    default:
        break;
    }
}

regsum_status rs_cloud_create(rs_cloud *cloud, rs_cloud_kind kind, int dim, size_t count,
                              uint64_t seed) {
    const size_t room = count ? count : 1;
    *cloud = (rs_cloud){count, calloc(room, dim * sizeof(double)), calloc(room, sizeof(double)),
                        kinds[kind].length};
    if (!cloud->x || !cloud->q) {
        rs_cloud_destroy(cloud);
        return REGSUM_ERROR_MEMORY;
    }
    double point[3] = {0};
    for (size_t i = 0; i < count; i++) {
        next_point(kind, dim, i, &seed, point);
        if (kind == RS_CLOUD_OUTLIER && i + 1 == count)
            point[0] = 2e20;
        for (int a = 0; a < dim; a++)
            cloud->x[i * dim + a] = kinds[kind].length * point[a] + kinds[kind].shift;
        cloud->q[i] = kinds[kind].weight * (0.5 + rs_random_unit(&seed));
        if (kind == RS_CLOUD_MIXED_SIGNS && rs_random_unit(&seed) < 0.5)
            cloud->q[i] = -cloud->q[i];
    }
    if (kind == RS_CLOUD_HEAVY)
        cloud->q[room - 1] *= 1e50;
    return REGSUM_OK;
}

void rs_cloud_destroy(rs_cloud *cloud) {
    free(cloud->x);
    free(cloud->q);
    *cloud = (rs_cloud){0};
}

rs_request rs_cloud_request(const rs_cloud *sources, const rs_cloud *targets) {
    const rs_cloud *at = targets ? targets : sources;
    return (rs_request){.sources = sources->count,
                        .x = sources->x,
                        .q = sources->q,
                        .targets = at->count,
                        .at = at->x,
                        .self = !targets};
}

/* Over all space the error is `slope` eps. The part beyond the unit ball is (d/2) eps^2 at order 0,
 * and under 1e-4 of the whole at any other. */
double rs_paper_eps(int dim, int order) {
    const double error = 0.01;
    const double slope =
        tgamma((dim + 1) / 2.0) / tgamma(dim / 2.0) * tgamma(order + 0.5) / tgamma(order + 1);
    if (order > 0)
        return error / slope;
    return (slope - sqrt(slope * slope - 2 * dim * error)) / dim;
}
