/* The machine's profile: the tuner's winners, as `auto` reads them. */
#ifndef REGSUM_PROFILE_PROFILE_H
#define REGSUM_PROFILE_PROFILE_H

#include "choice/choice.h"
#include "machine/identity.h"

/* Like a plan, a profile serves one thread at a time: it remembers its last answers. */
typedef struct rs_profile rs_profile;

/* Below this size there are too few tiles for eps or the tolerance to change the winner. */
enum { RS_LEAST_TILED_SIZE = 181 };

typedef enum {
    RS_ENTRY_GRID,      /* a point of the tuner's grid, which speaks for those around it */
    RS_ENTRY_CROSSOVER, /* the size from which the tree wins */
    RS_ENTRY_PROBLEM    /* one problem that a user tuned */
} rs_entry_kind;

typedef struct {
    rs_entry_kind kind;
    rs_problem problem; /* scaled to an extent of 1 */
    const rs_variant *variant;
    int threads;      /* the best team, or 0 if that was not measured */
    size_t team_from; /* the size, sqrt(sources x targets), below which one thread is faster */
} rs_entry;

/* Reads this machine's profile. A missing or unusable one gives a profile with no entries, which
 * knows why. NULL only if memory runs out. */
rs_profile *rs_profile_load(void);
void rs_profile_free(rs_profile *profile);

/* The same from a file's contents, which need no terminator. */
rs_profile *rs_profile_parse(const char *text, size_t length, const rs_identity *machine);

/* False if the profile has nothing to say about the problem. A variant that it gives can serve the
 * problem on this CPU. Allocates nothing. */
bool rs_profile_choose(const rs_profile *profile, const rs_problem *problem, rs_choice *choice);

/* The entry that rs_profile_choose goes by, or NULL. */
const rs_entry *rs_profile_find(const rs_profile *profile, const rs_problem *problem);

/* The threads that an entry gives a problem, before any limit. */
int rs_entry_threads(const rs_entry *entry, const rs_problem *problem);

size_t rs_profile_count(const rs_profile *profile);

/* Why there are no entries, to follow the words "the profile": "is cut short". Else empty. */
const char *rs_profile_fault(const rs_profile *profile);

/* Where this machine's profile is. False if the environment names no place, or too long a one. */
bool rs_profile_path(char *path, size_t size);

/* Merges entries into this machine's part of the file, atomically. Each replaces an older one for
 * the same problem; with `new_grid` only single-problem entries are kept. On REGSUM_ERROR_PROFILE,
 * errno has the cause. */
regsum_status rs_profile_save(const rs_entry *entries, size_t count, bool new_grid);

/* Makes the profile's folder, and fails as rs_profile_save would for want of a place to write. */
regsum_status rs_profile_check_writable(void);

/* The problem with its lengths scaled to an extent of 1. */
rs_problem rs_problem_scaled(const rs_problem *problem);

/* sqrt(sources x targets), which for a self sum is the particle count. */
double rs_problem_size(const rs_problem *problem);

/* The eps / extent at which the far field begins `reach` extents away. */
double rs_eps_for_reach(int order, double tolerance, double reach);

#endif
