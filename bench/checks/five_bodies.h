/* The program that one would write for five bodies without a library. */
#ifndef REGSUM_BENCH_CHECKS_FIVE_BODIES_H
#define REGSUM_BENCH_CHECKS_FIVE_BODIES_H

#include <stddef.h>

enum { PLAIN_BODIES = 5 };

typedef struct {
    double x[PLAIN_BODIES][3], v[PLAIN_BODIES][3], m[PLAIN_BODIES];
} plain_bodies;

/* examples/five_body.csv */
extern const plain_bodies plain_orbit;

/* Forest-Ruth steps under gravity with G = 1: scalar, each pair once, with no compensation and no
 * checks. */
void plain_advance(plain_bodies *bodies, int order, double eps, double dt, size_t steps);

#endif
