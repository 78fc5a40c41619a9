#include "methods/tree/outliers.h"

#include "methods/tree/stages.h"

/* A core has at least LEAST_CORE of the samples. It is parted from the rest where their distances
 * from it jump by LEAST_JUMP, or else where they pass MOST_DEPTH of the whole cloud's width. */
enum { SAMPLES = 256, LEAST_CORE = 16, LEAST_JUMP = 1024 };
#define MOST_DEPTH 0x1p-40

/* A cloud with such a core has at least this clumping. */
enum { LEAST_CLUMPING = 4 };

/* The particles within `radius` of `centre` along every free axis. */
typedef struct {
    const double *centre;
    double radius;
} cube;

static double distance(const rs_problem *problem, const double *a, const double *b) {
    double most = 0;
    for (int axis = 0; axis < problem->physics.kernel.dim; axis++) {
        const double period = problem->physics.box[axis];
        const double along = period > 0 ? period : fabs(a[axis] - b[axis]);
        most = along > most ? along : most;
    }
    return most;
}

/* Evenly through the sources, and then the targets if they are others. */
static const double *sample(const rs_task *task, size_t number) {
    const size_t index = number * (size_t)rs_problem_particles(&task->problem) / SAMPLES;
    const size_t sources = task->sources.count, dim = task->rules.dim;
    return index < sources ? &task->sources.x[index * dim]
                           : &task->targets.x[(index - sources) * dim];
}

/* Of a few samples, the one whose distances to the rest have the least geometric mean. */
static const double *densest_sample(const rs_task *task) {
    enum { STRIDE = SAMPLES / 16 };
    const double *densest = NULL;
    int least = 0;
    for (size_t i = 0; i < SAMPLES; i += STRIDE) {
        int octaves = 0;
        for (size_t j = STRIDE / 2; j < SAMPLES; j += STRIDE)
            octaves += ilogb(distance(&task->problem, sample(task, i), sample(task, j)) + 0x1p-900);
        if (!densest || octaves < least) {
            densest = sample(task, i);
            least = octaves;
        }
    }
    return densest;
}

static int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* False if the cloud has no outliers. The core's radius is the middle of the largest jump. */
static bool find_core(const rs_task *task, cube *core) {
    const rs_problem *problem = &task->problem;
    if (problem->clumping < LEAST_CLUMPING)
        return false;
    *core = (cube){densest_sample(task), MOST_DEPTH * problem->extent};
    double distances[SAMPLES + 1];
    for (size_t i = 0; i < SAMPLES; i++)
        distances[i] = distance(problem, core->centre, sample(task, i));
    qsort(distances, SAMPLES, sizeof *distances, compare_numbers);
    distances[SAMPLES] = problem->extent;

    double largest_jump = LEAST_JUMP, radius = 0;
    for (const double *outer = distances + LEAST_CORE; outer <= distances + SAMPLES; outer++)
        if (outer[-1] > 0 && *outer > largest_jump * outer[-1]) {
            largest_jump = *outer / outer[-1];
            radius = *outer / sqrt(largest_jump);
        }
    core->radius = fmax(core->radius, radius);
    return distances[LEAST_CORE - 1] < core->radius;
}

enum { CORE, OUTLIERS, PARTS };

/* A copy of the particles that one side has in one part, and their field from each part. */
typedef struct {
    size_t count;
    double *x, *q, *eps;
    rs_outputs from[PARTS];
} part;

typedef struct {
    const rs_side *whole;
    size_t dim, sets;
    uint8_t *part_of; /* each particle's */
    part parts[PARTS];
    rs_buffer flags, numbers;
} parted_side;

static void lay_out(parted_side *side, part *p, char **cursor) {
    const rs_side *whole = side->whole;
    const unsigned wanted = rs_outputs_wanted(whole->outputs);
    const size_t each = p->count * sizeof(double);
    p->x = rs_carve(cursor, each * side->dim);
    p->q = rs_carve(cursor, whole->q ? each * side->sets : 0);
    p->eps = rs_carve(cursor, whole->eps ? each : 0);
    for (int other = 0; other < PARTS; other++) {
        const size_t bytes = each * side->sets * rs_outputs_size(wanted, side->dim);
        p->from[other] =
            rs_outputs_in(memset(*cursor, 0, bytes), wanted, side->dim, side->sets * p->count);
        *cursor += bytes;
    }
}

static void copy_particles(parted_side *side) {
    const rs_side *whole = side->whole;
    size_t next[PARTS] = {0};
    for (size_t i = 0; i < whole->count; i++) {
        const part *p = &side->parts[side->part_of[i]];
        const size_t place = next[side->part_of[i]]++;
        for (size_t axis = 0; axis < side->dim; axis++)
            p->x[place * side->dim + axis] = whole->x[i * side->dim + axis];
        for (size_t set = 0; p->q && set < side->sets; set++)
            p->q[set * p->count + place] = whole->q[set * whole->count + i];
        if (p->eps)
            p->eps[place] = whole->eps[i];
    }
}

/* False if memory runs out. */
static bool part_side(const rs_task *task, const rs_side *whole, cube core, parted_side *side) {
    *side = (parted_side){.whole = whole, .dim = task->rules.dim, .sets = task->rules.sets};
    const size_t outputs = rs_outputs_size(rs_outputs_wanted(whole->outputs), side->dim);
    const size_t numbers = side->dim + 1 + side->sets * (1 + PARTS * outputs);
    side->part_of = rs_buffer_reserve(&side->flags, whole->count, 1);
    char *cursor = rs_buffer_reserve(&side->numbers, whole->count, numbers * sizeof(double));
    if (!side->part_of || !cursor)
        return false;
    for (size_t i = 0; i < whole->count; i++) {
        const double *x = &whole->x[i * side->dim];
        side->part_of[i] = distance(&task->problem, core.centre, x) < core.radius ? CORE : OUTLIERS;
        side->parts[side->part_of[i]].count++;
    }
    for (int p = 0; p < PARTS; p++)
        lay_out(side, &side->parts[p], &cursor);
    copy_particles(side);
    return true;
}

static void add_up_fields(const parted_side *side) {
    const rs_side *whole = side->whole;
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
        const size_t size = rs_quantity_size(quantity, side->dim);
        size_t next[PARTS] = {0};
        double *out = whole->outputs.of[quantity];
        for (size_t set = 0; out && set < side->sets; set++)
            for (size_t i = 0; i < whole->count; i++) {
                const rs_outputs *from = side->parts[side->part_of[i]].from;
                for (size_t k = 0, *place = &next[side->part_of[i]]; k < size; k++, ++*place)
                    *out++ = from[CORE].of[quantity][*place] + from[OUTLIERS].of[quantity][*place];
            }
    }
}

static regsum_status sum_in_one_tree(const rs_task *task) {
    const rs_tree_layout layout =
        rs_tree_layout_for(task, (double)task->sources.count, (double)task->targets.count);
    return rs_tree_sum(task, layout, NULL);
}

/* From the sources of one part to the targets of another, or of the same; and back, if the sources
 * receive. Only a part with itself can have a core of its own. */
static regsum_status sum_parts(const rs_task *whole, const parted_side *sources, int from,
                               const parted_side *targets, int to) {
    const part *s = &sources->parts[from], *t = &targets->parts[to];
    if (!s->count || !t->count)
        return REGSUM_OK;
    rs_request request = rs_request_at(s->count, s->x, s->q, t->count, t->x);
    const rs_reaction reaction = {t->q, s->from[to]};
    request.self = s == t;
    request.eps = s->eps;
    request.target_eps = t->eps;
    request.sets = sources->sets;
    request.reaction = !request.self && rs_outputs_wanted(reaction.at_sources) ? &reaction : NULL;
    rs_request_set_outputs(&request, t->from[from]);

    rs_task task;
    regsum_status status = rs_task_for_part(whole, &request, &task);
    if (status != REGSUM_OK)
        return status;
    const double share =
        from == to ? rs_problem_particles(&task.problem) / rs_problem_particles(&whole->problem)
                   : 0;
    const double before = rs_watch_narrow(task.watch, share);
    status = (from == to ? rs_tree_sum_by_scales : sum_in_one_tree)(&task);
    rs_watch_restore(task.watch, before);
    return status;
}

regsum_status rs_tree_sum_by_scales(const rs_task *task) {
    cube core;
    if (!find_core(task, &core))
        return sum_in_one_tree(task);
    const int count = task->problem.self ? 1 : 2;
    parted_side sides[2] = {0};
    regsum_status status = REGSUM_OK;
    for (int side = 0; side < count; side++)
        if (!part_side(task, side ? &task->targets : &task->sources, core, &sides[side]))
            status = REGSUM_ERROR_MEMORY;
    for (int from = 0; from < PARTS; from++)
        for (int to = task->problem.self ? from : 0; status == REGSUM_OK && to < PARTS; to++)
            status = sum_parts(task, &sides[0], from, &sides[count - 1], to);
    for (int side = 0; side < count; side++) {
        if (status == REGSUM_OK)
            add_up_fields(&sides[side]);
        free(sides[side].flags.data);
        free(sides[side].numbers.data);
    }
    return status;
}
