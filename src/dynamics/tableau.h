/* The integrators for vortices, whose Hamiltonian does not split. A step of size h is
 *
 *     k[i] = v(x + h sum_j a[i][j] k[j]),    x += h sum_i b[i] k[i]. */
#ifndef REGSUM_DYNAMICS_TABLEAU_H
#define REGSUM_DYNAMICS_TABLEAU_H

#include <stdbool.h>

#define RS_MAX_SLOPES 4
#define RS_DEFAULT_TABLEAU "gauss-legendre"

typedef struct {
    const char *name;
    int order, stages;
    bool implicit;
    double a[RS_MAX_SLOPES][RS_MAX_SLOPES], b[RS_MAX_SLOPES];
} rs_tableau;

/* Ended by a row with no name. */
extern const rs_tableau rs_tableaus[];

/* NULL if there is none of that name. */
const rs_tableau *rs_tableau_find(const char *name);

#endif
