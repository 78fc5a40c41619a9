// The points of a problem: a built-in cloud, or the user's file.
#ifndef REGSUM_BENCH_PARTICLES_H
#define REGSUM_BENCH_PARTICLES_H

#include <string>

#include "bench/throughput/library.h"

namespace bench {

class Particles {
  public:
    Particles(rs_cloud_kind kind, int dim, size_t count, uint64_t seed);
    Particles(const cli_shared &options, const char *path);
    Particles(const Particles &) = delete;
    ~Particles();

    rs_cloud cloud{};
    std::string name;  // of a file, without its folder
    double radius = 1; // half the longest side of a file's box

  private:
    io_particles file{};
};

} // namespace bench

#endif
