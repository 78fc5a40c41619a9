/* The machine's profile: the tuner's winners, as `auto` reads them. */
#ifndef REGSUM_PROFILE_PROFILE_H
#define REGSUM_PROFILE_PROFILE_H

#include "sum/choice.h"

typedef struct rs_profile rs_profile;

/* Reads this machine's profile. A missing or unusable one gives a profile with no entries, which
 * knows why. NULL only if memory runs out. */
rs_profile *rs_profile_load(void);
void rs_profile_free(rs_profile *profile);

/* False if the profile has nothing to say about the problem. A variant that it gives can serve the
 * problem on this CPU. Allocates nothing. */
bool rs_profile_choose(const rs_profile *profile, const rs_problem *problem, rs_choice *choice);

#endif
