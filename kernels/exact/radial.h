/* The free-space kernel of one pair, screened or not, as exactly as scalar code can give it.
 *
 * Each function takes dim 1 to 3, any order, eps >= 0 and kappa >= 0, and needs r > 0 or eps > 0.
 * With rho^2 = r^2 + eps^2, a result is within an ulp or two of the unscreened kernel's terms (a
 * few, rising as sqrt(order), where rs_wide is double), and is 0 beyond kappa rho =
 * RS_EXACT_SCREENED_OUT. */
#ifndef REGSUM_KERNELS_EXACT_RADIAL_H
#define REGSUM_KERNELS_EXACT_RADIAL_H

/* There the kernel is below 1e-230 of the unscreened one, at any order. */
#define RS_EXACT_SCREENED_OUT 700

/* G; A = G'(r) / r; and B, with Hessian = A I + B x x^T. */
typedef struct {
    double value, slope, curvature;
} rs_radial_terms;

/* Entries beyond the dimension are 0. */
typedef struct {
    double value, gradient[3], hessian[3][3];
} rs_pair_field;

rs_radial_terms rs_exact_radial(int dim, int order, double eps, double kappa, double r2);

/* The same at an offset of dim coordinates. B goes as rho^-(dim + 2), and so leaves double's range
 * at lengths where the Hessian does not; this form does not mind. */
rs_pair_field rs_exact_pair(int dim, int order, double eps, double kappa, const double *offset);

/* The kernel's long-range part: the kernel regularized once more, at this width and the order
 * below. That multiplies its mixture of Gaussians by Q(RS_LONG_RANGE_ORDER + 1, width^2 t). */
enum { RS_LONG_RANGE_ORDER = 8 };
rs_pair_field rs_exact_long_range(int dim, int order, double eps, double kappa,
                                  const double *offset, double width);

/* (kappa^2 - Laplacian) G, the smooth source that stands for the delta function. */
double rs_exact_source(int dim, int order, double eps, double kappa, double r2);

/* The Fourier transform phi(eps K) / K^2, where K^2 = k^2 + kappa^2 > 0. */
double rs_exact_transform(int order, double eps, double K);

#endif
