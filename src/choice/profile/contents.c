/* A profile in memory. */
#include <stdlib.h>
#include <string.h>

#include "choice/profile/contents.h"

rs_profile *rs_profile_create(size_t capacity) {
    rs_profile *profile = malloc(sizeof *profile + capacity * sizeof *profile->entries);
    if (profile)
        memset(profile, 0, sizeof *profile);
    return profile;
}

rs_profile *rs_profile_of(const rs_entry *entries, size_t count) {
    rs_profile *profile = rs_profile_create(count);
    if (profile) {
        memcpy(profile->entries, entries, count * sizeof *entries);
        profile->count = count;
    }
    return profile;
}

void rs_profile_free(rs_profile *profile) {
    free(profile);
}

size_t rs_profile_count(const rs_profile *profile) {
    return profile->count;
}

const char *rs_profile_fault(const rs_profile *profile) {
    return profile->fault;
}
