/* The constants are fits to the shapes that translations.c finds, and to timings. They are the same
 * on every machine, since the bits depend on the layout. */
#include "methods/tree/layout.h"

#include "methods/tree/near.h"
#include "methods/tree/translations.h"

static double digits_of(const rs_problem *problem) {
    return -log10(rs_far_tolerance(problem->tolerance));
}

static double coefficients(const rs_problem *problem) {
    return pow(4 + 1.42 * digits_of(problem), problem->physics.kernel.dim);
}

/* A cell's, with what its short loops lose, in the multiplies of a pair loop. */
static double translation_multiplies(const rs_problem *problem) {
    const double digits = digits_of(problem);
    const int dim = problem->physics.kernel.dim;
    return dim == 1   ? 6000 + 12 * pow(4 + 1.42 * digits, 2)
           : dim == 2 ? 9000 + 1.5 * pow(5 + 6.5 * digits, 3)
                      : 3 * pow(9 + 4.3 * digits, 4);
}

/* Between cells that touch, which are this many of the cloud's widths wide. */
static rs_pair_mix near_pairs(const rs_problem *problem, double side) {
    const double touching = rs_share_within(problem, side, 0);
    const double series =
        fmin(rs_share_within(problem, side / 2, rs_problem_far_radius(problem)) / touching, 1);
    /* Float needs a gap from the rows' tile, which is a smaller part of a leaf in 3D. With slack it
     * needs next to none. */
    const double slack = rs_near_float_slack(problem->tolerance, problem->physics.kernel.order);
    const double gap = rs_problem_float_gap(problem);
    const double too_near =
        rs_share_within(problem, side * (problem->physics.kernel.dim == 3 ? 0.25 : 0.55), gap) /
        touching;
    const double in_double = problem->tolerance < RS_FLOAT_TOLERANCE ? 1
                             : slack > 1                             ? 0.1
                                                                     : fmin(too_near, 1);
    const double double_series = fmin(series, in_double);
    return (rs_pair_mix){rs_problem_pairs(problem) * touching,
                         in_double,
                         double_series,
                         series - double_series,
                         0.3,
                         problem->self};
}

/* The pairs that take as long as a family's expansions. */
static double family_work(const rs_problem *problem) {
    const int dim = problem->physics.kernel.dim;
    const double usual_leaf = dim == 3 ? 12 * digits_of(problem) : 48;
    const rs_pair_mix mix =
        near_pairs(problem, pow(usual_leaf / rs_problem_size(problem), 1.0 / dim));
    const double series =
        (mix.double_series + mix.float_series / 2) * (3 + rs_problem_order(problem));
    const double sets = 1 + problem->more_sets;
    const double pair_multiplies =
        ((dim == 3 ? 14 : 8) + 4 * (sets - 1)) * (1 + mix.in_double) / 2 + series;
    return (1 << dim) * translation_multiplies(problem) * sets / pair_multiplies;
}

/* The particles in the best leaf. One of s has 3^d s^2 / 2 pairs, and 1 / (2^d - 1) of a family. */
static double best_leaf(int dim, double work) {
    return sqrt(2 * work / (pow(3, dim) * ((1 << dim) - 1)));
}

static double leaves_for(const rs_problem *problem, double work) {
    return sqrt(2 * rs_problem_pairs(problem)) / best_leaf(problem->physics.kernel.dim, work);
}

/* Along an axis of an even cloud. */
static double families_across(const rs_problem *problem, double work) {
    return fmax(1, round(pow(leaves_for(problem, work), 1.0 / problem->physics.kernel.dim) / 2));
}

/* What a split must save. An uneven cloud's families are cheaper in 3D, where many lack most of
 * their neighbours. */
static double split_work(int dim, double work) {
    return dim == 3 ? 0.6 * work : work;
}

/* The root is widened, by less than twice, so that halving it gives an even cloud the best leaves.
 * Its width has few digits, so that a cloud which drifts keeps its translations. */
rs_tree_layout rs_tree_layout_for(const rs_task *task, double sources, double targets) {
    rs_problem problem = task->problem;
    problem.sources = (size_t)sources;
    problem.targets = (size_t)targets;
    problem.clumping = 0;
    const double work = family_work(&problem), families = families_across(&problem, work);
    const double half_width = problem.extent * task->rules.length_scale / 2 * (1 + 0x1p-40);
    int exponent = 0;
    const double fraction = frexp(half_width * exp2(ceil(log2(families))) / families, &exponent);
    return (rs_tree_layout){ldexp(floor(128 * fraction) + 1, exponent - 7),
                            split_work(problem.physics.kernel.dim, work), RS_TREE_LEVELS};
}

/* The families that have expansions, and the share of all pairs that is left to the near field. */
typedef struct {
    double families, near_share;
} tree_size;

static tree_size size_of(const rs_problem *problem, double work) {
    const int dim = problem->physics.kernel.dim;
    if (problem->clumping == 0) {
        const double across = families_across(problem, work), cells = 2 * across;
        return (tree_size){
            across > 1 ? pow(across, dim) + (pow(across, dim) - exp2(dim)) / (exp2(dim) - 1) : 0,
            pow((3 * cells - 2) / (cells * cells), dim)};
    }
    /* Leaves of every size. A dense core has many beside much finer ones, and ragged tiles. */
    const double leaves = leaves_for(problem, split_work(dim, work)), around = pow(3, dim);
    const double core = fmin(problem->clumping, 8), excess = 1 + 0.11 * (dim - 1) * core;
    const double families_each = dim == 1 ? 1.15 : (dim == 2 ? 0.5 : 0.16) * (1 + 0.1 * core);
    return (tree_size){fmax(leaves - around / 2, 0) * families_each,
                       fmin(excess * around / (leaves + around), 1)};
}

void rs_tree_count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                        rs_work *work) {
    (void)isa;
    const int dim = problem->physics.kernel.dim;
    const double each = family_work(problem), leaves = fmax(leaves_for(problem, each), exp2(dim));
    const tree_size size = size_of(problem, each);
    const double particles = rs_problem_particles(problem), sets = 1 + problem->more_sets;
    const double families = size.families,
                 levels = log2(leaves) / dim + (families > 0) * problem->clumping / 2.0;
    rs_pair_mix mix = near_pairs(problem, pow(leaves, -1.0 / dim));
    mix.count = rs_problem_pairs(problem) * size.near_share + 12 * particles;
    rs_work_add_pairs(work, problem, radial, mix);
    work->of[RS_WORK_CALL] += families > 0 ? levels : 0;
    work->of[RS_WORK_PARTICLE] = particles;
    work->serial_passes = rs_team_for_pass(2, problem->sources) == 1;
    work->of[RS_WORK_SORT] = particles * levels;
    work->of[RS_WORK_TILE_PAIR] = mix.count / (RS_TILE * RS_TILE) + leaves * pow(3, dim) / 2;
    work->of[RS_WORK_COEFFICIENT] =
        fmin(families / 4, 1) * sets * particles * coefficients(problem);
    /* In 2D each is timed to take longer as the digits rise. */
    const double slower = dim == 2 ? 0.6 + digits_of(problem) / 20 : 1;
    work->of[RS_WORK_TRANSLATION] =
        sets * families * exp2(dim) * translation_multiplies(problem) * slower;
    work->of[RS_WORK_TEAM] =
        rs_team_starts(particles * levels / 2) + 2 + (families > 0) * (4 + 2 * levels);
    work->jobs = 1 + particles / 256;
}
