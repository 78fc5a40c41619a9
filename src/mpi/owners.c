/* A rank sends the counts of its new families to every rank with particles in or beside their
 * parents, which it knows from the level above. So all ranks with particles in a cell see the same
 * populations around it, and decide alike whether to split it. */
#include "mpi/owners.h"

#include "methods/tree/grow.h"

typedef struct {
    int64_t place[3];
    uint32_t counts[2][RS_OCTANTS];
    uint32_t too_wide[RS_OCTANTS];
} family_counts;

typedef struct {
    rs_owners *owners;
    rs_tree *tree;
    const rs_route *route;
    int level;
} level_exchange;

void rs_send_to_owners(const rs_owners *owners, int32_t family, unsigned octants, int side,
                       rs_send_list *sends, uint32_t item) {
    for (const rs_owner *owner = NULL; (owner = rs_owner_after(owners, family, owner));)
        if (owner->occupied[side] & octants)
            rs_send_list_add(sends, owner->rank, item);
}

static int compare_families(const void *a, const void *b) {
    return rs_places_compare(((const rs_family *)a)->place, ((const rs_family *)b)->place);
}

int32_t rs_family_find(const rs_tree *tree, int level, const int64_t place[3]) {
    size_t low = tree->levels[level].first, high = tree->levels[level].end;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(rs_places_compare(place, tree->families[middle].place) < 0 ? &high : &low) = middle;
    }
    return (int32_t)low;
}

static void list_family(const level_exchange *e, rs_send_list *sends, uint32_t index) {
    const rs_tree *tree = e->tree;
    const rs_rank_group *ranks = e->owners->ranks;
    const rs_family *family = &tree->families[index];
    if (family->parent == RS_NONE) {
        for (int step = 1; step < ranks->size; step++)
            rs_send_list_add(sends, rs_rank_at(ranks, step), index);
        return;
    }
    const rs_family *parent = &tree->families[family->parent];
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_step step = rs_cell_step(tree, parent, family->octant, number);
        for (int side = 0; side <= tree->targets; side++)
            rs_send_to_owners(e->owners, parent->neighbours[step.family], 1U << step.octant, side,
                              sends, index);
    }
}

static void pack_counts(void *context, rs_chunk chunk) {
    const level_exchange *e = context;
    family_counts *items = chunk.data;
    for (size_t i = 0; i < chunk.count; i++) {
        const rs_family *family = &e->tree->families[e->route->items[chunk.first + i]];
        memcpy(items[i].place, family->place, sizeof family->place);
        for (int side = 0; side < 2; side++)
            for (int octant = 0; octant < RS_OCTANTS; octant++)
                items[i].counts[side][octant] = family->cells[octant].members[side].count;
        for (int octant = 0; octant < RS_OCTANTS; octant++)
            items[i].too_wide[octant] = family->cells[octant].own_too_wide;
    }
}

static rs_cell_id parent_of(const level_exchange *e, const int64_t place[3]) {
    const int64_t above[3] = {place[0] / 2, place[1] / 2, place[2] / 2};
    return (rs_cell_id)(rs_family_find(e->tree, e->level - 1, above) * RS_OCTANTS + place[0] % 2 +
                        place[1] % 2 * 2 + place[2] % 2 * 4);
}

static bool touches_own_split(const rs_tree *tree, rs_cell_id id) {
    for (int number = 0; number < rs_tree_neighbours(tree); number++) {
        const rs_cell *other =
            rs_cell_neighbour(tree, rs_family_of(tree, id), id % RS_OCTANTS, number);
        if (other && other->splits)
            return true;
    }
    return false;
}

/* The cell's children, added if they are new. NULL if they touch none of this rank's families: then
 * the cell stays a leaf here. */
static rs_family *admit_children(rs_tree *tree, rs_cell_id parent) {
    rs_cell *cell = rs_cell_of(tree, parent);
    if (cell->children == RS_NONE && touches_own_split(tree, parent)) {
        cell->children = (int32_t)tree->levels[tree->level_count - 1].end++;
        tree->families[cell->children] =
            rs_family_below(tree, (int32_t)(parent / RS_OCTANTS), parent % RS_OCTANTS);
    }
    return cell->children == RS_NONE ? NULL : &tree->families[cell->children];
}

static void unpack_counts(void *context, rs_chunk chunk) {
    const level_exchange *e = context;
    const family_counts *items = chunk.data;
    for (size_t i = 0; i < chunk.count; i++) {
        rs_owner owner = {chunk.rank, .parent = e->level ? parent_of(e, items[i].place) : 0};
        rs_family *family = e->level ? admit_children(e->tree, owner.parent) : e->tree->families;
        if (!family)
            continue;
        for (int side = 0; side < 2; side++)
            for (int octant = 0; octant < RS_OCTANTS; octant++) {
                family->cells[octant].population[side] += items[i].counts[side][octant];
                owner.occupied[side] |= (items[i].counts[side][octant] > 0) << octant;
            }
        for (int octant = 0; octant < RS_OCTANTS; octant++)
            family->cells[octant].too_wide += items[i].too_wide[octant];
        e->owners->all[e->owners->count++] = owner;
    }
}

static bool make_room(rs_owners *owners, rs_tree *tree, size_t arrivals) {
    rs_buffer *memory = owners->ranks->memory;
    const size_t families = rs_tree_family_count(tree) + arrivals;
    owners->all =
        rs_buffer_extend(&memory[RS_HELD_OWNERS], owners->count + arrivals, sizeof(rs_owner));
    owners->first = rs_buffer_extend(&memory[RS_HELD_FIRST_OWNERS], families, sizeof(int32_t));
    return owners->all && owners->first && rs_tree_reserve(tree, families);
}

static void tell_parents(const rs_tree *tree, const rs_level *level) {
    for (size_t f = level->first; f < level->end; f++) {
        const rs_family *family = &tree->families[f];
        if (family->parent != RS_NONE)
            tree->families[family->parent].cells[family->octant].children = (int32_t)f;
    }
}

static void link_owners(const level_exchange *e, const rs_level *level, size_t first_new) {
    rs_owners *owners = e->owners;
    for (size_t f = level->first; f < level->end; f++)
        owners->first[f] = RS_NONE;
    for (size_t i = first_new; i < owners->count; i++) {
        const int32_t family = e->level ? rs_cell_of(e->tree, owners->all[i].parent)->children : 0;
        owners->all[i].next = owners->first[family];
        owners->first[family] = (int32_t)i;
    }
}

bool rs_owners_share_level(rs_owners *owners, rs_tree *tree, bool able, bool *grows) {
    rs_rank_group *ranks = owners->ranks;
    int any[2] = {!able, *grows};
    MPI_Allreduce(MPI_IN_PLACE, any, 2, MPI_INT, MPI_MAX, ranks->communicator);
    *grows = any[1];
    if (any[0] || !*grows)
        return !any[0];

    rs_route route;
    level_exchange e = {owners, tree, &route, tree->level_count - 1};
    const rs_level *level = &tree->levels[e.level];
    const size_t first_new = owners->count = e.level ? owners->count : 0;
    rs_send_list sends = {.ranks = ranks};
    tell_parents(tree, level);
    for (size_t f = level->first; f < level->end; f++)
        list_family(&e, &sends, (uint32_t)f);
    if (!rs_route_find(&route, &sends, &ranks->memory[RS_HELD_ROUTE + RS_GHOSTS]) ||
        !rs_route_deliver(&route,
                          &(rs_packing){&e, sizeof(family_counts), pack_counts, unpack_counts},
                          make_room(owners, tree, rs_route_arrivals(&route))))
        return false;
    qsort(&tree->families[level->first], level->end - level->first, sizeof(rs_family),
          compare_families);
    tell_parents(tree, level);
    link_owners(&e, level, first_new);
    return true;
}
