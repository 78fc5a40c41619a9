#include "bench/throughput/particles.h"

#include <algorithm>
#include <cmath>

namespace bench {
namespace {

double longest_side(const rs_cloud &cloud, int dim) {
    double longest = 0;
    for (int axis = 0; axis < dim; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < cloud.count; i++) {
            low = std::min(low, cloud.x[i * dim + axis]);
            high = std::max(high, cloud.x[i * dim + axis]);
        }
        longest = std::max(longest, high - low);
    }
    return longest;
}

} // namespace

Particles::Particles(rs_cloud_kind kind, int dim, size_t count, uint64_t seed,
                     const double *sides) {
    require(cli_check(rs_cloud_create(&cloud, kind, dim, count, seed)));
    rs_cloud_stretch(&cloud, dim, sides);
}

Particles::Particles(const cli_shared &options, const char *path) : name(path) {
    name.erase(0, name.rfind('/') + 1);
    require(cli_read_particles(&options, path, &file));
    cloud = {file.count, file.x, file.q, 1};
    widths = file.eps;
    physics = cli_physics(&options, &file);
    radius = longest_side(cloud, options.kernel.dim) / 2;
    if (radius == 0) {
        io_particles_free(&file);
        throw Exit{
            cli_error(CLI_USAGE, "%s: a benchmark needs particles at two places or more", path)};
    }
}

Particles::~Particles() {
    if (file.x)
        io_particles_free(&file);
    else
        rs_cloud_destroy(&cloud);
}

} // namespace bench
