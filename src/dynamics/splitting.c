#include "dynamics/splitting.h"

#include <string.h>

#include "regsum.h"

/* Every scheme is symmetric, so a row gives each sequence up to its middle. A row with no drifts is
 * a composition of leapfrog steps, whose sizes are its kicks. */
static const rs_splitting table[] = {
    {"leapfrog", 2, 1, .kick = {1}},

    /* Forest and Ruth (1990): 1 / (2 - 2^(1/3)), and what is left of 1. */
    {"forest-ruth", 4, 3, .kick = {1.3512071919596576340, -1.7024143839193152681}},

    /* Omelyan, Mryglod and Folk (2002): a fourth stage, spent on the leading error term. */
    {"pefrl", 4, 4, .drift = {0.1786178958448091, -0.06626458266981849, 0.77529337365001878},
     .kick = {0.7123418310626054, -0.2123418310626054}},

    /* Kahan and Li (1997), s9odr6a and s17odr8a. */
    {"kahan-li-6", 6, 9,
     .kick = {0.39216144400731413928, 0.33259913678935943860, -0.70624617255763935981,
              0.08221359629355080023, 0.79854399093482996340}},
    {"kahan-li-8", 8, 17,
     .kick = {0.13020248308889008088, 0.56116298177510838456, -0.38947496264484728641,
              0.15884190655515560090, -0.39590389413323757734, 0.18453964097831570709,
              0.25837438768632204729, 0.29501172360931029887, -0.60550853383003451170}},
};

enum { SCHEMES = sizeof table / sizeof *table };

const char *regsum_integrator_name(size_t index) {
    return index < SCHEMES ? table[index].name : NULL;
}

static void mirror(double *sequence, int length) {
    for (int i = 0; i < length / 2; i++)
        sequence[length - 1 - i] = sequence[i];
}

bool rs_splitting_find(const char *name, rs_splitting *splitting) {
    for (size_t row = 0; row < SCHEMES; row++) {
        if (strcmp(table[row].name, name) != 0)
            continue;
        *splitting = table[row];
        if (splitting->drift[0] == 0)
            for (int i = 0; i <= splitting->stages / 2; i++)
                splitting->drift[i] = ((i ? splitting->kick[i - 1] : 0) + splitting->kick[i]) / 2;
        mirror(splitting->drift, splitting->stages + 1);
        mirror(splitting->kick, splitting->stages);
        return true;
    }
    return false;
}
