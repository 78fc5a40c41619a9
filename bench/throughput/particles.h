// The points of a problem: a built-in cloud, or the user's file.
#ifndef REGSUM_BENCH_PARTICLES_H
#define REGSUM_BENCH_PARTICLES_H

#include <string>

#include "bench/throughput/library.h"

namespace bench {

class Particles {
  public:
    Particles(rs_cloud_kind kind, int dim, size_t count, uint64_t seed, const double *sides);
    Particles(const cli_shared &options, const char *path);
    Particles(const Particles &) = delete;
    ~Particles();

    rs_cloud cloud{};
    const double *widths = nullptr; // a file's own, if they were asked for
    rs_physics physics{};           // with a file's box, if that was
    std::string name;               // of a file, without its folder
    double radius = 1;              // half the longest side of a file's box

  private:
    io_particles file{};
};

} // namespace bench

#endif
