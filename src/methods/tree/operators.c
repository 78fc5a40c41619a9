#include "methods/tree/operators.h"

#include <fenv.h>
#include <string.h>

#include "methods/tree/accuracy.h"
#include "methods/tree/truncation.h"

/* The cache is emptied, between sums, once it has this many kernels or this many bytes more than
 * the last sum used. */
enum { SPARE_KERNELS = 128, SPARE_BYTES = 96 << 20 };

typedef struct {
    rs_level_kernel kernel;
    int count, constants;
    size_t offset; /* in RS_KEPT_TRANSLATIONS, of the level's two truncations and then the rest */
} entry;

typedef struct {
    alignas(RS_CACHE_LINE) rs_truncation moments, locals;
} entry_head;

typedef struct {
    rs_operators operators;
    int rounding; /* which the bits depend on */
    int count;
    size_t bytes, bytes_in_use;
    entry entries[SPARE_KERNELS + RS_TREE_LEVELS];
    rs_chebyshev chebyshev;
    rs_gaussians fit;
    rs_buffer translations; /* while no plan has the cache */
} cache;

/* The cache of the last plan to be destroyed goes to the next that needs one, so that a program
 * which makes a plan for every sum sets up only once. No sum's bits depend on the cache. */
static cache *_Atomic left_over;
enum { MOST_LEFT_OVER_BYTES = 32 << 20 };

static void replace_left_over(cache *with) {
    cache *old = atomic_exchange(&left_over, with);
    if (old)
        free(old->translations.data);
    free(old);
}

__attribute__((destructor)) static void free_left_over(void) {
    replace_left_over(NULL);
}

void rs_operators_hand_on(rs_buffer *memory) {
    cache *c = memory[RS_KEPT_OPERATORS].data;
    if (!c || memory[RS_KEPT_TRANSLATIONS].bytes > MOST_LEFT_OVER_BYTES)
        return;
    c->translations = memory[RS_KEPT_TRANSLATIONS];
    memory[RS_KEPT_OPERATORS] = memory[RS_KEPT_TRANSLATIONS] = (rs_buffer){0};
    replace_left_over(c);
}

static void take_left_over(rs_buffer *memory) {
    cache *c = atomic_exchange(&left_over, NULL);
    if (!c)
        return;
    memory[RS_KEPT_OPERATORS] = (rs_buffer){c, sizeof *c};
    memory[RS_KEPT_TRANSLATIONS] = c->translations;
}

static size_t entry_bytes(const entry *e) {
    return sizeof(entry_head) + e->count * rs_translation_bytes(&e->kernel);
}

static entry_head *head_of(const rs_tree *tree, const entry *e) {
    return (entry_head *)((char *)tree->task->memory[RS_KEPT_TRANSLATIONS].data + e->offset);
}

static rs_translations translations_of(const rs_tree *tree, const entry *e) {
    return (rs_translations){e->count, e->constants, (const char *)(head_of(tree, e) + 1),
                             rs_translation_bytes(&e->kernel)};
}

static cache *open_cache(const rs_tree *tree) {
    rs_buffer *memory = &tree->task->memory[RS_KEPT_OPERATORS];
    if (!memory->data)
        take_left_over(tree->task->memory);
    const bool is_new = !memory->data;
    cache *c = is_new ? rs_buffer_reserve(memory, 1, sizeof(cache)) : memory->data;
    if (c && is_new) {
        c->chebyshev.terms = 0;
        rs_halving_matrices(&c->operators.m2m, &c->operators.l2l);
    }
    if (c && (is_new || c->rounding != fegetround() || c->count > SPARE_KERNELS ||
              c->bytes > c->bytes_in_use + SPARE_BYTES)) {
        c->chebyshev.terms = c->count = 0;
        c->bytes = c->bytes_in_use = 0;
        c->rounding = fegetround();
    }
    return c;
}

typedef struct {
    const cache *cache;
    const entry *entry;
    rs_translations translations;
} search;

static void find_translation(void *context, size_t index) {
    const search *s = context;
    rs_translation_find((rs_translation *)rs_translation_at(&s->translations, (int)index),
                        &s->entry->kernel, &s->cache->fit, &s->cache->chebyshev, (int)index);
}

static regsum_status add_entry(const rs_tree *tree, cache *c, const rs_level_kernel *kernel) {
    if (!rs_gaussians_fit(kernel, &c->fit))
        return REGSUM_ERROR_ACCURACY;
    const entry e = {*kernel, rs_translation_count(kernel, &c->fit), c->fit.constants, c->bytes};
    if (!rs_buffer_extend(&tree->task->memory[RS_KEPT_TRANSLATIONS], c->bytes + entry_bytes(&e), 1))
        return REGSUM_ERROR_MEMORY;
    if (c->chebyshev.terms != rs_translation_terms(kernel))
        rs_chebyshev_init(&c->chebyshev, rs_translation_terms(kernel));
    search s = {c, &e, translations_of(tree, &e)};
    rs_team_run(tree->task->threads, e.count, find_translation, &s);

    entry_head *head = memset(head_of(tree, &e), 0, sizeof *head);
    for (int i = 0; i < e.count; i++) {
        const rs_truncation *used = rs_translation_at(&s.translations, i)->truncations;
        rs_truncation_include(&head->moments, tree->dim, &used[0]);
        rs_truncation_include(&head->locals, tree->dim, &used[tree->dim]);
    }
    rs_truncation_symmetrize(&head->moments, tree->dim);
    rs_truncation_symmetrize(&head->locals, tree->dim);
    c->entries[c->count++] = e;
    c->bytes += entry_bytes(&e);
    return REGSUM_OK;
}

static rs_level_kernel kernel_on(const rs_tree *tree, const rs_channels *channels, int level) {
    const rs_task *task = tree->task;
    const double unit = tree->levels[level].half_width;
    const double tolerance = rs_far_tolerance(task->problem.tolerance);
    const double magnification = rs_channels_magnification(channels);
    rs_level_kernel kernel = {
        .dim = tree->dim,
        .channels = 1,
        .with_hessian = task->problem.hessian,
        .kappa = task->series->physics.screening * (unit / task->rules.length_scale),
        .tolerance = tolerance / magnification,
        .hessian_tolerance = fmax(tolerance, RS_HESSIAN_FAR_TOLERANCE) / magnification};
    for (int axis = 0; axis < tree->dim; axis++) {
        const double cells = tree->levels[level].cells[axis];
        kernel.axes[axis] =
            (rs_level_axis){dd_divide(tree->half_widths[axis], dd(tree->levels[0].half_width)),
                            cells < 4 ? cells : 0};
    }
    if (rs_level_is_regularized(tree, level)) {
        kernel.order = task->rules.near.order;
        kernel.channels = channels->count;
        for (int c = 0; c < channels->count; c++)
            kernel.eps[c] = channels->eps[c] / unit;
    }
    return kernel;
}

static bool is_same(const rs_level_kernel *a, const rs_level_kernel *b) {
    return memcmp((const char *)a, (const char *)b, sizeof *a) == 0;
}

regsum_status rs_operators_for(const rs_tree *tree, const rs_operators **operators) {
    cache *c = open_cache(tree);
    if (!c)
        return REGSUM_ERROR_MEMORY;
    rs_operators *all = &c->operators;
    all->channels = rs_channels_for(tree);
    const entry *entries[RS_TREE_LEVELS] = {0};
    for (int level = 0; level < tree->level_count; level++) {
        if (!rs_level_has_far_field(tree, level))
            continue;
        const rs_level_kernel kernel = kernel_on(tree, &all->channels, level);
        int index = 0;
        while (index < c->count && !is_same(&c->entries[index].kernel, &kernel))
            index++;
        const regsum_status status = index < c->count ? REGSUM_OK : add_entry(tree, c, &kernel);
        if (status != REGSUM_OK)
            return status;
        entries[level] = &c->entries[index];
    }

    memset(&all->moments, 0, sizeof all->moments);
    memset(&all->locals, 0, sizeof all->locals);
    memset(all->levels, 0, sizeof all->levels);
    all->first_level = tree->level_count;
    c->bytes_in_use = 0;
    for (int level = tree->level_count - 1; level >= 0; level--) {
        const entry *e = entries[level];
        if (!e || e->count == 0)
            continue;
        all->levels[level] = translations_of(tree, e);
        all->first_level = level;
        c->bytes_in_use += entry_bytes(e);
        rs_truncation_include(&all->moments, tree->dim, &head_of(tree, e)->moments);
        rs_truncation_include(&all->locals, tree->dim, &head_of(tree, e)->locals);
    }
    *operators = all;
    return REGSUM_OK;
}
