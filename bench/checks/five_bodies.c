#include "bench/checks/five_bodies.h"

#include <math.h>

#include "regsum.h"

const plain_bodies plain_orbit = {
    .x = {{0.3315332, 0},
          {0.087955, -0.0339434},
          {-0.2537216, -0.0535302},
          {-0.2537216, 0.0535302},
          {0.087955, 0.0339434}},
    .v = {{0, -0.593786},
          {1.822785, 0.128248},
          {1.271564, 0.168645},
          {-1.271564, 0.168645},
          {-1.822785, 0.128248}},
    .m = {0.2, 0.2, 0.2, 0.2, 0.2},
};

static void drift(plain_bodies *bodies, double time) {
    for (int j = 0; j < PLAIN_BODIES; j++)
        for (int a = 0; a < 3; a++)
            bodies->x[j][a] += time * bodies->v[j][a];
}

static void kick(plain_bodies *bodies, const double *series, int order, double eps2, double time) {
    for (int j = 0; j < PLAIN_BODIES; j++)
        for (int k = 0; k < j; k++) {
            double offset[3], u = eps2;
            for (int a = 0; a < 3; a++) {
                offset[a] = bodies->x[j][a] - bodies->x[k][a];
                u += offset[a] * offset[a];
            }
            const double inverse = 1 / u;
            double sum = series[order];
            for (int l = order - 1; l >= 0; l--)
                sum = sum * (eps2 * inverse) + series[l];
            const double pull = time * sum * inverse * sqrt(inverse);
            for (int a = 0; a < 3; a++) {
                bodies->v[j][a] -= bodies->m[k] * pull * offset[a];
                bodies->v[k][a] += bodies->m[j] * pull * offset[a];
            }
        }
}

void plain_advance(plain_bodies *bodies, int order, double eps, double dt, size_t steps) {
    double series[REGSUM_MAX_ORDER + 1] = {1};
    for (int l = 1; l <= order; l++)
        series[l] = series[l - 1] * (l + 0.5) / l;
    const double outer = 1 / (2 - cbrt(2));
    const double kicks[] = {outer, 1 - 2 * outer, outer};
    const double drifts[] = {outer / 2, (1 - outer) / 2, (1 - outer) / 2, outer / 2};
    for (size_t step = 0; step < steps; step++) {
        for (int stage = 0; stage < 3; stage++) {
            drift(bodies, drifts[stage] * dt);
            kick(bodies, series, order, eps * eps, kicks[stage] * dt);
        }
        drift(bodies, drifts[3] * dt);
    }
}
