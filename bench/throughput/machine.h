// The machine under the benchmark: what it is, where the threads go, and its limit.
#ifndef REGSUM_BENCH_MACHINE_H
#define REGSUM_BENCH_MACHINE_H

#include <map>
#include <string>

#include "bench/throughput/library.h"

namespace bench {

struct Yardsticks {
    bench_compiler_loop *compiler_loop;
    bench_fma_burst *fma_burst;
    const char *flags; // of the compiler loop
};

// For the widest instruction set that this CPU runs.
const Yardsticks &yardsticks();

class Machine {
  public:
    Machine() = default;
    Machine(const Machine &) = delete;
    ~Machine() { rs_pinning_end(pinning); }

    std::string cpu() const { return rs_identity_here().cpu; }
    json_t *topology() const;
    bool pinned() const { return pinning != nullptr; }

    // Places a team of this size.
    void pin(int threads);

    // A short burst of FMAs on a team of this size. The peak is the best of a run's bursts.
    void sample_peak(int threads);

    // Double lanes a second, by the size of the team.
    const std::map<int, double> &peaks() const { return best_bursts; }

  private:
    rs_pinning *pinning = rs_pinning_begin();
    int team = 0;
    std::map<int, double> best_bursts;
};

} // namespace bench

#endif
