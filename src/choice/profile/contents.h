/* What the files of this folder share: a profile in memory, and its text. */
#ifndef REGSUM_CHOICE_PROFILE_CONTENTS_H
#define REGSUM_CHOICE_PROFILE_CONTENTS_H

#include <stdio.h>

#include "choice/profile/profile.h"

enum { RS_PROFILE_VERSION = 3, RS_PROFILE_MAX_BYTES = 16 << 20, RS_PROFILE_MAX_ENTRIES = 4096 };

struct rs_profile {
    char fault[256];
    /* If `intact`, the text is whole, and its machines lie in [body_start, body_end). This
     * machine's part is [own_start, own_end), which is empty if it has none. */
    bool intact;
    size_t body_start, body_end, own_start, own_end;
    size_t count;
    rs_entry entries[];
};

/* A profile with room for this many entries, and none in it. NULL if memory runs out. */
rs_profile *rs_profile_create(size_t capacity);

/* One for each kind of work, in the order in which they are written. */
typedef struct {
    rs_work_kind kind;
    const char *name;
} rs_rate_name;
extern const rs_rate_name rs_rate_names[];
enum { RS_UNNAMED_RATES = 14 }; /* how many version 2 had */

/* Gives each unmeasured kind its built-in rate, times the median ratio of the entry's other rates
 * to their built-in ones. */
void rs_entry_estimate_rates(rs_entry *entry);

/* A regular file's contents and a spare byte, to be freed. On failure NULL, and errno has the
 * cause. */
char *rs_profile_read(const char *path, size_t *length);

/* Writes a whole file: these entries for this machine, and the other machines of `old_text`, from
 * which `old` was parsed. */
bool rs_profile_print(FILE *file, const rs_identity *machine, const rs_entry *entries, size_t count,
                      const rs_profile *old, const char *old_text);

#endif
