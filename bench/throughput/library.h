// The project's C headers, for C++.
#ifndef REGSUM_BENCH_LIBRARY_H
#define REGSUM_BENCH_LIBRARY_H

#include <cstdio>
#include <cstdlib>

#include <jansson.h>

extern "C" {
#include "bench/throughput/last_sum.h"
#include "bench/yardsticks/yardsticks.h"
#include "kernels/reference.h"
#include "machine/identity.h"
#include "machine/limits.h"
#include "machine/pinning.h"
#include "machine/topology.h"
#include "programs/cli/cli.h"
#include "validate/answer.h"
#include "validate/cloud.h"
#include "variants/variants.h"
}

#endif
