#include "kernels/series.h"

#include <math.h>

double rs_sphere_area(int dim) {
    return dim == 1 ? 2 : dim == 2 ? 2 * M_PI : 4 * M_PI;
}

/* out[l] = first (a)_l / l!, in extended precision so that each is rounded once. */
static void binomial_series(double first, double a, int order, double *out) {
    long double term = first;
    for (int l = 0; l <= order; l++) {
        out[l] = (double)term;
        term = term * (a + l) / (l + 1);
    }
}

void rs_series_init_for(rs_series *series, const rs_physics *physics) {
    const regsum_kernel kernel = physics->kernel;
    *series = (rs_series){
        .dim = kernel.dim,
        .order = kernel.eps > 0 ? kernel.order : 0,
        .eps = kernel.eps,
        .gradient_factor = -1 / rs_sphere_area(kernel.dim),
        .potential_factor = kernel.dim == 1 ? -0.5 : 1 / (4 * M_PI),
        .physics = *physics,
    };
    binomial_series(1, kernel.dim / 2.0, kernel.order, series->gradient);
    binomial_series(kernel.dim, kernel.dim / 2.0 + 1, kernel.order, series->curvature);
    if (kernel.dim == 2)
        for (int l = 1; l <= kernel.order; l++)
            series->potential[l] = 1.0 / l;
    else
        binomial_series(1, kernel.dim / 2.0 - 1, kernel.order, series->potential);
}

void rs_series_init(rs_series *series, regsum_kernel kernel) {
    rs_series_init_for(series, &(rs_physics){.kernel = kernel});
}

/* The gradient's relative defect is (1 - z)^(d/2) times the series' tail. The tail starts at
 * c z^(n+1), and each later term is at most `growth` z times the one before. The potential's tail
 * is smaller, term by term. */
double rs_series_far_radius(const rs_series *series, int order, double error) {
    const int n = order;
    const double half_dim = series->dim / 2.0;
    const double first = series->gradient[n] * (half_dim + n) / (n + 1);
    const double growth = fmax(1, (half_dim + n + 1) / (n + 2));
    const double z_above = fmin(pow(error / first, 1.0 / (n + 1)), 0.9 / growth);
    const double z = fmin(z_above, pow(error * (1 - growth * z_above) / first, 1.0 / (n + 1)));
    return sqrt(1 / z - 1);
}
