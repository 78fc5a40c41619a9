/* A system, as the rest of the library and the programs see it. */
#ifndef REGSUM_DYNAMICS_SYSTEM_H
#define REGSUM_DYNAMICS_SYSTEM_H

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "dynamics/built_in_fields.h"
#include "dynamics/splitting.h"
#include "dynamics/tableau.h"
#include "plan/plan.h"

/* How a system that holds one rank's share of the particles reaches the others. Every rank makes
 * the same calls in the same order, a rank with no particles too. */
typedef struct {
    void *context;
    /* rs_plan_run over the particles of all ranks, at this rank's. The plan is not always the
     * system's own: the singular energy takes one with eps = 0. All ranks return one status. */
    regsum_status (*sum)(void *context, regsum_plan *plan, const rs_request *request);
    /* Replaces each value by its sum over the ranks, with the same bits on each. */
    void (*total)(void *context, double *values, size_t count);
    /* rs_plan_describe, for the whole of such a sum. */
    regsum_status (*describe)(void *context, const regsum_plan *plan, const rs_request *request,
                              rs_problem *problem);
} rs_ranks;

/* x, v and the two arrays of what rounding has dropped from them. */
#define RS_STATE_ARRAYS 4

/* Outside fields, which add up. */
typedef struct {
    rs_built_in_field *built_in;
    size_t built_in_count;
    regsum_external *callback; /* or NULL */
    void *context;
} rs_external;

typedef struct rs_vortices rs_vortices;

struct regsum_system {
    regsum_plan *plan;
    const rs_ranks *ranks;     /* NULL if every particle is here; not for use with `weights` */
    rs_vortices *vortices;     /* NULL for particles */
    rs_splitting splitting;    /* the integrator of particles */
    const rs_tableau *tableau; /* and of vortices */
    /* May be NULL. Once it is true, no more sums start; with ranks that is for theirs to see to. */
    const atomic_bool *stop;
    rs_external external;
    double coupling;
    double time, time_lost;
    int dim;
    size_t count;
    size_t length; /* count x dim */
    size_t steps;  /* whole steps taken */

    /* All that a step changes: one block of RS_STATE_ARRAYS x length, which starts at x. */
    double *x, *v, *x_lost, *v_lost;
    double *before; /* that block, as the step under way found it */

    double *m, *q;
    double *widths;         /* of each particle; NULL if all have the kernel's eps */
    double *weights;        /* count x count, or NULL */
    double *response;       /* acceleration / gradient, for each component */
    double *field;          /* the last gradient or potential */
    double *external_field; /* the last outside acceleration or potential */

    /* If some particles have no charge, the sums leave them out of the sources. */
    size_t sources;
    size_t *by_charge; /* the sources' indices and then the others'; NULL if there are no others */
    double *sorted_x, *sorted_q, *sorted_widths, *sorted_field;
};

static inline void rs_system_save_state(regsum_system *system) {
    memcpy(system->before, system->x, RS_STATE_ARRAYS * system->length * sizeof *system->x);
}

static inline void rs_system_restore_state(regsum_system *system) {
    memcpy(system->x, system->before, RS_STATE_ARRAYS * system->length * sizeof *system->x);
}

typedef enum { RS_FIELD_GRADIENT, RS_FIELD_POTENTIAL } rs_field_kind;

/* What sets the kernel of each pair: a plan, and a width for each particle or NULL. */
typedef struct {
    regsum_plan *plan;
    const double *widths;
} rs_interaction;

static inline rs_interaction rs_system_interaction(const regsum_system *system) {
    return (rs_interaction){system->plan, system->widths};
}

/* The sum at every particle. q must be 0 wherever the system's own is. */
regsum_status rs_system_sum(regsum_system *system, rs_interaction interaction, rs_field_kind kind,
                            const double *q, double *field);

/* REGSUM_ERROR_COMBINATION unless the system's plan may have such widths and a weight matrix. */
regsum_status rs_system_check_combination(const regsum_system *system, bool widths, bool weights);

/* Whether its sums leave the uncharged particles out of the sources. */
static inline bool rs_system_splits_sums(const regsum_system *system) {
    return system->by_charge && !system->weights && !system->ranks;
}

static inline bool rs_system_is_stopped(const regsum_system *system) {
    return system->stop && *system->stop;
}

/* The larger of the sums that find the gradients of these `sets` of weights. For every rank. */
regsum_status rs_system_describe(regsum_system *system, size_t sets, const double *q,
                                 rs_problem *problem);

/* The energy of the pairs under the kernel of the plan's order and this one eps. */
regsum_status rs_system_potential_energy(regsum_system *system, double eps, double *energy);

typedef struct {
    double kinetic, pairs, external;
} rs_energy;

static inline double rs_energy_potential(rs_energy energy) {
    return energy.pairs + energy.external;
}

static inline double rs_energy_total(rs_energy energy) {
    return energy.kinetic + rs_energy_potential(energy);
}

/* The scale of the total's errors, which does not vanish where the parts cancel. */
static inline double rs_energy_magnitude(rs_energy energy) {
    return energy.kinetic + fabs(energy.pairs) + fabs(energy.external);
}

typedef enum { RS_OWN_KERNEL, RS_SINGULAR_KERNEL } rs_which_kernel;

regsum_status rs_system_energy(regsum_system *system, rs_which_kernel kernel, rs_energy *energy);

/* False for weights that are not symmetric to rounding. */
bool rs_system_has_symmetric_weights(const regsum_system *system);

/* regsum_eps_for_modelling_error, to this relative precision. */
regsum_status rs_eps_for_modelling_error(regsum_system *system, double error, double precision,
                                         double *eps);

/* The rule of regsum_system_check_energy, for present energies that are known. */
bool rs_system_has_blown_up(const regsum_system *system, double initial, rs_energy energy);

/* False for NaN too. */
static inline bool rs_all_within(const double *values, size_t count, double limit) {
    bool within = true;
    for (size_t i = 0; i < count; i++)
        within &= fabs(values[i]) <= limit;
    return within;
}

/* Kahan's sum: what rounding dropped last time goes in with this increment. The error is then an
 * ulp of each increment, not of the sum, for half the work of the two-sum. */
static inline void rs_accumulate(double *sum, double *lost, double increment) {
    const double term = increment + *lost, total = *sum + term;
    *lost = (*sum - total) + term;
    *sum = total;
}

/* Hands out the next `length` doubles of a block. */
static inline double *rs_carve_doubles(double **rest, size_t length) {
    double *part = *rest;
    *rest += length;
    return part;
}

/* Sums each value over the ranks, if there are any. */
static inline void rs_ranks_total(const rs_ranks *ranks, double *values, size_t count) {
    if (ranks)
        ranks->total(ranks->context, values, count);
}

#endif
