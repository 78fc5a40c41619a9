// The project's C headers for C++, and their exit codes as exceptions.
#ifndef REGSUM_BENCH_LIBRARY_H
#define REGSUM_BENCH_LIBRARY_H

#include <cstdio>
#include <cstdlib>
#include <memory>

#include <jansson.h>

extern "C" {
#include "bench/throughput/inside.h"
#include "bench/yardsticks/yardsticks.h"
#include "choice/choice.h"
#include "kernels/reference.h"
#include "machine/identity.h"
#include "machine/limits.h"
#include "machine/pinning.h"
#include "machine/topology.h"
#include "programs/cli/cli.h"
#include "programs/regsum/commands.h"
#include "tune/lineup.h"
#include "tune/standings.h"
#include "tune/stopwatch.h"
#include "tune/synthetic.h"
#include "validate/answer.h"
#include "validate/cloud.h"
#include "variants/variants.h"
}

namespace bench {

using Plan = std::unique_ptr<regsum_plan, decltype(&regsum_plan_destroy)>;

// Ends the program with an exit code. Its cause has been printed.
struct Exit {
    int code;
};

inline void require(int code) {
    if (code != CLI_OK)
        throw Exit{code};
}

inline Plan plan_for(const rs_physics &physics, double tolerance) {
    regsum_plan *created = nullptr;
    const regsum_status status = bench_create_plan(&physics, tolerance, &created);
    Plan plan(created, regsum_plan_destroy);
    require(cli_check(status));
    return plan;
}

} // namespace bench

#endif
