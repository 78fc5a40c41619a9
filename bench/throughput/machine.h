// The machine under the benchmark: what it is, where the threads go, and its limit.
#ifndef REGSUM_BENCH_MACHINE_H
#define REGSUM_BENCH_MACHINE_H

#include <map>
#include <string>
#include <utility>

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
    ~Machine() { unpin(); }

    std::string cpu() const { return rs_identity_here().cpu; }
    json_t *topology() const;
    bool pinned() const { return was_pinned; }

    // Places a team of this size.
    void pin(int threads);

    // For good, so that a child process gets all the CPUs.
    void unpin() { rs_pinning_end(std::exchange(pinning, nullptr)); }

    // A short burst of FMAs on a team of this size. The peak is the best of a run's bursts.
    void sample_peak(int threads);

    // Double lanes a second, by the size of the team.
    const std::map<int, double> &peaks() const { return best_bursts; }

  private:
    rs_pinning *pinning = rs_pinning_begin();
    bool was_pinned = pinning != nullptr;
    int team = 0;
    std::map<int, double> best_bursts;
};

} // namespace bench

#endif
