/* The machine's profile: the rates that the tuner fitted, how far they missed near the crossovers,
 * and the winners of single problems. */
#ifndef REGSUM_CHOICE_PROFILE_PROFILE_H
#define REGSUM_CHOICE_PROFILE_PROFILE_H

#include "choice/model.h"
#include "machine/identity.h"

typedef struct rs_profile rs_profile;

/* Only version 1 had the first two, and they still speak until the machine is tuned again. */
typedef enum {
    RS_ENTRY_GRID,      /* a point of a grid, which speaks for those around it */
    RS_ENTRY_CROSSOVER, /* the size from which the tree wins */
    RS_ENTRY_PROBLEM,   /* one problem that a user tuned */
    RS_ENTRY_RATES,     /* of a variant in one dimension, which is all that its problem has */
    RS_ENTRY_RACE       /* of the methods, on one side of a crossover; it has no variant */
} rs_entry_kind;

typedef struct {
    rs_entry_kind kind;
    rs_problem problem; /* scaled to an extent of 1 */
    const rs_variant *variant;
    int threads;      /* the best team, or 0 if that was not measured */
    size_t team_from; /* the size, sqrt(sources x targets), below which one thread is faster */
    bool undecided;   /* the variant did not win: its race was too noisy to say */
    /* By rs_method_number, the time in the race over that by the rates; 0 if it did not run. */
    double misfit[RS_MOST_METHODS];
    rs_rates rates;
    bool unmeasured[RS_WORK_KINDS]; /* the file has no rate for these, so `rates` has estimates */
} rs_entry;

/* Reads this machine's profile. A missing or unusable one gives a profile with no entries, which
 * knows why. NULL only if memory runs out. */
rs_profile *rs_profile_load(void);
void rs_profile_free(rs_profile *profile);

/* The same from a file's contents, which need no terminator. */
rs_profile *rs_profile_parse(const char *text, size_t length, const rs_identity *machine);

/* A copy of the entries. NULL if memory runs out. */
rs_profile *rs_profile_of(const rs_entry *entries, size_t count);

/* In these four, `profile` may be NULL. */

/* NULL if it has none for the variant. */
const rs_rates *rs_profile_rates(const rs_profile *profile, const rs_variant *variant, int dim);

/* The entry that overrules the variant that the model predicts, or NULL. Its variant can serve the
 * problem on this CPU. */
const rs_entry *rs_profile_find(const rs_profile *profile, const rs_problem *problem,
                                const rs_variant *predicted);

/* By the races of nearby problems, the factor by which to multiply the model's ratio of one
 * method's time to another's. 1 where there are none. */
double rs_profile_correction(const rs_profile *profile, const rs_problem *problem,
                             const rs_method *one, const rs_method *other);

/* The shortest side that a tuned plain problem speaks for, or SIZE_MAX. */
size_t rs_profile_least_tuned(const rs_profile *profile, int dim);

/* The threads that an entry gives a problem, before any limit. */
int rs_entry_threads(const rs_entry *entry, const rs_problem *problem, int predicted);

size_t rs_profile_count(const rs_profile *profile);

/* Why there are no entries, to follow the words "the profile": "is cut short". Else empty. */
const char *rs_profile_fault(const rs_profile *profile);

/* Where this machine's profile is. False if the environment names no place, or too long a one. */
bool rs_profile_path(char *path, size_t size);

/* Merges entries into this machine's part of the file, atomically. Each replaces an older one for
 * the same problem; with `whole_machine` only single problems are kept. On REGSUM_ERROR_PROFILE,
 * errno has the cause. */
regsum_status rs_profile_save(const rs_entry *entries, size_t count, bool whole_machine);

/* Makes the profile's folder, and fails as rs_profile_save would for want of a place to write. */
regsum_status rs_profile_check_writable(void);

/* How far apart two scaled problems are in their screening and their boxes, in doublings. INFINITY
 * if they are different kinds of sum. */
double rs_kind_distance(const rs_problem *a, const rs_problem *b);

/* The problem with its lengths scaled to an extent of 1. */
rs_problem rs_problem_scaled(const rs_problem *problem);

#endif
