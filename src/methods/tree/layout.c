#include "methods/tree/layout.h"

#include "methods/tree/accuracy.h"
#include "methods/tree/channels.h"
#include "methods/tree/estimates.h"
#include "methods/tree/periodic_layout.h"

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

/* What a split must save. In 3D it is less than a family's work, and more so in an uneven cloud,
 * where a leaf beside a finer cell saves all of their pairs and is charged with half. Near full
 * accuracy its time hardly depends on this, and its memory does. */
static double split_work(const rs_problem *problem, double work) {
    const double share = !problem->clumping ? 0.6 : problem->tolerance > 1e-10 ? 0.4 : 0.8;
    return problem->physics.kernel.dim < 3 ? work : share * work;
}

static rs_problem evened(const rs_problem *problem) {
    rs_problem even = *problem;
    even.clumping = 0;
    return even;
}

/* On the level of an even cloud's leaves, in free space. */
static double leaf_work_factor(const rs_problem *problem, double work) {
    double factor = 1;
    for (int round = 0; round < 3; round++) {
        const double across =
            pow(leaves_for(problem, work * factor), 1.0 / problem->physics.kernel.dim);
        factor =
            rs_level_work_factor(problem, rs_problem_core_width(problem) / across, (double[3]){0});
    }
    return factor;
}

/* The root's width is rounded up to one of this many in each octave, so that a cloud of another
 * size finds its translations in the cache. Finer steps fit the cloud better, and suit a sum that
 * takes much longer than its set-up. */
static double steps_per_octave(const rs_problem *problem, double families) {
    const double setups =
        families * rs_translation_multiplies(problem) / rs_setup_multiplies(problem);
    const double least = problem->physics.kernel.dim == 1 ? 1 : 4;
    return fmin(fmax(exp2(floor(log2(8 * setups))), least), 64);
}

/* The root is widened, by less than twice, so that halving it gives an even cloud the best leaves.
 */
static rs_tree_layout free_layout(const rs_problem *given, double length_scale) {
    const rs_problem problem = evened(given);
    const int dim = problem.physics.kernel.dim;
    const double work = rs_family_work(&problem);
    const double families = families_across(&problem, work * leaf_work_factor(&problem, work));
    const double half_width = problem.extent * length_scale / 2 * (1 + 0x1p-40);
    const double steps = 2 * steps_per_octave(&problem, pow(families, dim));
    int exponent = 0;
    const double fraction = frexp(half_width * exp2(ceil(log2(families))) / families, &exponent);
    const bool has_few_pairs = rs_problem_shorter_side(&problem) <= RS_TILE; /* for each particle */
    return (rs_tree_layout){ldexp((floor(steps * fraction) + 1) / steps, exponent),
                            split_work(given, work), .levels = has_few_pairs ? 1 : RS_TREE_LEVELS};
}

/* An even cloud's leaves should all be on the level that was chosen for them. So a split must save
 * between what theirs would and what their parents' did. */
static rs_tree_layout periodic_layout(const rs_problem *given, double length_scale) {
    const rs_problem problem = evened(given);
    const int dim = problem.physics.kernel.dim;
    const double work = rs_family_work(&problem);
    const rs_periodic_layout box = rs_periodic_layout_for(&problem, work);
    const double width = ldexp(box.root_width, -(int)box.levels);
    const double between = exp2(dim) * box.near_pairs / box.leaves /
                           rs_level_work_factor(&problem, width, (double[3]){0});
    return (rs_tree_layout){box.root_width * length_scale,
                            given->clumping ? split_work(given, work)
                                            : fmin(fmax(between, work / 4), 2 * work),
                            RS_TREE_LEVELS,
                            {box.cells[0], box.cells[1], box.cells[2]}};
}

rs_tree_layout rs_tree_layout_for(const rs_task *task, double sources, double targets) {
    rs_problem problem = task->problem;
    problem.sources = (size_t)sources;
    problem.targets = (size_t)targets;
    return (rs_periodic_axes(problem.physics.box) ? periodic_layout : free_layout)(
        &problem, task->rules.length_scale);
}

/* The families that have expansions, counted as a plain level's, and the near field's pairs. */
typedef struct {
    double leaves, families, near_pairs;
} tree_size;

static tree_size even_size(const rs_problem *problem, double work) {
    const int dim = problem->physics.kernel.dim;
    const double across = families_across(problem, work), cells = 2 * across;
    return (tree_size){
        fmax(leaves_for(problem, work), exp2(dim)),
        across > 1 ? pow(across, dim) + (pow(across, dim) - exp2(dim)) / (exp2(dim) - 1) : 0,
        rs_problem_pairs(problem) * pow((3 * cells - 2) / (cells * cells), dim)};
}

/* A cusp has levels beyond those of a star cluster, about three for each step of its clumping. At
 * the most that the survey can find, the cloud is a core with outliers, and they are summed apart.
 */
static double cusp_levels(const rs_problem *problem) {
    enum { CLUSTER = 8, WITH_OUTLIERS = 28 };
    return problem->clumping < WITH_OUTLIERS ? 3 * fmax(problem->clumping - CLUSTER, 0) : 0;
}

/* Leaves of every size. A dense core has many beside much finer ones, and ragged tiles. */
static tree_size clumped_size(const rs_problem *problem, double work) {
    const int dim = problem->physics.kernel.dim;
    const double leaves = leaves_for(problem, split_work(problem, work)), around = pow(3, dim);
    const double core = fmin(problem->clumping, 8), excess = 1 + 0.11 * (dim - 1) * core;
    const double families_each = dim == 1 ? 1.15 : (dim == 2 ? 0.5 : 0.16) * (1 + 0.1 * core);
    /* A cusp's leaves are so small that gathering them can cost more than the direct sum. */
    const double in_cusp = cusp_levels(problem) * around / 2;
    return (tree_size){fmax(leaves_for(problem, work), exp2(dim)),
                       fmax(leaves - around / 2, 0) * families_each + in_cusp,
                       rs_problem_pairs(problem) * fmin(excess * around / (leaves + around), 1) +
                           in_cusp * rs_family_work(problem) / 6};
}

/* Particles too wide for the far field stay in large cells. Only the narrowest is
 * counted, since the others may lie where cells are large anyway. */
static double least_near_pairs(const rs_problem *problem) {
    if (problem->width_classes <= RS_MOST_WIDTH_CLASSES)
        return 0;
    rs_problem narrowest = *problem;
    narrowest.widest = problem->narrowest;
    const double gap = fmin(rs_channels_least_gap(problem), rs_problem_far_radius(&narrowest));
    return rs_problem_pairs(problem) *
           rs_share_within(problem, 1.4 * gap / rs_problem_core_width(problem), 0);
}

static tree_size size_of(const rs_problem *problem) {
    const double work = rs_family_work(problem), factor = leaf_work_factor(problem, work);
    tree_size size = (problem->clumping ? clumped_size : even_size)(problem, work * factor);
    size.families *= factor;
    if (rs_periodic_axes(problem->physics.box)) {
        const rs_periodic_layout box = rs_periodic_layout_for(problem, work);
        size = (tree_size){box.leaves, fmax(box.families, problem->clumping ? size.families : 0),
                           fmax(box.near_pairs, problem->clumping ? size.near_pairs : 0)};
    }
    size.near_pairs = fmax(size.near_pairs, least_near_pairs(problem));
    return size;
}

void rs_tree_count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                        rs_work *work) {
    (void)isa;
    const int dim = problem->physics.kernel.dim;
    const tree_size size = size_of(problem);
    const double particles = rs_problem_particles(problem), sets = 1 + problem->more_sets;
    const double families = size.families, leaves = size.leaves,
                 levels = fmax(log2(leaves) / dim, 1) + (families > 0) * problem->clumping / 2.0;
    rs_pair_mix mix = rs_near_pairs(problem, pow(leaves, -1.0 / dim));
    mix.count = size.near_pairs + 12 * particles;
    rs_work_add_pairs(work, problem, radial, mix);
    work->of[RS_WORK_CALL] += families > 0 ? levels : 0;
    work->of[RS_WORK_PARTICLE] = particles;
    work->serial_passes = rs_team_for_pass(2, problem->sources) == 1;
    work->of[RS_WORK_SORT] = particles * levels;
    work->of[RS_WORK_TILE_PAIR] = mix.count / (RS_TILE * RS_TILE) + leaves * pow(3, dim) / 2;
    work->of[RS_WORK_COEFFICIENT] =
        fmin(families / 4, 1) * sets * particles * rs_expansion_coefficients(problem);
    /* In 2D each is timed to take longer as the digits rise. */
    const double slower = dim == 2 ? 0.6 - log10(rs_far_tolerance(problem->tolerance)) / 20 : 1;
    work->of[RS_WORK_TRANSLATION] = sets * families * rs_translation_multiplies(problem) * slower;
    work->of[RS_WORK_TEAM] =
        rs_team_starts(particles * levels / 2) + 2 + (families > 0) * (2 + 5 * levels);
    work->jobs = 1 + particles / 256;
}
