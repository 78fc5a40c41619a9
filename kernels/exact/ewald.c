/* Ewald's integral. With t = q^2, and theta_a the sum of a unit Gaussian over the images on axis a,
 *
 *     G_box = int Q(n + 1, eps^2 t) e^(-kappa^2 / 4t) prod_a theta_a / 4t  d ln t,
 *
 * where each theta is summed in real space or in Fourier space, whichever is shorter at that t. The
 * trapezoidal rule in ln t converges geometrically.
 *
 * Unless screening ends it, the integrand has a long or divergent tail at small t, where the
 * product is its mean over the periodic axes. That mean integrates to the free kernel of the other
 * axes. So the mean's long-range part is taken out of the integrand and added in closed form, and
 * likewise that of a skipped image. Their short-range parts stay in, since they may be singular. */
#include "kernels/exact/ewald.h"

#include "kernels/compensated.h"
#include "kernels/exact/theta.h"

/* One pair, and the distances that decide how it is summed. */
typedef struct {
    int dim, free_dims, order;
    double eps, kappa;
    box_axis axes[3];
    double shortest, longest; /* of the periods */
    double nearest_u, next_u; /* r^2 + eps^2 for the nearest image, and for the next */
    double free_r2;           /* r^2 along the free axes */
    rs_wide cell;             /* the product of the periods */
} boxed_pair;

/* How much of the mean, or of a skipped image, is found in closed form. */
typedef enum { NOTHING, LONG_RANGE, EVERYTHING } closed_form;

typedef struct {
    bool without_nearest;
    closed_form mean, nearest;
    double width; /* of the long-range parts, or 0 if there are none */
} ewald_split;

/* The nodes are q = 2^(k step), for first <= k <= last. */
typedef struct {
    double step;
    int first, last;
} node_range;

/* A value, a gradient, and a Hessian's upper triangle by rows. */
enum { VALUE, GRADIENT, HESSIAN = GRADIENT + 3, COMPONENTS = HESSIAN + 6 };

typedef struct {
    double sum[COMPONENTS], lost[COMPONENTS];
} running_sums;

static boxed_pair describe(int dim, int order, double eps, double kappa, const double *box,
                           const double *offset) {
    boxed_pair pair = {.dim = dim,
                       .order = eps > 0 ? order : 0,
                       .eps = eps,
                       .kappa = kappa,
                       .shortest = INFINITY,
                       .nearest_u = eps * eps,
                       .cell = 1};
    double to_next = INFINITY;
    for (int a = 0; a < dim; a++) {
        pair.axes[a] = box_axis_at(offset[a], box[a]);
        pair.nearest_u += offset[a] * offset[a];
        if (box[a] > 0) {
            pair.shortest = fmin(pair.shortest, box[a]);
            pair.longest = fmax(pair.longest, box[a]);
            pair.cell *= box[a];
            to_next = fmin(to_next, box[a] * (box[a] - 2 * fabs(offset[a])));
        } else {
            pair.free_dims++;
            pair.free_r2 += offset[a] * offset[a];
        }
    }
    pair.next_u = pair.nearest_u + to_next;
    return pair;
}

/* A kernel of order n is smooth over eps / sqrt(n + 1). One that is smooth over the whole box has
 * no short range. A close image would need many nodes, and has a closed form. */
static ewald_split choose_split(const boxed_pair *pair, bool skip_nearest) {
    const double smooth2 = pair->free_r2 + pair->eps * pair->eps / (pair->order + 1);
    const bool close = pair->nearest_u < pair->shortest * pair->shortest / 64;
    ewald_split split = {.without_nearest = skip_nearest || close};
    if (pair->kappa * pair->longest >= 1)
        return split;
    if (smooth2 >= pair->longest * pair->longest)
        return (ewald_split){.mean = EVERYTHING};
    split.mean = pair->free_dims ? LONG_RANGE : EVERYTHING;
    split.nearest = split.without_nearest ? LONG_RANGE : NOTHING;
    if (split.mean == LONG_RANGE || split.nearest == LONG_RANGE)
        split.width = pair->longest * sqrt(RS_LONG_RANGE_ORDER + 1);
    return split;
}

/* Every term is like t^(n + 5/2) e^(-u t - kappa^2 / 4t) or broader. The rule's error is such a
 * term's Fourier transform in ln t at 2 pi / step, which is about e^(-pi w / 2) at frequency w for
 * a broad one, and e^(-w^2 / 2(n + s)) for a narrow one. All that is dropped is below e^-40. */
static node_range choose_nodes(const boxed_pair *pair, ewald_split split) {
    double u = split.without_nearest ? pair->next_u : pair->nearest_u;
    if (split.mean != NOTHING && pair->free_dims)
        u = fmin(u, pair->free_r2 + pair->eps * pair->eps + split.width * split.width);
    if (split.nearest != NOTHING)
        u = fmin(u, pair->nearest_u + split.width * split.width);
    const double s = fmin(pair->kappa * sqrt(u), RS_EXACT_SCREENED_OUT);

    const int order = pair->order + (split.width > 0 ? RS_LONG_RANGE_ORDER : 0);
    const double frequency = sqrt(33 * 33 + 90 * (order + s));
    const double step = floor(1024 * M_PI / M_LN2 / frequency) / 1024; /* so k step is exact */
    const double most = sqrt((s + 50 + order + 8 * sqrt(order)) / u);
    const double least = split.mean == NOTHING ? pair->kappa / sqrt(4 * (s + 50))
                         : split.width > 0     ? 0.2 / split.width
                                               : M_PI / sqrt(48) / pair->longest;
    return (node_range){step, (int)ceil(log2(least) / step), (int)floor(log2(most) / step)};
}

/* Q(order + 1, y^2), the regularized upper incomplete gamma function. */
static double upper_gamma(int order, double y) {
    const double x = y * y, decay = bell(y);
    double sum = 1;
    for (int l = decay > 0 ? order : 0; l > 0; l--)
        sum = 1 + sum * (x / l);
    return decay * sum;
}

/* 1 - Q, to its own last digits. */
static double lower_gamma(int order, double y) {
    const double x = y * y;
    if (x > order)
        return 1 - upper_gamma(order, y);
    double term = 1, sum = 0;
    for (int l = 1; l <= order || term > 0x1p-56 * sum; l++) {
        term *= x / l;
        sum += l > order ? term : 0;
    }
    return bell(y) * sum;
}

static double density(const boxed_pair *pair, double q) {
    return (pair->eps > 0 ? upper_gamma(pair->order, pair->eps * q) : 1) *
           (pair->kappa > 0 ? bell(pair->kappa / (2 * q)) : 1);
}

static inline void add_product(double node[COMPONENTS], double weight, axis_factor x, axis_factor y,
                               axis_factor z) {
    if (weight == 0)
        return;
    const double x0 = weight * x.value, x1 = weight * x.first, x2 = weight * x.second;
    const double x0y0 = x0 * y.value, x1y0 = x1 * y.value, x0y1 = x0 * y.first;
    node[VALUE] += x0y0 * z.value;
    node[GRADIENT + 0] += x1y0 * z.value;
    node[GRADIENT + 1] += x0y1 * z.value;
    node[GRADIENT + 2] += x0y0 * z.first;
    node[HESSIAN + 0] += x2 * y.value * z.value;
    node[HESSIAN + 1] += x1 * y.first * z.value;
    node[HESSIAN + 2] += x1y0 * z.first;
    node[HESSIAN + 3] += x0 * y.second * z.value;
    node[HESSIAN + 4] += x0y1 * z.first;
    node[HESSIAN + 5] += x0y0 * z.second;
}

/* The share of the Gaussian q that goes into a closed form, or that which is left. */
static double share(closed_form closed, double width, double q, bool left) {
    if (closed != LONG_RANGE)
        return (closed == EVERYTHING) != left;
    return (left ? lower_gamma : upper_gamma)(RS_LONG_RANGE_ORDER, width * q);
}

/* The product of the thetas, less what the split takes out. A difference of nearly equal products
 * is written without a subtraction: with x = a + a' and so on, xyz - abc = a'yz + ab'z + abc'. */
static void integrand(const boxed_pair *pair, ewald_split split, double q,
                      double node[COMPONENTS]) {
    static const theta_parts no_axis = {.whole.value = 1, .nearest.value = 1, .mean.value = 1};
    const theta_parts x = theta_at(q, &pair->axes[0]);
    const theta_parts y = pair->dim > 1 ? theta_at(q, &pair->axes[1]) : no_axis;
    const theta_parts z = pair->dim > 2 ? theta_at(q, &pair->axes[2]) : no_axis;
    const bool near_mean = q * pair->longest <= LAST_FOURIER_QL;
    if (near_mean) {
        add_product(node, 1, x.waves, y.whole, z.whole);
        add_product(node, 1, x.mean, y.waves, z.whole);
        add_product(node, 1, x.mean, y.mean, z.waves);
    } else if (split.without_nearest) {
        add_product(node, 1, x.images, y.whole, z.whole);
        add_product(node, 1, x.nearest, y.images, z.whole);
        add_product(node, 1, x.nearest, y.nearest, z.images);
    } else {
        add_product(node, 1, x.whole, y.whole, z.whole);
    }
    const double sign = near_mean ? 1 : -1;
    add_product(node, sign * share(split.mean, split.width, q, near_mean), x.mean, y.mean, z.mean);
    if (split.without_nearest)
        add_product(node, -sign * share(split.nearest, split.width, q, near_mean), x.nearest,
                    y.nearest, z.nearest);
}

/* With every axis periodic, minus the mean is all that is left past the last node. It falls as 1/t
 * or faster. */
static void add_background(running_sums *sums, const boxed_pair *pair, node_range nodes) {
    for (int k = nodes.last < nodes.first ? nodes.first : nodes.last + 1;; k++) {
        const double q = exp2(k * nodes.step), term = density(pair, q) / q / q;
        if (term <= 0x1p-62 * pair->longest * pair->longest)
            return;
        rs_add_compensated(&sums->sum[VALUE], &sums->lost[VALUE], -term / (double)pair->cell);
    }
}

static rs_pair_field integrate(const boxed_pair *pair, ewald_split split) {
    const node_range nodes = choose_nodes(pair, split);
    running_sums sums = {0};
    for (int k = nodes.first; k <= nodes.last; k++) {
        const double q = exp2(k * nodes.step), weight = density(pair, q);
        const double per_q = weight / q, per_t = per_q / q;
        double node[COMPONENTS] = {0};
        integrand(pair, split, q, node);
        node[VALUE] *= per_t;
        for (int c = GRADIENT; c < COMPONENTS; c++)
            node[c] *= c < HESSIAN ? per_q : weight;
        for (int c = 0; c < COMPONENTS; c++)
            rs_add_compensated(&sums.sum[c], &sums.lost[c], node[c]);
    }
    if (split.mean == EVERYTHING && !pair->free_dims)
        add_background(&sums, pair, nodes);

    double totals[COMPONENTS];
    for (int c = 0; c < COMPONENTS; c++) /* d ln t / 4 */
        totals[c] =
            (double)(((rs_wide)sums.sum[c] + sums.lost[c]) * (nodes.step * RS_WIDE_LN2 / 2));
    rs_pair_field field = {.value = totals[VALUE]};
    for (int a = 0, c = HESSIAN; a < 3; a++) {
        field.gradient[a] = totals[GRADIENT + a];
        for (int b = a; b < 3; b++)
            field.hessian[a][b] = field.hessian[b][a] = totals[c++];
    }
    return field;
}

/* Adds part / divisor, where the part's axis i is the field's axes[i]. */
static void add_field(rs_pair_field *field, rs_pair_field part, rs_wide divisor, int count,
                      const int *axes) {
    field->value = (double)(field->value + part.value / divisor);
    for (int i = 0; i < count; i++) {
        double *gradient = &field->gradient[axes[i]], *row = field->hessian[axes[i]];
        *gradient = (double)(*gradient + part.gradient[i] / divisor);
        for (int j = 0; j < count; j++)
            row[axes[j]] = (double)(row[axes[j]] + part.hessian[i][j] / divisor);
    }
}

static void add_mean(rs_pair_field *field, const boxed_pair *pair, double width) {
    int axes[3], count = 0;
    double offset[3];
    for (int a = 0; a < pair->dim; a++)
        if (pair->axes[a].period == 0) {
            axes[count] = a;
            offset[count++] = pair->axes[a].offset;
        }
    rs_pair_field mean = {0};
    if (count)
        mean = rs_exact_long_range(count, pair->order, pair->eps, pair->kappa, offset, width);
    else if (pair->kappa > 0)
        mean.value = rs_exact_transform(pair->order, pair->eps, pair->kappa);
    add_field(field, mean, pair->cell, count, axes);
}

rs_pair_field rs_ewald_pair(int dim, int order, double eps, double kappa, const double box[3],
                            const double offset[3], bool skip_nearest) {
    static const int every_axis[] = {0, 1, 2};
    const boxed_pair pair = describe(dim, order, eps, kappa, box, offset);
    const ewald_split split = choose_split(&pair, skip_nearest);
    rs_pair_field field = integrate(&pair, split);
    if (split.mean != NOTHING)
        add_mean(&field, &pair, split.width);
    if (split.nearest != NOTHING)
        add_field(&field, rs_exact_long_range(dim, order, eps, kappa, offset, split.width), -1, dim,
                  every_axis);
    if (split.without_nearest != skip_nearest)
        add_field(&field, rs_exact_pair(dim, order, eps, kappa, offset), skip_nearest ? -1 : 1, dim,
                  every_axis);
    return field;
}
