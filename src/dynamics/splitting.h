/* The splitting schemes. A step of size h is
 *
 *     drift[0], kick[0], drift[1], ..., kick[stages - 1], drift[stages]
 *
 * where a drift is x += drift h v, and a kick is v += kick h a(x). */
#ifndef REGSUM_DYNAMICS_SPLITTING_H
#define REGSUM_DYNAMICS_SPLITTING_H

#include <stdbool.h>

#define RS_MAX_STAGES 17
#define RS_DEFAULT_SPLITTING "forest-ruth"

typedef struct {
    const char *name;
    int order;
    int stages; /* force evaluations in a step */
    double drift[RS_MAX_STAGES + 1];
    double kick[RS_MAX_STAGES];
} rs_splitting;

/* False, with *splitting untouched, if there is none of that name. */
bool rs_splitting_find(const char *name, rs_splitting *splitting);

#endif
