#include "mpi/particles.h"

/* Positions, weights and widths on the way out, and the quantities on the way back. */
enum { ARRAYS = 3 };
_Static_assert((int)ARRAYS == RS_QUANTITIES, "one transfer serves both ways");

/* A chunk holds its part of each array in turn. */
typedef struct {
    const uint32_t *items;
    size_t widths[ARRAYS];      /* numbers a particle; 0 leaves the array out */
    const double *from[ARRAYS]; /* NULL sends `otherwise` */
    double *to[ARRAYS];         /* NULL drops it */
    double otherwise;
} transfer;

static double *part_of(const transfer *t, rs_chunk chunk, int part) {
    double *data = chunk.data;
    for (int before = 0; before < part; before++)
        data += chunk.count * t->widths[before];
    return data;
}

/* Too short for memcpy to pay. */
static inline void copy_row(double *to, const double *from, size_t width) {
    to[0] = from[0];
    if (width > 1)
        to[1] = from[1];
    if (width > 2)
        to[2] = from[2];
    if (width > 3)
        memcpy(to + 3, from + 3, (width - 3) * sizeof *to);
}

static void pack_items(void *context, rs_chunk chunk) {
    const transfer *t = context;
    for (int part = 0; part < ARRAYS; part++) {
        const size_t width = t->widths[part];
        const double *from = t->from[part];
        double *packed = part_of(t, chunk, part);
        for (size_t i = 0; width && i < chunk.count; i++)
            if (from)
                copy_row(&packed[i * width], &from[t->items[chunk.first + i] * width], width);
            else
                packed[i] = t->otherwise;
    }
}

static void unpack_items(void *context, rs_chunk chunk) {
    const transfer *t = context;
    for (int part = 0; part < ARRAYS; part++) {
        const size_t width = t->widths[part];
        const double *packed = part_of(t, chunk, part);
        for (size_t i = 0; width && t->to[part] && i < chunk.count; i++)
            copy_row(&t->to[part][t->items[chunk.first + i] * width], &packed[i * width], width);
    }
}

static void pack_arrivals(void *context, rs_chunk chunk) {
    const transfer *t = context;
    for (int part = 0; part < ARRAYS; part++)
        if (chunk.count && t->widths[part])
            memcpy(part_of(t, chunk, part), &t->from[part][chunk.first * t->widths[part]],
                   chunk.count * t->widths[part] * sizeof(double));
}

static void unpack_arrivals(void *context, rs_chunk chunk) {
    const transfer *t = context;
    for (int part = 0; part < ARRAYS; part++)
        if (chunk.count && t->widths[part])
            memcpy(&t->to[part][chunk.first * t->widths[part]], part_of(t, chunk, part),
                   chunk.count * t->widths[part] * sizeof(double));
}

static size_t item_bytes(const transfer *t) {
    return (t->widths[0] + t->widths[1] + t->widths[2]) * sizeof(double);
}

bool rs_particles_send(const rs_route *route, rs_side_arrays arrays, const rs_side *own,
                       rs_buffer *memory, rs_side *arrived) {
    const size_t count = rs_route_arrivals(route), dim = (size_t)arrays.dim;
    const size_t inputs = dim + arrays.weights + arrays.widths;
    const size_t numbers = count * (inputs + rs_outputs_size(arrays.outputs, dim));
    double *x = count <= RS_MAX_PARTICLES ? rs_buffer_reserve(memory, numbers, sizeof *x) : NULL;
    double *q = x && arrays.weights ? x + count * dim : NULL;
    double *eps = x && arrays.widths ? x + count * (inputs - 1) : NULL;
    if (x)
        *arrived = (rs_side){count, x, q, eps,
                             rs_outputs_in(x + count * inputs, arrays.outputs, dim, count)};
    transfer t = {route->items,
                  {dim, arrays.weights, arrays.widths},
                  {own->x, own->q, own->eps},
                  {x, q, eps},
                  arrays.kernel_eps};
    return rs_route_deliver(route, &(rs_packing){&t, item_bytes(&t), pack_items, unpack_arrivals},
                            x);
}

bool rs_particles_return(const rs_route *route, rs_side_arrays arrays, rs_outputs arrived,
                         rs_outputs own) {
    transfer t = {.items = route->items};
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
        t.widths[quantity] =
            arrays.outputs >> quantity & 1 ? rs_quantity_size(quantity, arrays.dim) : 0;
        t.from[quantity] = arrived.of[quantity];
        t.to[quantity] = own.of[quantity];
    }
    return rs_route_reply(route, &(rs_packing){&t, item_bytes(&t), pack_arrivals, unpack_items},
                          true);
}
