/* Each rank has the moments of its own sources, and sends them to those with targets in or beside
 * the family. Where several ranks contribute, their parts are added with compensation, so the error
 * does not grow with their number. */
#include "mpi/moments.h"

#include "kernels/compensated.h"

typedef struct {
    int64_t place[3], level;
    double terms[];
} message;

typedef struct {
    const rs_tree *tree;
    const rs_route *route;
    const rs_truncation *truncation;
    size_t offset; /* of the channel, in a family's moments */
    /* Unlike machines may differ in a negligible term, and in their vectors' padding. What travels
     * is the terms that all keep, with a lane for each octant. */
    uint8_t common[RS_TERMS][RS_TERMS];
    size_t terms;
    double **totals; /* by family: a sum and what it lost, or NULL if it has one contributor */
} moment_exchange;

static size_t message_bytes(const moment_exchange *e) {
    return sizeof(message) + e->terms * sizeof(double);
}

static message *message_in(const moment_exchange *e, rs_chunk chunk, size_t index) {
    return (message *)((char *)chunk.data + index * message_bytes(e));
}

/* Copies the moments into `terms`, or else adds `terms` to them. */
static void move_terms(const moment_exchange *e, double *moments, double *terms, bool outward) {
    const int element = e->tree->task->rules.expansions->element, lanes = rs_tree_octants(e->tree);
    for (int c = 0; moments && e->common[c][0]; c++)
        for (int b = 0; e->common[c][b]; b++) {
            double *own = &moments[e->offset + (size_t)e->truncation->start[c][b] * element];
            for (int a = 0; a < e->common[c][b]; a++, own += element, terms += lanes)
                for (int lane = 0; lane < lanes; lane++)
                    if (outward)
                        terms[lane] = own[lane];
                    else
                        own[lane] += terms[lane];
        }
}

static void pack_moments(void *context, rs_chunk chunk) {
    const moment_exchange *e = context;
    for (size_t i = 0; i < chunk.count; i++) {
        const rs_family *family = &e->tree->families[e->route->items[chunk.first + i]];
        message *out = message_in(e, chunk, i);
        memcpy(out->place, family->place, sizeof out->place);
        out->level = family->level;
        move_terms(e, family->moments, out->terms, true);
    }
}

static void unpack_moments(void *context, rs_chunk chunk) {
    const moment_exchange *e = context;
    for (size_t i = 0; i < chunk.count; i++) {
        message *in = message_in(e, chunk, i);
        const int32_t family = rs_family_find(e->tree, (int)in->level, in->place);
        double *total = e->totals[family];
        if (!total)
            move_terms(e, e->tree->families[family].moments, in->terms, false);
        for (size_t k = 0; total && k < e->terms; k++)
            rs_add_compensated(&total[k], &total[e->terms + k], in->terms[k]);
    }
}

static bool has_several_contributors(const rs_owners *owners, const rs_tree *tree, int32_t family) {
    int count = rs_family_occupied(&tree->families[family], RS_SOURCES) != 0;
    for (const rs_owner *owner = NULL; (owner = rs_owner_after(owners, family, owner));)
        count += owner->occupied[RS_SOURCES] != 0;
    return tree->families[family].moments && count > 1;
}

static bool clear_totals(const rs_owners *owners, moment_exchange *e) {
    const size_t families = rs_tree_family_count(e->tree), each = 2 * e->terms * sizeof(double);
    size_t bytes = families * sizeof(double *);
    for (size_t f = 0; f < families; f++)
        bytes += has_several_contributors(owners, e->tree, (int32_t)f) ? each : 0;
    char *cursor = rs_buffer_reserve(&owners->ranks->memory[RS_HELD_SCRATCH], 1, bytes);
    if (!cursor)
        return false;
    memset(cursor, 0, bytes);
    e->totals = (double **)rs_carve(&cursor, families * sizeof(double *));
    for (size_t f = 0; f < families; f++)
        e->totals[f] =
            rs_carve(&cursor, has_several_contributors(owners, e->tree, (int32_t)f) ? each : 0);
    return true;
}

static void add_totals(const moment_exchange *e) {
    for (size_t f = 0; f < rs_tree_family_count(e->tree); f++) {
        double *total = e->totals[f];
        if (!total)
            continue;
        for (size_t k = 0; k < e->terms; k++)
            total[k] += total[e->terms + k];
        move_terms(e, e->tree->families[f].moments, total, false);
    }
}

static void agree_on_terms(const rs_rank_group *ranks, moment_exchange *e) {
    MPI_Allreduce(e->truncation->length, e->common, sizeof e->common, MPI_UINT8_T, MPI_MIN,
                  ranks->communicator);
    for (int c = 0; e->common[c][0]; c++)
        for (int b = 0; e->common[c][b]; b++)
            e->terms += (size_t)e->common[c][b] * rs_tree_octants(e->tree);
}

bool rs_moments_share(const rs_owners *owners, const rs_tree *tree, const rs_truncation *truncation,
                      size_t offset) {
    rs_rank_group *ranks = owners->ranks;
    rs_send_list sends = {.ranks = ranks, .failed = !truncation};
    for (uint32_t f = 1; f < rs_tree_family_count(tree); f++) {
        const rs_family *family = &tree->families[f];
        if (truncation && family->moments && rs_family_occupied(family, RS_SOURCES))
            for (int number = 0; number < rs_tree_neighbours(tree); number++)
                rs_send_to_owners(owners, family->neighbours[number], ~0U, tree->targets, &sends,
                                  f);
    }
    rs_route route;
    if (!rs_route_find(&route, &sends, &ranks->memory[RS_HELD_ROUTE + RS_GHOSTS]))
        return false;
    moment_exchange e = {.tree = tree, .route = &route, .truncation = truncation, .offset = offset};
    agree_on_terms(ranks, &e);
    if (!rs_route_deliver(&route,
                          &(rs_packing){&e, message_bytes(&e), pack_moments, unpack_moments},
                          clear_totals(owners, &e)))
        return false;
    add_totals(&e);
    return true;
}
