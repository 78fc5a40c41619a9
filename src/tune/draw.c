#include "tune/draw.h"

#include <stdlib.h>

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

rs_drawn rs_draw_other_kind(int dim, double size, size_t index, uint64_t *random) {
    enum { SCREENING, BOX, WIDTHS, HESSIAN, KINDS };
    /* An even index is a self sum. */
    rs_drawn drawn = rs_draw(dim, size, 2 * index, random);
    rs_problem *problem = &drawn.problem;
    switch (index % KINDS) {
    case SCREENING:
        problem->physics.screening = log_uniform(random, 0.1, 30);
        break;
    case BOX:
        drawn.kind = RS_CLOUD_UNIFORM;
        for (int axis = 0; axis < dim; axis++)
            problem->physics.box[axis] = axis == 0 || rs_random_unit(random) < 0.8 ? 2 : 0;
        break;
    case WIDTHS:
        problem->physics.kernel.eps = log_uniform(random, 1e-3, 0.1);
        drawn.widths = rs_random_unit(random) < 0.5 ? RS_THREE_WIDTHS : RS_SPACING_WIDTHS;
        rs_problem_add_widths(problem, drawn.widths);
        break;
    default:
        problem->hessian = true;
    }
    return drawn;
}

static regsum_status create_side(const rs_drawn *drawn, size_t count, uint64_t seed,
                                 rs_cloud *cloud, double **eps) {
    const rs_physics *physics = &drawn->problem.physics;
    const regsum_status status =
        rs_cloud_create(cloud, drawn->kind, physics->kernel.dim, count, seed);
    if (status != REGSUM_OK)
        return status;
    rs_cloud_stretch(cloud, physics->kernel.dim, physics->box);
    return rs_cloud_widths(cloud, physics->kernel.dim, drawn->widths, physics->kernel.eps, eps);
}

regsum_status rs_drawn_create(rs_drawn *drawn, uint64_t seed) {
    const rs_problem *problem = &drawn->problem;
    regsum_status status = create_side(drawn, problem->sources, seed, &drawn->sources, &drawn->eps);
    if (status == REGSUM_OK && !problem->self)
        status =
            create_side(drawn, problem->targets, seed + 1, &drawn->targets, &drawn->target_eps);
    drawn->request = rs_cloud_request(&drawn->sources, problem->self ? NULL : &drawn->targets);
    drawn->request.eps = drawn->eps;
    drawn->request.target_eps = drawn->target_eps;
    return status;
}

regsum_status rs_drawn_open(rs_drawn *drawn, rs_tuner *tuner, uint64_t seed) {
    const regsum_status status = rs_drawn_create(drawn, seed);
    return status == REGSUM_OK
               ? rs_track_open(&drawn->track, tuner, &drawn->problem, &drawn->request)
               : status;
}

void rs_drawn_close(rs_drawn *drawn) {
    rs_track_close(&drawn->track);
    rs_cloud_destroy(&drawn->sources);
    rs_cloud_destroy(&drawn->targets);
    free(drawn->eps);
    free(drawn->target_eps);
}
