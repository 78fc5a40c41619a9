/* With u = rho^2, z = eps^2 / u, s = kappa rho and M_nu = (s/2)^nu K_nu(s),
 *
 *     (-d/du)^k G = u^-(nu + k) / (2 pi^(d/2)) sum_l z^l / l! M_(nu + k + l),     nu = d/2 - 1.
 *
 * M_(nu+1) = nu M_nu + (s/2)^2 M_(nu-1) adds positive terms, and so is stable. At kappa = 0 it is
 * the recurrence of Gamma(nu) / 2, which gives the unscreened kernel. */
#include "kernels/exact/radial.h"

#include "kernels/exact/wide.h"
#include "regsum.h"

enum { MAX_TERMS = REGSUM_MAX_ORDER + RS_LONG_RANGE_ORDER + 3 };

typedef struct {
    rs_wide k0, s_k1;
} bessel_pair;

/* K0 = sum_k (H_k - ln(s/2) - gamma) (s/2)^2k / k!^2, and s K1 = -s K0'. */
static bessel_pair bessel_by_series(rs_wide s, rs_wide log_s) {
    const rs_wide ln2_less_gamma = (rs_wide)0.115931515658412448810720031375774137L;
    rs_wide factor = ln2_less_gamma - log_s, term = 1;
    bessel_pair sum = {factor, 1};
    for (int k = 1; term > 0x1p-68; k++) {
        term *= s * s / (4 * k * k);
        factor += (rs_wide)1 / k;
        sum.k0 += term * factor;
        sum.s_k1 += term * (1 - 2 * k * factor);
    }
    return sum;
}

/* K0 = e^-s int e^(-v^2) / sqrt(v^2 + 2s) dv over the line, and s K1 has a factor s + v^2 more.
 * For s >= 2 the trapezoidal rule with step 1/4 is off by e^-46. */
static bessel_pair bessel_by_quadrature(rs_wide s) {
    bessel_pair sum = {0, 0};
    for (int node = 26; node >= 0; node--) {
        const double v2 = node * node / 16.0;
        const rs_wide term = (node ? 0.5 : 0.25) * exp(-v2) / RS_WIDE(sqrt)(v2 + 2 * s);
        sum.k0 += term;
        sum.s_k1 += term * (s + v2);
    }
    const rs_wide decay = RS_WIDE(exp)(-s);
    return (bessel_pair){decay * sum.k0, decay * sum.s_k1};
}

/* At s = kappa rho > 0, even if that product underflows. */
static bessel_pair bessel_k(double kappa, rs_wide rho) {
    const rs_wide s = kappa * rho;
    if (s >= 2)
        return bessel_by_quadrature(s);
    return bessel_by_series(s, s > DBL_MIN ? RS_WIDE(log)(s)
                                           : RS_WIDE(log)(kappa) + RS_WIDE(log)(rho));
}

/* u^-nu M_(nu + j) / (2 pi^(d/2)) is scale * m[j]. The term j = 0 is the singular kernel at rho,
 * which is kept apart, with m[0] = 0, since without screening it is known up to a constant. */
typedef struct {
    rs_wide singular, scale, m[MAX_TERMS];
} bessel_terms;

static void find_terms(bessel_terms *terms, int dim, double kappa, rs_wide u, int last) {
    const rs_wide rho = RS_WIDE(sqrt)(u), s = kappa * rho, quarter_s2 = s * s / 4;
    const rs_wide decay = kappa > 0 && dim != 2 ? RS_WIDE(exp)(-s) : 1;
    rs_wide *m = terms->m;
    m[0] = 0;
    if (dim == 1) {
        terms->scale = rho;
        terms->singular = kappa > 0 ? decay / 2 / kappa : -rho / 2;
        m[1] = decay / 4;
        m[2] = decay * (1 + s) / 8;
    } else if (dim == 2) {
        const bessel_pair k =
            kappa > 0 ? bessel_k(kappa, rho) : (bessel_pair){-RS_WIDE(log)(u) / 2, 1};
        terms->scale = 1 / (2 * RS_WIDE_PI);
        terms->singular = terms->scale * k.k0;
        m[1] = k.s_k1 / 2;
        m[2] = m[1] + quarter_s2 * k.k0;
    } else {
        terms->scale = 1 / (4 * RS_WIDE_PI * rho);
        terms->singular = terms->scale * decay;
        m[1] = decay * (1 + s) / 2;
        m[2] = 1.5 * m[1] + quarter_s2 * decay;
    }
    for (int j = 2; j < last; j++)
        m[j + 1] = (dim / 2.0 - 1 + j) * m[j] + quarter_s2 * m[j - 1];
}

/* Replaces m[j], for j <= last, with sum_l z^l / l! m[j + l], where z = part / (part + rest). */
static void regularize(rs_wide *m, int last, int order, rs_wide part, rs_wide rest) {
    const rs_wide u = part + rest, z = part / u;
    /* z^l has l times z's rounding error, which 1 - z reveals where it matters. */
    const rs_wide z_error = z > 0.5 ? ((1 - z) - rest / u) / z : 0;
    rs_wide coefficients[REGSUM_MAX_ORDER + 1], power = 1;
    for (int l = 1; l <= order; l++) {
        power *= z / l;
        coefficients[l] = power + power * (l * z_error);
    }
    for (int j = 0; j <= last; j++) {
        rs_wide sum = 0;
        for (int l = order; l > 0; l--)
            sum += coefficients[l] * m[j + l];
        m[j] += sum;
    }
}

/* G, A u and B u^2, which are all of one size. */
typedef struct {
    rs_wide value, slope, curvature, u;
} scaled_terms;

static scaled_terms scaled_radial(int dim, int order, double eps, double kappa, rs_wide r2,
                                  double width) {
    const rs_wide eps2 = (rs_wide)eps * eps, width2 = (rs_wide)width * width;
    const rs_wide u = r2 + eps2 + width2;
    if (kappa * RS_WIDE(sqrt)(u) > RS_EXACT_SCREENED_OUT)
        return (scaled_terms){.u = u};
    const int first_order = eps > 0 ? order : 0, second_order = width > 0 ? RS_LONG_RANGE_ORDER : 0;
    bessel_terms terms;
    find_terms(&terms, dim, kappa, u, 2 + second_order + first_order);
    if (first_order)
        regularize(terms.m, 2 + second_order, first_order, eps2, r2 + width2);
    if (second_order)
        regularize(terms.m, 2, second_order, width2, r2 + eps2);
    return (scaled_terms){terms.singular + terms.scale * terms.m[0], -2 * terms.scale * terms.m[1],
                          4 * terms.scale * terms.m[2], u};
}

rs_radial_terms rs_exact_radial(int dim, int order, double eps, double kappa, double r2) {
    const scaled_terms terms = scaled_radial(dim, order, eps, kappa, r2, 0);
    return (rs_radial_terms){(double)terms.value, (double)(terms.slope / terms.u),
                             (double)(terms.curvature / terms.u / terms.u)};
}

rs_pair_field rs_exact_long_range(int dim, int order, double eps, double kappa,
                                  const double *offset, double width) {
    rs_wide r2 = 0;
    for (int a = 0; a < dim; a++)
        r2 += (rs_wide)offset[a] * offset[a];
    const scaled_terms terms = scaled_radial(dim, order, eps, kappa, r2, width);
    rs_pair_field field = {.value = (double)terms.value};
    for (int a = 0; a < dim; a++) {
        const rs_wide over_u = offset[a] / terms.u;
        field.gradient[a] = (double)(terms.slope * over_u);
        for (int b = 0; b <= a; b++) {
            const rs_wide entry = terms.curvature * (over_u * offset[b]) + (a == b) * terms.slope;
            field.hessian[a][b] = field.hessian[b][a] = (double)(entry / terms.u);
        }
    }
    return field;
}

rs_pair_field rs_exact_pair(int dim, int order, double eps, double kappa, const double *offset) {
    return rs_exact_long_range(dim, order, eps, kappa, offset, 0);
}

/* 2 eps^(2n + 2) / (n! pi^(d/2)) u^-mu M_mu, with mu = n + 1 + d/2. */
double rs_exact_source(int dim, int order, double eps, double kappa, double r2) {
    const rs_wide eps2 = (rs_wide)eps * eps, u = r2 + eps2;
    if (kappa * RS_WIDE(sqrt)(u) > RS_EXACT_SCREENED_OUT)
        return 0;
    bessel_terms terms;
    find_terms(&terms, dim, kappa, u, order + 2);
    rs_wide source = 4 * terms.m[order + 2];
    for (int l = 0; l <= order; l++)
        source *= eps2 / u / (l ? l : 1);
    return (double)(source * terms.scale / u);
}

/* phi(y) = 2 M_(n+1)(y) / n!, by the recurrence for phi itself. */
double rs_exact_transform(int order, double eps, double K) {
    const rs_wide y = (rs_wide)eps * K, quarter_y2 = y * y / 4;
    if (y > RS_EXACT_SCREENED_OUT)
        return 0;
    const bessel_pair k = eps > 0 ? bessel_k(K, eps) : (bessel_pair){0, 1};
    rs_wide before = 2 * k.k0, phi = k.s_k1;
    for (int n = 1; n <= order; n++) {
        const rs_wide next = phi + quarter_y2 / (n > 1 ? n * (n - 1) : 1) * before;
        before = phi;
        phi = next;
    }
    return (double)(phi / K / K);
}
