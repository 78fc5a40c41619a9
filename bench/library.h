// The project's C headers, for C++.
#ifndef REGSUM_BENCH_LIBRARY_H
#define REGSUM_BENCH_LIBRARY_H

#include <cstdio>
#include <cstdlib>

#include <jansson.h>

extern "C" {
#include "bench/last_sum.h"
#include "bench/yardsticks/yardsticks.h"
#include "cli/cli.h"
#include "kernels/reference.h"
#include "kernels/variants.h"
#include "machine/identity.h"
#include "machine/limits.h"
#include "machine/pinning.h"
#include "machine/topology.h"
#include "validate/answer.h"
#include "validate/cloud.h"
}

#endif
