/* regsum: regularized N-body sums in 1D, 2D and 3D.
 *
 * The kernel of order n and width eps (Ong, Christlieb and Quaife) is, with u = r^2 + eps^2,
 * z = eps^2 / u and S = 2, 2 pi, 4 pi in d = 1, 2, 3 dimensions,
 *
 *     grad G(x) = -x u^(-d/2) / S * sum_{l=0..n} (d/2)_l / l! z^l.
 *
 * Arrays are row-major count x dim, with no alignment or padding. The library never prints, exits,
 * or changes the caller's affinity, locale or floating-point mode. A plan or a system serves one
 * thread at a time; separate ones run at once. */
#ifndef REGSUM_H
#define REGSUM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define REGSUM_API __attribute__((visibility("default")))
#else
#define REGSUM_API
#endif

#define REGSUM_MAX_ORDER 64

/* dim is 1, 2 or 3; order is 0 to REGSUM_MAX_ORDER; eps = 0 is the singular kernel. */
typedef struct {
    int dim;
    int order;
    double eps;
} regsum_kernel;

typedef enum {
    REGSUM_OK = 0,
    REGSUM_ERROR_NULL = 1,
    REGSUM_ERROR_MEMORY = 2,
    REGSUM_ERROR_DIMENSION = 3,
    REGSUM_ERROR_ORDER = 4,
    REGSUM_ERROR_EPS = 5,
    REGSUM_ERROR_POSITION = 6,
    REGSUM_ERROR_WEIGHT = 7,
    REGSUM_ERROR_COUNT = 8,
    REGSUM_ERROR_THREADS = 9,
    REGSUM_ERROR_TOLERANCE = 10,
    REGSUM_ERROR_VARIANT_UNKNOWN = 11,
    REGSUM_ERROR_VARIANT_CPU = 12,
    REGSUM_ERROR_VARIANT_DIMENSION = 13,
    REGSUM_ERROR_VARIANT_APPROXIMATE = 14,
    REGSUM_ERROR_VARIANT_ENVIRONMENT = 15,
    REGSUM_ERROR_VELOCITY = 16,
    REGSUM_ERROR_MASS = 17,
    REGSUM_ERROR_COUPLING = 18,
    REGSUM_ERROR_INTEGRATOR = 19,
    REGSUM_ERROR_STEP = 20,
    REGSUM_ERROR_DIVERGED = 21,
    REGSUM_ERROR_RADIUS = 22,
    REGSUM_ERROR_UNREACHABLE = 23,
    REGSUM_ERROR_VALIDATION = 24,
    REGSUM_ERROR_PROFILE = 25,
    REGSUM_ERROR_CANCELLED = 26,
    REGSUM_ERROR_FILAMENT = 27,
    REGSUM_ERROR_CONVERGENCE = 28,
    REGSUM_ERROR_VORTICES = 29,
    REGSUM_ERROR_BLOWN_UP = 30,
    REGSUM_ERROR_GOAL = 31,
    REGSUM_ERROR_ENERGY = 32,
    REGSUM_ERROR_BUDGET = 33,
    REGSUM_ERROR_ACCURACY = 34,
    REGSUM_ERROR_BOX = 35,
    REGSUM_ERROR_SCREENING = 36,
    REGSUM_ERROR_WIDTH = 37,
    REGSUM_ERROR_COMBINATION = 38,
    REGSUM_ERROR_QUANTITY = 39,
    REGSUM_ERROR_EXTERNAL = 40,
    REGSUM_ERROR_CALLBACK = 41,
    REGSUM_ERROR_TIME = 42,
    REGSUM_ERROR_OWN_WIDTHS = 43,
    REGSUM_ERROR_GAP = 44,
    REGSUM_ERROR_RMS = 45
} regsum_status;

/* A sentence that names the cause. Never NULL. */
REGSUM_API const char *regsum_strerror(regsum_status status);

/* The library's version, as "major.minor.patch". */
REGSUM_API const char *regsum_version(void);

/* ---- Plans --------------------------------------------------------------------------------- */

/* A kernel, the settings for summing it, and a workspace that grows to the largest sum seen. */
typedef struct regsum_plan regsum_plan;

/* On failure *plan is NULL. */
REGSUM_API regsum_status regsum_plan_create(regsum_plan **plan, regsum_kernel kernel);

/* NULL is allowed. The library keeps the tree's set-up, if that is under 32 MB, for the next plan.
 */
REGSUM_API void regsum_plan_destroy(regsum_plan *plan);

/* Use at most this many threads; 0 (the default) is all that the process is allowed. */
REGSUM_API regsum_status regsum_plan_set_threads(regsum_plan *plan, int threads);

/* Allow each particle an error of tolerance x the sum of its terms' magnitudes, 0 <= tolerance < 1.
 * 0 (the default) is full accuracy, which is the first line of
 *
 *                 gradient              potential             Hessian
 *     bound       (32 + 4 order) 2^-52  1e-13                 1e-12
 *     magnitude   |q| |grad G|          |q| |G|,              |q| |grad G| / r
 *                                       in 2D |q| (|G| + 1)
 *
 * A variant that visits every pair holds the Hessian to (128 + 16 order) 2^-52 in free space.
 * Errors are 2-norms over the components. The magnitudes are always those of the unscreened kernel
 * in free space, except that a potential's is no less than the term itself. */
REGSUM_API regsum_status regsum_plan_set_tolerance(regsum_plan *plan, double tolerance);

/* Makes the kernel the sum over all images in a rectangular box: periods[a] is the period along
 * axis a, or 0 for a free axis. NULL (the default) is free space. Positions need not lie in the
 * box. If every axis is periodic and there is no screening, a uniform background cancels the total
 * weight.
 *
 * A particle feels its own images. A term's magnitude is that of the nearest image, at a distance
 * r, plus that of the others. With L the least period and p periodic axes, those count as 2p prod_a
 * max(1, R / periods[a]) terms at the distance R = sqrt(r^2 + L^2 + eps^2). */
REGSUM_API regsum_status regsum_plan_set_box(regsum_plan *plan, const double *periods);

/* Makes the kernel that of (kappa^2 - Laplacian) G = delta, the screened Coulomb or Yukawa
 * potential, regularized to the same order. 0 (the default) is no screening. The bounds are in the
 * unscreened terms' magnitudes, so a target many screening lengths from every source may get 0. */
REGSUM_API regsum_status regsum_plan_set_screening(regsum_plan *plan, double kappa);

/* "auto" (the default), "reference", or another name that `regsum info` lists. "auto" takes
 * $REGSUM_VARIANT if set, else the fastest by a cost model, with the machine's profile if it has
 * one. A named variant gives the same bits on every call and at every thread count. One that cannot
 * serve the plan or this CPU is refused, so set the tolerance before naming a "mixed" one. */
REGSUM_API regsum_status regsum_plan_set_variant(regsum_plan *plan, const char *name);

/* Told how far the work has come (0 to 1) and what is under way. Return non-zero to cancel. */
typedef int regsum_progress(void *context, double fraction, const char *activity);

/* Has the plan's sums call `progress` about 20 times a second, on the calling thread; shorter sums
 * never call it, and NULL (the default) turns it off. A sum that it cancels soon returns
 * REGSUM_ERROR_CANCELLED, and its outputs may be partly written. It must not use the plan. */
REGSUM_API regsum_status regsum_plan_set_progress(regsum_plan *plan, regsum_progress *progress,
                                                  void *context);

/* The variant that the last sum ran; before any sum, the name that was set. */
REGSUM_API const char *regsum_plan_variant(const regsum_plan *plan);

/* ---- Sums ---------------------------------------------------------------------------------- */

/* gradient[j] = sum over k != j of q[k] grad G(x[j] - x[k]), and potential[j] likewise with G.
 *
 * Outputs are overwritten, and either may be NULL; a failed call leaves them as they were. Two
 * particles at one point exert no force and see G(0); with eps = 0 such a pair is skipped. The
 * accuracy holds for lengths from 1e-30 to 1e30 and weights from 1e-60 to 1e60. */
REGSUM_API regsum_status regsum_sum(regsum_plan *plan, size_t count, const double *x,
                                    const double *q, double *gradient, double *potential);

/* The same field at the points `at`, from every source. */
REGSUM_API regsum_status regsum_sum_at(regsum_plan *plan, size_t sources, const double *x,
                                       const double *q, size_t targets, const double *at,
                                       double *gradient, double *potential);

/* regsum_sum for weights that do not factor: weights[j * count + k] takes the place of q[k]. The
 * diagonal is ignored. The sum is at full accuracy whatever the tolerance. A plan with a box or
 * screening gives REGSUM_ERROR_COMBINATION. */
REGSUM_API regsum_status regsum_sum_weighted(regsum_plan *plan, size_t count, const double *x,
                                             const double *weights, double *gradient,
                                             double *potential);

/* `systems` independent self sums of `count` particles each: x and gradient are systems x count x
 * dim, q and potential systems x count. A system's bits do not depend on the others. */
REGSUM_API regsum_status regsum_sum_batch(regsum_plan *plan, size_t systems, size_t count,
                                          const double *x, const double *q, double *gradient,
                                          double *potential);

/* Several sets of weights on the same points, each summed to the accuracy of its own weights: q is
 * sets x sources, gradient sets x targets x dim, and potential sets x targets. With `at` NULL these
 * are self sums, and `targets` is ignored. */
REGSUM_API regsum_status regsum_sum_many(regsum_plan *plan, size_t sources, const double *x,
                                         size_t sets, const double *q, size_t targets,
                                         const double *at, double *gradient, double *potential);

/* The velocity that vortices induce at the points `at`, or with `at` NULL at each other. In 2D a
 * strength is a circulation, positive for anticlockwise; in 3D it is a vector a, and the velocity
 * is the sum of grad G cross a. The accuracy is the gradient's, with |strength| as the weight. */
REGSUM_API regsum_status regsum_vortex_velocity(regsum_plan *plan, size_t sources, const double *x,
                                                const double *strength, size_t targets,
                                                const double *at, double *velocity);

typedef enum {
    REGSUM_POTENTIAL = 0, /* systems x sets x targets */
    REGSUM_GRADIENT = 1,  /* systems x sets x targets x dim */
    REGSUM_HESSIAN = 2,   /* systems x sets x targets x dim x dim */
    REGSUM_VELOCITY = 3   /* systems x targets x dim; the sets are the strengths' components,
                           * so there is one in 2D and there are three in 3D */
} regsum_quantity;

typedef struct {
    regsum_quantity quantity;
    double *values; /* NULL leaves it out */
} regsum_output;

/* The general sum: any outputs in one pass, for `systems` independent systems of `sets` sets of
 * weights each. x is systems x sources x dim, q is systems x sets x sources, and `at` is systems x
 * targets x dim. With `at` NULL these are self sums, and `targets` and `target_eps` are ignored.
 *
 * `eps` and `target_eps` hold a width for each source and each target, or are NULL for the kernel's
 * own. A pair takes the kernel whose eps^2 is the mean of its two widths' squares.
 *
 * Screening goes with neither widths nor vortices, and gives REGSUM_ERROR_COMBINATION. */
REGSUM_API regsum_status regsum_evaluate(regsum_plan *plan, size_t systems, size_t sets,
                                         size_t sources, const double *x, const double *q,
                                         const double *eps, size_t targets, const double *at,
                                         const double *target_eps, size_t output_count,
                                         const regsum_output *outputs);

/* ---- Tuning -------------------------------------------------------------------------------- */

/* Validates and times the variants, and saves the winners in the machine's profile, which plans
 * created afterwards use: at $REGSUM_PROFILE, else in the XDG cache. Takes under 30 seconds if
 * `quick`, else under 5 minutes. `progress` may be NULL. */
REGSUM_API regsum_status regsum_tune(int quick, regsum_progress *progress, void *context);

/* Tunes the plan's kernel, box, screening and tolerance on these particles alone, in seconds,
 * merges the winner into the profile, and has this plan use it. With `at` NULL the problem is the
 * self sum. */
REGSUM_API regsum_status regsum_plan_tune(regsum_plan *plan, size_t sources, const double *x,
                                          const double *q, size_t targets, const double *at);

/* The loosest tolerance, of 0 and 1, 2 or 5 times a power of ten, at which the plan's gradient on
 * these particles has a relative 2-norm error of at most `rms`, 0 < rms < 1. It runs a few sums,
 * and compares each with one at full accuracy at a sample of the targets, with a margin for the
 * sampling. The plan is not changed. `eps`, `at` and `target_eps` are as in regsum_evaluate. */
REGSUM_API regsum_status regsum_tolerance_for_rms(const regsum_plan *plan, size_t sources,
                                                  const double *x, const double *q,
                                                  const double *eps, size_t targets,
                                                  const double *at, const double *target_eps,
                                                  double rms, double *tolerance);

/* ---- The kernel, and choosing eps ---------------------------------------------------------- */

/* G, dG/dr and the Laplacian of G at a radius. Any output may be NULL. */
REGSUM_API regsum_status regsum_kernel_at(regsum_kernel kernel, double radius, double *value,
                                          double *derivative, double *laplacian);

/* The global smoothing error: the integral of |grad G - the singular grad G| over a ball of this
 * radius. INFINITY is allowed. */
REGSUM_API regsum_status regsum_smoothing_error(regsum_kernel kernel, double radius, double *error);

/* The eps whose global smoothing error over a ball of this radius is `error`, which must be
 * positive and less than the radius. */
REGSUM_API regsum_status regsum_eps_for_smoothing_error(int dim, int order, double error,
                                                        double radius, double *eps);

/* The same three for the kernel screened by kappa, as regsum_plan_set_screening has it. The error
 * is measured from the singular screened gradient, and no eps reaches one of 1 / kappa in 1D,
 * pi / 2 kappa in 2D or 2 / kappa in 3D. */
REGSUM_API regsum_status regsum_screened_kernel_at(regsum_kernel kernel, double kappa,
                                                   double radius, double *value, double *derivative,
                                                   double *laplacian);
REGSUM_API regsum_status regsum_screened_smoothing_error(regsum_kernel kernel, double kappa,
                                                         double radius, double *error);
REGSUM_API regsum_status regsum_eps_for_screened_smoothing_error(int dim, int order, double kappa,
                                                                 double error, double radius,
                                                                 double *eps);

/* ---- Dynamics ------------------------------------------------------------------------------ */

/* Particles that move by m_j x_j'' = -coupling q_j sum_{k != j} q_k grad G(x_j - x_k), or
 * vortices that move with the velocity that they induce. G has the plan's box and screening.
 *
 * In a box positions stay unwrapped, and outside fields see them so. The energy includes each
 * particle's own images. A sheet or filament goes from each vortex to the nearest image of the
 * next, so it may close through the box. Angular momentum is not conserved about an axis that turns
 * it. */
typedef struct regsum_system regsum_system;

/* The coupling that makes q = m gravity with Newton's constant `newton`. */
REGSUM_API double regsum_gravity_coupling(int dim, double newton);

/* Copies the particles, and borrows the plan, which must outlive the system. NULL v is 0, NULL m is
 * 1 and NULL q is m. A particle with m = q = 0 is a tracer: it moves as if q/m were 1. */
REGSUM_API regsum_status regsum_system_create(regsum_system **system, regsum_plan *plan,
                                              size_t count, const double *x, const double *v,
                                              const double *m, const double *q, double coupling);

/* The same for vortices, at the cost of one sum; one of circulation 0 is a tracer. In 2D they are
 * blobs, and `filament` is ignored. In 3D they are the nodes of closed filaments, in order: a
 * filament's nodes are adjacent, and share its number and its circulation. NULL is one filament.
 *
 * The integrator is "gauss-legendre" (the default: symplectic, and iterated to rounding) or
 * "runge-kutta", both of order 4. The momenta are the linear and angular impulse. */
REGSUM_API regsum_status regsum_system_create_vortices(regsum_system **system, regsum_plan *plan,
                                                       size_t count, const double *x,
                                                       const double *circulation,
                                                       const int *filament);

/* NULL is allowed. */
REGSUM_API void regsum_system_destroy(regsum_system *system);

/* Copies a count x count matrix, whose entry (j, k) takes the place of q_j q_k. The diagonal is
 * ignored. Only a symmetric matrix conserves energy and momentum. A tracer's row is per unit mass,
 * and its column must be 0. */
REGSUM_API regsum_status regsum_system_set_weights(regsum_system *system, const double *weights);

/* Copies a width for each particle or vortex, as regsum_evaluate takes them; NULL goes back to the
 * kernel's own. Vortices find their velocities again. Widths go with neither screening nor a matrix
 * of weights, and give REGSUM_ERROR_COMBINATION. A failed call changes nothing. */
REGSUM_API regsum_status regsum_system_set_widths(regsum_system *system, const double *eps);

/* An outside field at `time`, which may lie a little outside the step under way. One output is
 * NULL, and the other arrives full of zeros: the acceleration (count x dim), or the potential for
 * unit mass (count), whose gradient is minus that. Return non-zero to fail the call that asked,
 * with REGSUM_ERROR_CALLBACK. It runs on the calling thread, and must not use the system. */
typedef int regsum_external(void *context, double time, size_t count, const double *x,
                            double *acceleration, double *potential);

/* Sets the system's one callback; NULL removes it. Every particle feels it, tracers too, and the
 * energies include the sum of m x the potential. Vortices give REGSUM_ERROR_VORTICES. */
REGSUM_API regsum_status regsum_system_set_external(regsum_system *system,
                                                    regsum_external *external, void *context);

/* Likewise adds a built-in field to any that the system has. r is the distance from the origin.
 *
 *     text                  potential                     parameters
 *     "harmonic:W[,W,W]"    sum over axes of W^2 x^2 / 2  one W >= 0, or one an axis
 *     "uniform:A,A,A"       -A . x                        one A an axis
 *     "logarithmic:V,R"     V^2 ln(R^2 + r^2) / 2         V >= 0, R >= 0
 *     "nfw:GM,R"            -GM ln(1 + r / R) / r         GM >= 0, R > 0 */
REGSUM_API regsum_status regsum_system_add_external(regsum_system *system, const char *field);

/* The names of the integrators for particles, for index 0, 1, ...; NULL past the last. */
REGSUM_API const char *regsum_integrator_name(size_t index);

/* "leapfrog" (order 2), "forest-ruth" (4, the default), "pefrl" (4, with a far smaller error),
 * "kahan-li-6" or "kahan-li-8". */
REGSUM_API regsum_status regsum_system_set_integrator(regsum_system *system, const char *name);

/* Takes `steps` steps of size dt, which may be negative. The bits do not depend on how the steps
 * are split among calls. On failure the system stays at the last whole step that succeeded. */
REGSUM_API regsum_status regsum_system_advance(regsum_system *system, double dt, size_t steps);

/* The whole steps taken since the system was created. */
REGSUM_API size_t regsum_system_steps(const regsum_system *system);

/* The system's time, which starts at 0 and gains dt with each whole step. */
REGSUM_API double regsum_system_time(const regsum_system *system);
REGSUM_API regsum_status regsum_system_set_time(regsum_system *system, double time);

/* Copies out the positions and velocities. Either may be NULL. */
REGSUM_API regsum_status regsum_system_state(const regsum_system *system, double *x, double *v);

/* Replaces the positions, the velocities or both; NULL keeps one. The time and steps stay. Vortices
 * take no v, and find theirs by one sum. A failed call changes nothing. */
REGSUM_API regsum_status regsum_system_set_state(regsum_system *system, const double *x,
                                                 const double *v);

/* The Hamiltonian of the kernel that is integrated. */
REGSUM_API regsum_status regsum_system_energy(regsum_system *system, double *energy);

/* The Hamiltonian of the singular kernel, which errors are measured against. Filaments have none,
 * and give REGSUM_ERROR_VORTICES. */
REGSUM_API regsum_status regsum_system_singular_energy(regsum_system *system, double *energy);

/* REGSUM_ERROR_BLOWN_UP if the energy has left `initial`, an earlier regsum_system_energy, by more
 * than 5% of the energies in play: the steps did not resolve the motion. Costs one sum. A
 * callback's field may do any work, so with one only an energy that is not finite fails. */
REGSUM_API regsum_status regsum_system_check_energy(regsum_system *system, double initial);

/* REGSUM_ERROR_GAP if two neighbours along a vortex sheet or filament have been more than eps
 * apart, at the start or after any step; *time, unless NULL, is then when that first was. The curve
 * is not resolved from there on, however well the energy holds. A sheet is 8 or more consecutive
 * blobs that start out along a smooth curve, some of them within eps of the next. */
REGSUM_API regsum_status regsum_system_check_gaps(const regsum_system *system, double *time);

/* The sums of m v and of m x cross v, with 0 for the coordinates past dim. Either may be NULL. */
REGSUM_API regsum_status regsum_system_momenta(const regsum_system *system, double momentum[3],
                                               double angular_momentum[3]);

/* The eps at which |H_eps - H| / |H| is `error` for the system's present state and its plan's
 * order, H being the singular Hamiltonian. Charges of both signs can give several; the search
 * starts below the particles' spacing and returns the first that it meets. A system with
 * widths of its own gives REGSUM_ERROR_OWN_WIDTHS. */
REGSUM_API regsum_status regsum_eps_for_modelling_error(regsum_system *system, double error,
                                                        double *eps);

/* ---- Advice -------------------------------------------------------------------------------- */

/* The kernel, integrator and steps that reach a Hamiltonian error soonest on this machine. */
typedef struct regsum_advice regsum_advice;

typedef enum {
    REGSUM_ADVICE_BEST = 0,   /* of any order */
    REGSUM_ADVICE_ORDER_0 = 1 /* the best with Plummer softening, to compare */
} regsum_advice_choice;

/* Searches by pilot runs, for at most about `budget` seconds, for the cheapest way to advance the
 * system by `time` and end with |H_eps - H| / |H| <= `error`, H being its singular Hamiltonian now.
 * It keeps every setting of the system's plan but the order and eps, and changes neither. A system
 * with widths of its own gives REGSUM_ERROR_OWN_WIDTHS.
 * The pilots feel its outside fields: one that depends on time gives REGSUM_ERROR_ENERGY.
 * `progress` may be NULL. On failure *advice is NULL. */
REGSUM_API regsum_status regsum_advise(regsum_advice **advice, const regsum_system *system,
                                       double time, double error, double budget,
                                       regsum_progress *progress, void *context);

/* NULL is allowed. */
REGSUM_API void regsum_advice_destroy(regsum_advice *advice);

/* What to run: `steps` steps of time / steps. The integrator's name is never freed. Any output may
 * be NULL. REGSUM_ERROR_ACCURACY means that no run met the error: the outputs are then those of the
 * most accurate. REGSUM_ERROR_BUDGET means that there was no time left for order 0. */
REGSUM_API regsum_status regsum_advice_settings(const regsum_advice *advice,
                                                regsum_advice_choice choice, regsum_kernel *kernel,
                                                const char **integrator, size_t *steps);

/* That run's predicted seconds and error, and the share of the time (0 to 1) that its pilot
 * covered: a close pass after that can defeat it. The status is that of regsum_advice_settings. */
REGSUM_API regsum_status regsum_advice_forecast(const regsum_advice *advice,
                                                regsum_advice_choice choice, double *seconds,
                                                double *error, double *coverage);

#ifdef __cplusplus
}
#endif

#endif
