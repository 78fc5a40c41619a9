#include "tune/draw.h"

static double log_uniform(uint64_t *random, double least, double most) {
    return least * pow(most / least, rs_random_unit(random));
}

/* The three cycles have no common factor, so every combination comes up. */
rs_drawn rs_draw(int dim, double size, size_t index, uint64_t *random) {
    static const double tolerances[] = {0, 1e-6, 0, 1e-3, 0, 1e-10, 2e-5};
    static const rs_cloud_kind kinds[] = {RS_CLOUD_UNIFORM, RS_CLOUD_UNIFORM, RS_CLOUD_PLUMMER,
                                          RS_CLOUD_UNIFORM, RS_CLOUD_CLUSTERED};
    enum { SELF, SEPARATE, SELF_TOO, LOPSIDED, SHAPES };
    const size_t shape = index % SHAPES;
    rs_problem problem = {.tolerance = tolerances[index % 7],
                          .self = shape == SELF || shape == SELF_TOO,
                          .extent = 2};
    problem.physics.kernel.dim = dim;
    problem.physics.kernel.order = (int)log_uniform(random, 1, 22) - 1;
    problem.physics.kernel.eps = rs_random_unit(random) < 0.1 ? 0 : log_uniform(random, 1e-3, 0.3);

    /* A lopsided sum keeps the size's pairs, unless its long side would be too long to hold. */
    const double few = shape == LOPSIDED   ? log_uniform(random, 1, fmin(size, RS_BLOCK))
                       : shape == SEPARATE ? size / log_uniform(random, 1, 3)
                                           : size;
    const size_t sides[2] = {
        (size_t)ceil(few),
        (size_t)ceil(problem.self ? few : fmin(size * size / few, fmax(4e5, size)))};
    const bool few_targets = rs_random_unit(random) < 0.5;
    problem.sources = sides[few_targets];
    problem.targets = sides[!few_targets];
    return (rs_drawn){.problem = problem, .kind = kinds[index % 5]};
}

regsum_status rs_drawn_open(rs_drawn *drawn, rs_tuner *tuner, uint64_t seed) {
    const rs_problem *problem = &drawn->problem;
    regsum_status status = rs_cloud_create(&drawn->sources, drawn->kind,
                                           problem->physics.kernel.dim, problem->sources, seed);
    if (status == REGSUM_OK && !problem->self)
        status = rs_cloud_create(&drawn->targets, drawn->kind, problem->physics.kernel.dim,
                                 problem->targets, seed + 1);
    const rs_request request =
        rs_cloud_request(&drawn->sources, problem->self ? NULL : &drawn->targets);
    return status == REGSUM_OK ? rs_track_open(&drawn->track, tuner, problem->physics.kernel,
                                               problem->tolerance, &request)
                               : status;
}

void rs_drawn_close(rs_drawn *drawn) {
    rs_track_close(&drawn->track);
    rs_cloud_destroy(&drawn->sources);
    rs_cloud_destroy(&drawn->targets);
}
