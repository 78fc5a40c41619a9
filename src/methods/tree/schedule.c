/* A few threads take a family's jobs together, and find most of their columns in cache. Many would
 * wait for each other, so they take single jobs, in waves that have no leaf in common. */
#include "methods/tree/schedule.h"

enum { MOST_BUNDLING_THREADS = 8, FAMILIES_FOR_A_THREAD = 64 };

/* While turns are given out, a leaf's holds their number, and above that its next free wave. */
enum { WAVE_SHIFT = 32 };

/* The first wave from `least` on in which none of these leaves is still waited for. */
static size_t free_wave(const rs_turn *turns, const rs_leaf_part *parts, size_t count,
                        size_t least) {
    for (size_t i = 0; i < count; i++) {
        const size_t wave =
            atomic_load_explicit(&turns[parts[i].leaf], memory_order_relaxed) >> WAVE_SHIFT;
        least = wave > least ? wave : least;
    }
    return least;
}

static void take_turns(rs_turn *turns, rs_leaf_part *parts, size_t count, size_t wave) {
    for (size_t i = 0; i < count; i++) {
        rs_turn *turn = &turns[parts[i].leaf];
        const uint32_t own = (uint32_t)atomic_load_explicit(turn, memory_order_relaxed);
        parts[i].turn = own;
        atomic_store_explicit(turn, (wave + 1ULL) << WAVE_SHIFT | (own + 1), memory_order_relaxed);
    }
}

static void reset_turns(const rs_tree *tree, const rs_near_jobs *list) {
    for (int way = 0; way < 2; way++) {
        const rs_tree_side *side = &tree->sides[list->sides[way]];
        for (size_t tile = 0; tile < side->tile_count; tile++)
            atomic_init(&side->turns[tile], 0);
    }
}

/* `waves` may be NULL. */
static void give_turns(const rs_tree *tree, const rs_near_jobs *list, uint32_t *waves) {
    reset_turns(tree, list);
    for (size_t j = 0; j < list->count; j++) {
        rs_near_job *job = &list->jobs[j];
        rs_turn *rows = tree->sides[job->row_side].turns,
                *columns = tree->sides[job->column_side].turns;
        size_t wave = 0;
        if (waves) {
            wave = free_wave(columns, job->columns, job->column_count,
                             free_wave(rows, &job->rows, 1, 0));
            waves[j] = (uint32_t)wave;
        }
        take_turns(rows, &job->rows, 1, wave);
        take_turns(columns, job->columns, job->column_count, wave);
    }
    reset_turns(tree, list);
}

static void bundle_by_family(const rs_near_jobs *list, rs_schedule *schedule) {
    for (uint32_t j = 0; j < list->count; j++)
        if (list->jobs[j].follows)
            schedule->bundles[schedule->count - 1].count++;
        else
            schedule->bundles[schedule->count++] = (rs_bundle){j, 1};
}

/* A counting sort, with room for count + 1 numbers in `next`. */
static void sort_by_wave(const uint32_t *waves, size_t count, uint32_t *next,
                         rs_schedule *schedule) {
    memset(next, 0, (count + 1) * sizeof *next);
    for (size_t j = 0; j < count; j++)
        next[waves[j] + 1]++;
    for (size_t wave = 1; wave < count; wave++)
        next[wave] += next[wave - 1];
    for (uint32_t j = 0; j < count; j++)
        schedule->bundles[next[waves[j]]++] = (rs_bundle){j, 1};
    schedule->count = count;
}

bool rs_near_jobs_schedule(const rs_tree *tree, const rs_near_jobs *list, rs_schedule *schedule) {
    *schedule =
        (rs_schedule){rs_buffer_reserve(&tree->task->memory[RS_KEPT_SCHEDULE], list->count + 1,
                                        sizeof(rs_bundle) + 2 * sizeof(uint32_t)),
                      0};
    if (!schedule->bundles)
        return false;
    uint32_t *waves = (uint32_t *)(schedule->bundles + list->count);
    const size_t threads = tree->task->threads;
    const bool is_few = threads <= MOST_BUNDLING_THREADS &&
                        (threads - 1) * FAMILIES_FOR_A_THREAD <= rs_tree_family_count(tree);
    give_turns(tree, list, is_few ? NULL : waves);
    if (is_few)
        bundle_by_family(list, schedule);
    else
        sort_by_wave(waves, list->count, waves + list->count, schedule);
    return true;
}
