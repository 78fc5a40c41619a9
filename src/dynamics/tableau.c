#include "dynamics/tableau.h"

#include <string.h>

/* 1/4 + sqrt(3)/6. Its partner is 1/2 less this, exactly, so rounding keeps the method symplectic.
 */
#define GAUSS_A21 0.53867513459481288225

const rs_tableau rs_tableaus[] = {
    {"gauss-legendre", 4, 2, true, {{0.25, 0.5 - GAUSS_A21}, {GAUSS_A21, 0.25}}, {0.5, 0.5}},
    {"runge-kutta", 4, 4, false, .a = {{0}, {0.5}, {0, 0.5}, {0, 0, 1}},
     .b = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
    {0},
};

const rs_tableau *rs_tableau_find(const char *name) {
    for (const rs_tableau *tableau = rs_tableaus; tableau->name; tableau++)
        if (strcmp(tableau->name, name) == 0)
            return tableau;
    return NULL;
}
