#include "bench/checks/brute_force.h"

#include <math.h>
#include <omp.h>

#include "dynamics/pin.h"

static const int orders[] = {10, 14, 20, 28, 40, 64, 6, 4, 3, 2, 1, 0};
static const double modelling_shares[] = {0.5, 0.1, 0.9};
enum { RUNGS_AN_OCTAVE = 8, TIMINGS = 5 };

/* No run with fewer steps is tried below one that misses by this factor. */
static const double hopeless = 1000;

typedef struct {
    regsum_plan *plan;
    regsum_system *system;
} model;

static regsum_status open_model(const brute_problem *problem, const rs_run *run, model *m) {
    *m = (model){0};
    regsum_status status = regsum_plan_create(&m->plan, run->kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(m->plan, problem->threads);
    if (status == REGSUM_OK)
        status = run_model_create_system(&problem->start, problem->start.record.count, m->plan,
                                         &m->system);
    if (status == REGSUM_OK)
        status = regsum_system_set_integrator(m->system, run->integrator);
    return status == REGSUM_OK ? rs_system_pin_variant(m->system) : status;
}

static regsum_status close_model(model *m, regsum_status status) {
    regsum_system_destroy(m->system);
    regsum_plan_destroy(m->plan);
    return status;
}

regsum_status brute_run(const brute_problem *problem, rs_run *run) {
    double initial = 1, final = INFINITY;
    model m;
    regsum_status status = open_model(problem, run, &m);
    if (status == REGSUM_OK)
        status = regsum_system_singular_energy(m.system, &initial);
    if (status == REGSUM_OK)
        status = regsum_system_advance(m.system, problem->time / (double)run->steps, run->steps);
    if (status == REGSUM_OK)
        status = regsum_system_energy(m.system, &final);
    run->error = fabs((final - initial) / initial);
    return close_model(&m, status == REGSUM_ERROR_DIVERGED ? REGSUM_OK : status);
}

regsum_status brute_price(const brute_problem *problem, rs_run *run) {
    model m;
    regsum_status status = open_model(problem, run, &m);
    const size_t steps = 1 + 1000 / problem->start.record.count;
    double step_seconds = INFINITY;
    if (status == REGSUM_OK && problem->price)
        step_seconds = m.system->splitting.stages * problem->price(run->kernel);
    for (int timing = 0; status == REGSUM_OK && !problem->price && timing < TIMINGS; timing++) {
        const double before = omp_get_wtime();
        status = regsum_system_advance(m.system, 1e-6 * problem->time, steps);
        step_seconds = fmin(step_seconds, (omp_get_wtime() - before) / (double)steps);
    }
    run->seconds = step_seconds * (double)run->steps;
    return close_model(&m, status);
}

static size_t steps_on(int rung) {
    return (size_t)rung + (size_t)exp2((double)rung / RUNGS_AN_OCTAVE);
}

/* Goes down from the highest rung that would be a gain. A miss also rules out the rungs that it is
 * a witness for, so those are skipped. */
static regsum_status scan_steps(const brute_problem *problem, rs_run run, rs_run *best) {
    run.steps = 1;
    regsum_status status = brute_price(problem, &run);
    const double step_seconds = run.seconds;
    const int witnesses = (int)problem->witnesses;
    int rung = -1;
    while (step_seconds * (double)steps_on(rung + 1) < best->seconds)
        rung++;
    for (int known = rung + witnesses + 1; status == REGSUM_OK && rung >= 0;) {
        int probe = rung; /* the rungs from `known` up to its last witness have passed */
        for (; status == REGSUM_OK && probe < known; probe++) {
            run.steps = steps_on(probe);
            status = brute_run(problem, &run);
            if (!(run.error <= problem->error))
                break;
        }
        if (probe == known) {
            *best = run;
            best->steps = steps_on(rung);
            best->seconds = step_seconds * (double)best->steps;
            known = rung--;
        } else if (run.error < hopeless * problem->error) {
            rung = probe - witnesses - 1;
            known = probe;
        } else {
            break;
        }
    }
    return status;
}

static regsum_status scan_integrators(const brute_problem *problem, int order, double share,
                                      rs_run *best) {
    rs_run run = {.kernel = {best->kernel.dim, order, 0}, .integrator = best->integrator};
    model m;
    regsum_status status = open_model(problem, &run, &m);
    if (status == REGSUM_OK)
        status = regsum_eps_for_modelling_error(m.system, share * problem->error, &run.kernel.eps);
    close_model(&m, status);
    for (size_t i = 0; status == REGSUM_OK && regsum_integrator_name(i); i++) {
        run.integrator = regsum_integrator_name(i);
        status = scan_steps(problem, run, best);
    }
    return status;
}

regsum_status brute_search(const brute_problem *problem, rs_run *best) {
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; i < sizeof modelling_shares / sizeof *modelling_shares; i++)
        for (size_t j = 0; status == REGSUM_OK && j < sizeof orders / sizeof *orders; j++)
            status = scan_integrators(problem, orders[j], modelling_shares[i], best);
    return status;
}
