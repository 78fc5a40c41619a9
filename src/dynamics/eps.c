/* The eps that gives an error. */
#include <math.h>

#include "dynamics/vortices.h"

typedef struct {
    regsum_status (*error_at)(const void *context, double eps, double *error);
    const void *context;
    double wanted;
} equation;

typedef struct {
    double eps;
    double miss; /* ln(error / wanted) */
} trial;

enum { MAX_TRIALS = 100 };

static regsum_status try_eps(const equation *problem, double eps, trial *result) {
    if (!(eps > 1 / RS_MAX_LENGTH && eps <= RS_MAX_LENGTH))
        return REGSUM_ERROR_UNREACHABLE;
    double error = 0;
    const regsum_status status = problem->error_at(problem->context, eps, &error);
    *result = (trial){eps, log(error / problem->wanted)};
    return status;
}

/* Walks from the guess, up if its error is too small, until two trials miss on opposite sides. */
static regsum_status bracket(const equation *problem, double guess, trial *older, trial *newer) {
    regsum_status status = try_eps(problem, guess, newer);
    for (int i = 0; status == REGSUM_OK && i < MAX_TRIALS; i++) {
        *older = *newer;
        status = try_eps(problem, older->eps * (older->miss < 0 ? 2 : 0.5), newer);
        if (status == REGSUM_OK && (older->miss < 0) != (newer->miss < 0))
            return REGSUM_OK;
    }
    return status == REGSUM_OK ? REGSUM_ERROR_UNREACHABLE : status;
}

/* Both errors are close to powers of eps, so false position on the logarithms (the Illinois form)
 * needs few trials. A root that rounding noise makes up does not pass the last test. */
static regsum_status solve(const equation *problem, double guess, double precision, double *eps) {
    trial older = {0}, newer = {0};
    regsum_status status = bracket(problem, guess, &older, &newer);
    for (int i = 0; status == REGSUM_OK && i < MAX_TRIALS; i++) {
        if (fabs(newer.miss) <= precision || fabs(older.eps / newer.eps - 1) <= precision)
            break;
        const double span = newer.miss - older.miss;
        const double share = isfinite(span) ? newer.miss / span : 0.5;
        trial next = {0};
        status = try_eps(problem, newer.eps * pow(older.eps / newer.eps, share), &next);
        if ((next.miss < 0) != (newer.miss < 0))
            older = newer;
        else
            older.miss /= 2;
        newer = next;
    }
    if (status != REGSUM_OK)
        return status;
    if (!(fabs(newer.miss) <= 0.01))
        return REGSUM_ERROR_UNREACHABLE;
    *eps = newer.eps;
    return REGSUM_OK;
}

typedef struct {
    int dim, order;
    double kappa, radius;
} ball;

static regsum_status smoothing_error_at(const void *context, double eps, double *error) {
    const ball *over = context;
    return regsum_screened_smoothing_error((regsum_kernel){over->dim, over->order, eps},
                                           over->kappa, over->radius, error);
}

regsum_status regsum_eps_for_screened_smoothing_error(int dim, int order, double kappa,
                                                      double error, double radius, double *eps) {
    const regsum_status status =
        eps ? rs_physics_check(&(rs_physics){{dim, order, 0}, kappa, {0}}) : REGSUM_ERROR_NULL;
    if (status != REGSUM_OK)
        return status;
    if (!(radius > 0))
        return REGSUM_ERROR_RADIUS;
    if (!(error > 0 && error < radius)) /* the error stays below the radius as eps grows */
        return REGSUM_ERROR_UNREACHABLE;
    const ball over = {dim, order, kappa, radius};
    return solve(&(equation){smoothing_error_at, &over, error}, error, 1e-15, eps);
}

regsum_status regsum_eps_for_smoothing_error(int dim, int order, double error, double radius,
                                             double *eps) {
    return regsum_eps_for_screened_smoothing_error(dim, order, 0, error, radius, eps);
}

typedef struct {
    regsum_system *system;
    rs_energy energy; /* with the singular kernel */
} singular_system;

static regsum_status modelling_error_at(const void *context, double eps, double *error) {
    const singular_system *singular = context;
    double potential = 0;
    const regsum_status status = rs_system_potential_energy(singular->system, eps, &potential);
    *error = fabs((potential - singular->energy.pairs) / rs_energy_total(singular->energy));
    return status;
}

/* The farthest that a coordinate's nearest image lies from the first particle's. */
static double extent(const regsum_system *system) {
    double farthest = 0;
    for (size_t i = 0; i < system->length; i++) {
        const size_t axis = i % system->dim;
        const double period = system->plan->physics.box[axis];
        farthest = fmax(farthest, fabs(rs_nearest_offset(system->x[i], system->x[axis], period)));
    }
    return farthest;
}

regsum_status rs_eps_for_modelling_error(regsum_system *system, double error, double precision,
                                         double *eps) {
    if (!system || !eps)
        return REGSUM_ERROR_NULL;
    if (rs_system_has_filaments(system))
        return REGSUM_ERROR_VORTICES;
    if (system->widths)
        return REGSUM_ERROR_OWN_WIDTHS;
    singular_system singular = {.system = system};
    const regsum_status status = rs_system_energy(system, RS_SINGULAR_KERNEL, &singular.energy);
    if (status != REGSUM_OK)
        return status;
    if (!(error > 0 && isfinite(error)) || rs_energy_total(singular.energy) == 0 ||
        system->count < 2)
        return REGSUM_ERROR_UNREACHABLE;

    /* With mixed signs the error need not rise steadily, so start below the particles' spacing. */
    return solve(&(equation){modelling_error_at, &singular, error},
                 extent(system) / (double)system->count / 8, precision, eps);
}

regsum_status regsum_eps_for_modelling_error(regsum_system *system, double error, double *eps) {
    return rs_eps_for_modelling_error(system, error, 1e-11, eps);
}
