// The project's C headers for C++, and their exit codes as exceptions.
#ifndef REGSUM_BENCH_LIBRARY_H
#define REGSUM_BENCH_LIBRARY_H

#include <cstdio>
#include <cstdlib>

#include <jansson.h>

extern "C" {
#include "bench/throughput/inside.h"
#include "bench/yardsticks/yardsticks.h"
#include "kernels/reference.h"
#include "machine/identity.h"
#include "machine/limits.h"
#include "machine/pinning.h"
#include "machine/topology.h"
#include "programs/cli/cli.h"
#include "programs/regsum/commands.h"
#include "tune/lineup.h"
#include "tune/standings.h"
#include "validate/answer.h"
#include "validate/cloud.h"
#include "variants/variants.h"
}

namespace bench {

// Ends the program with an exit code. Its cause has been printed.
struct Exit {
    int code;
};

inline void require(int code) {
    if (code != CLI_OK)
        throw Exit{code};
}

} // namespace bench

#endif
