#include "programs/regsum/sum_output.h"

#include "plan/vortex.h"

/* Where each quantity starts in a row. */
enum { X = 0, MASS = 3, EPS, VECTOR, POTENTIAL = VECTOR + 3, TENSOR, ROW_WIDTH = TENSOR + 9 };

static io_quantity vector_quantity(const sum_output *output) {
    static const io_quantity kinds[] = {
        [SUM_GRADIENT] = {VECTOR, 3, "gx,gy,gz", "gradient", "Gradient"},
        [SUM_GRAVITY] = {VECTOR, 3, "ax,ay,az", "acceleration", "Acceleration"},
        [SUM_VORTEX] = {VECTOR, 3, "vx,vy,vz", "velo", "Velocities"},
    };
    io_quantity vector = kinds[output->kind];
    if (!(output->format & (IO_XYZ | IO_HDF5)))
        vector.parts = (size_t)output->physics.kernel.dim;
    return vector;
}

/* A Hessian is symmetric, so its upper triangle is written. A velocity gradient is not. */
static io_quantity tensor_quantity(const sum_output *output) {
    const size_t dim = (size_t)output->physics.kernel.dim;
    if (output->kind != SUM_VORTEX)
        return (io_quantity){TENSOR, dim * (dim + 1) / 2,
                             dim == 3 ? "hxx,hxy,hxz,hyy,hyz,hzz" : "hxx,hxy,hyy", "hessian",
                             "Hessian"};
    return (io_quantity){TENSOR, dim * dim,
                         dim == 3 ? "dvx_dx,dvx_dy,dvx_dz,dvy_dx,dvy_dy,dvy_dz,dvz_dx,dvz_dy,dvz_dz"
                                  : "dvx_dx,dvx_dy,dvy_dx,dvy_dy",
                         "jacobian", "Jacobian"};
}

static io_writer *begin(FILE *stream, const sum_output *output, rs_outputs sums) {
    const io_particles *targets = output->targets;
    const double *box = output->physics.box;
    const io_contents contents = {.format = output->format,
                                  .rows = targets->count,
                                  .ids = targets->id_range,
                                  .has_types = targets->type != NULL,
                                  .periods = {box[0], box[1], box[2]},
                                  .time = targets->setting.time,
                                  .tells_time = targets->setting.has_time,
                                  .is_field = true};
    const io_quantity quantities[] = {
        {X, 3, NULL, "pos", "Coordinates"},
        {MASS, targets->has_masses, NULL, "masses", "Masses"},
        {EPS, targets->eps != NULL, NULL, "eps", "Softenings"},
        vector_quantity(output),
        {POTENTIAL, sums.of[REGSUM_POTENTIAL] != NULL, "potential", "potential", "Potential"},
        sums.of[REGSUM_HESSIAN] ? tensor_quantity(output) : (io_quantity){0},
    };
    return io_writer_begin(stream, &contents, quantities, sizeof quantities / sizeof *quantities);
}

/* Gravity's potential is c times the sum, with c the coupling, and an acceleration is minus its
 * gradient. Adding 0 keeps a zero from printing as -0. */
static void scale_for_gravity(const sum_output *output, rs_outputs sums) {
    const int dim = output->physics.kernel.dim;
    const double coupling = regsum_gravity_coupling(dim, output->newton);
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
        const double factor = quantity == REGSUM_GRADIENT ? -coupling : coupling;
        const size_t count = output->targets->count * rs_quantity_size(quantity, (size_t)dim);
        for (size_t i = 0; sums.of[quantity] && i < count; i++)
            sums.of[quantity][i] = factor * sums.of[quantity][i] + 0;
    }
}

/* Row b of a Hessian is the gradient's derivative along b, so it gives the velocity's. */
static void take_curls(const sum_output *output, rs_outputs sums) {
    const int dim = output->physics.kernel.dim;
    const size_t count = output->targets->count;
    double *gradient = sums.of[REGSUM_GRADIENT], *hessian = sums.of[REGSUM_HESSIAN];
    rs_vortex_velocities(dim, count, gradient, gradient);
    if (hessian)
        rs_vortex_velocities(dim, count * (size_t)dim, hessian, hessian);
}

static void fill_row(const sum_output *output, rs_outputs sums, size_t j, double row[ROW_WIDTH]) {
    const io_particles *targets = output->targets;
    const size_t dim = (size_t)output->physics.kernel.dim;
    const rs_outputs own = rs_outputs_from(sums, dim, j);
    const double *tensor = own.of[REGSUM_HESSIAN];
    const bool vortex = output->kind == SUM_VORTEX;
    row[MASS] = targets->m[j];
    row[EPS] = targets->eps ? targets->eps[j] : 0;
    row[POTENTIAL] = own.of[REGSUM_POTENTIAL] ? *own.of[REGSUM_POTENTIAL] : 0;
    for (size_t a = 0, next = TENSOR; a < dim; a++) {
        row[X + a] = targets->x[j * dim + a];
        row[VECTOR + a] = own.of[REGSUM_GRADIENT][a];
        for (size_t b = vortex ? 0 : a; tensor && b < dim; b++)
            row[next++] = tensor[b * dim + a];
    }
}

int sum_write(FILE *stream, const sum_output *output, rs_outputs sums) {
    const io_particles *targets = output->targets;
    if (output->kind == SUM_GRAVITY)
        scale_for_gravity(output, sums);
    if (output->kind == SUM_VORTEX)
        take_curls(output, sums);
    io_writer *writer = begin(stream, output, sums);
    double row[ROW_WIDTH] = {0};
    for (size_t j = 0; j < targets->count; j++) {
        fill_row(output, sums, j, row);
        io_writer_add(writer, row, targets->id ? targets->id[j] : 0,
                      targets->type ? targets->type[j] : 0);
    }
    return cli_end_writer(writer);
}
