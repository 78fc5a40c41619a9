/* The gradient and potential at four charges on the corners of a square.
 *
 *     cc sum.c $(pkg-config --cflags --libs regsum) */
#include <regsum.h>
#include <stdio.h>

enum { COUNT = 4 };

int main(void) {
    const double x[COUNT * 3] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
    const double q[COUNT] = {1, -1, 1, -1};
    double gradient[COUNT * 3], potential[COUNT];

    const regsum_kernel kernel = {.dim = 3, .order = 4, .eps = 0.01};
    regsum_plan *plan;
    regsum_status status = regsum_plan_create(&plan, kernel);
    if (status == REGSUM_OK)
        status = regsum_sum(plan, COUNT, x, q, gradient, potential);
    regsum_plan_destroy(plan);
    if (status != REGSUM_OK) {
        fprintf(stderr, "%s\n", regsum_strerror(status));
        return 1;
    }

    for (int j = 0; j < COUNT; j++) {
        const double *g = &gradient[3 * j];
        printf("%20.16f%20.16f%20.16f%20.16f\n", g[0], g[1], g[2], potential[j]);
    }
    return 0;
}
