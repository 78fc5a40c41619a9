/* Blocks of tiles against blocks of tiles, each pair once. */
#ifndef REGSUM_METHODS_DIRECT_DIRECT_H
#define REGSUM_METHODS_DIRECT_DIRECT_H

#include "methods/method.h"

extern const rs_method rs_pairs_method; /* in the caller's order */
extern const rs_method rs_tiles_method; /* sorted; far tiles take the singular kernel */
extern const rs_method rs_mixed_method; /* as tiles, and well-separated tiles in float */

#endif
