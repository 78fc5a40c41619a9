#include "mpi/particles.h"

/* A vector and a number for each particle. A parcel holds its vectors, and then its numbers. */
typedef struct {
    const uint32_t *items;
    size_t widths[2];
    const double *from[2];
    double *to[2];
} transfer;

static double *part_of(const transfer *t, rs_parcel parcel, int part) {
    return (double *)parcel.data + part * parcel.count * t->widths[0];
}

static inline void copy_row(double *to, const double *from, size_t width) {
    to[0] = from[0];
    if (width > 1)
        to[1] = from[1];
    if (width > 2)
        to[2] = from[2];
}

static void pack_items(void *context, rs_parcel parcel) {
    const transfer *t = context;
    for (int part = 0; part < 2; part++) {
        const size_t width = t->widths[part];
        double *packed = part_of(t, parcel, part);
        for (size_t i = 0; width && i < parcel.count; i++)
            copy_row(&packed[i * width], &t->from[part][t->items[parcel.first + i] * width], width);
    }
}

static void unpack_items(void *context, rs_parcel parcel) {
    const transfer *t = context;
    for (int part = 0; part < 2; part++) {
        const size_t width = t->widths[part];
        const double *packed = part_of(t, parcel, part);
        for (size_t i = 0; width && t->to[part] && i < parcel.count; i++)
            copy_row(&t->to[part][t->items[parcel.first + i] * width], &packed[i * width], width);
    }
}

static void pack_arrivals(void *context, rs_parcel parcel) {
    const transfer *t = context;
    for (int part = 0; part < 2; part++)
        if (parcel.count && t->widths[part])
            memcpy(part_of(t, parcel, part), &t->from[part][parcel.first * t->widths[part]],
                   parcel.count * t->widths[part] * sizeof(double));
}

static void unpack_arrivals(void *context, rs_parcel parcel) {
    const transfer *t = context;
    for (int part = 0; part < 2; part++)
        if (parcel.count && t->widths[part])
            memcpy(&t->to[part][parcel.first * t->widths[part]], part_of(t, parcel, part),
                   parcel.count * t->widths[part] * sizeof(double));
}

static size_t item_bytes(const transfer *t) {
    return (t->widths[0] + t->widths[1]) * sizeof(double);
}

bool rs_particles_send(const rs_route *route, rs_cargo cargo, const rs_side *own, rs_buffer *memory,
                       rs_side *arrived) {
    const size_t count = rs_route_arrivals(route), dim = (size_t)cargo.dim;
    const size_t width = dim + cargo.weights + dim * cargo.gradient + cargo.potential;
    double *x =
        count <= RS_MAX_PARTICLES ? rs_buffer_reserve(memory, count * width, sizeof *x) : NULL;
    double *q = NULL;
    if (x) {
        q = x + count * dim;
        double *gradient = q + count * cargo.weights;
        double *potential = gradient + count * dim * cargo.gradient;
        *arrived = (rs_side){count, x, cargo.weights ? q : NULL, cargo.gradient ? gradient : NULL,
                             cargo.potential ? potential : NULL};
    }
    transfer t = {route->items, {dim, cargo.weights}, {own->x, own->q}, {x, q}};
    return rs_route_deliver(route, &(rs_courier){&t, item_bytes(&t), pack_items, unpack_arrivals},
                            x);
}

bool rs_particles_return(const rs_route *route, rs_cargo cargo, const rs_side *arrived,
                         const rs_side *own) {
    transfer t = {route->items,
                  {(size_t)cargo.dim * cargo.gradient, cargo.potential},
                  {arrived->gradient, arrived->potential},
                  {own->gradient, own->potential}};
    return rs_route_reply(route, &(rs_courier){&t, item_bytes(&t), pack_arrivals, unpack_items},
                          true);
}
