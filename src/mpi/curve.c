/* The cuts are found from the root down. A cell that holds one is halved, and the ranks add up its
 * octants' costs. Any other goes whole to one rank, and its points are done with. So no point needs
 * a key, whose bits a deep cluster would exhaust, and a cut falls between cells as large as can be.
 */
#include "mpi/curve.h"

#include <math.h>

#include "methods/tree/cells.h"
#include "mpi/hilbert.h"

/* A cut may move by this much of a rank's share. */
#define SLACK (1.0 / 128)

/* A cell that holds a cut. There are fewer on a level than there are ranks. */
typedef struct {
    rs_point centre;
    rs_hilbert course;
    int64_t before; /* the cost of the curve up to it */
} open_cell;

typedef struct {
    const rs_curve *curve;
    int ranks;
    double share;
    open_cell *cells, *next_cells;
    int cell_count;
    /* By cell and octant. Whole numbers add up to the same on every rank. */
    int64_t *costs;
    int *destinations; /* a rank, or the complement of a cell on the next level */
    /* The points that are still in open cells. Meanwhile `rank` holds their octant's number.
     */
    uint32_t *pending[2];
    size_t pending_count[2];
} descent;

/* Moves the points down a level, and drops those that have found their rank. */
static void descend(descent *d, int side) {
    const rs_curve_points points = d->curve->sides[side];
    const int dim = d->curve->dim;
    const int64_t usual_cost = (int64_t)d->curve->usual_cost;
    uint32_t *pending = d->pending[side];
    const size_t count = d->pending_count[side];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const int destination = d->destinations[points.sends[pending[i]].rank];
        points.sends[pending[i]].rank = destination;
        pending[kept] = pending[i];
        kept += destination < 0;
    }
    d->pending_count[side] = kept;
    for (size_t i = 0; i < kept; i++) {
        const size_t point = pending[i];
        const int cell = ~points.sends[point].rank;
        int number = cell * RS_OCTANTS;
        for (int axis = 0; axis < dim; axis++)
            number |= (rs_wrap(points.x[point * dim + axis], d->curve->periods[axis]) >=
                       d->cells[cell].centre.at[axis].high)
                      << axis;
        points.sends[point].rank = number;
        d->costs[number] += points.costs ? (int64_t)points.costs[point] : usual_cost;
    }
}

static int rank_at(const descent *d, double cost) {
    return (int)fmin(fmax(cost / d->share, 0), d->ranks - 1);
}

/* Sets the octants' destinations, and opens the next level's cells. */
static void assign_octants(descent *d, double half_width, bool is_last) {
    const int dim = d->curve->dim;
    int opened = 0;
    for (int c = 0; c < d->cell_count; c++) {
        const open_cell *cell = &d->cells[c];
        int64_t before = cell->before;
        for (unsigned step = 0; step < 1U << dim; step++) {
            const int octant = (int)rs_hilbert_corner(cell->course, dim, step);
            const int number = c * RS_OCTANTS + octant;
            const double low = (double)before, high = (double)(before + d->costs[number]);
            d->destinations[number] = rank_at(d, (low + high) / 2);
            if (!is_last &&
                rank_at(d, low + SLACK * d->share) < rank_at(d, high - SLACK * d->share)) {
                open_cell *child = &d->next_cells[opened];
                *child =
                    (open_cell){cell->centre, rs_hilbert_child(cell->course, dim, step), before};
                for (int axis = 0; axis < dim; axis++)
                    child->centre.at[axis] =
                        dd_add(child->centre.at[axis],
                               dd(rs_octant_half(octant, axis) ? half_width : -half_width));
                d->destinations[number] = ~opened++;
            }
            before += d->costs[number];
        }
    }
    memcpy(d->cells, d->next_cells, opened * sizeof *d->cells);
    d->cell_count = opened;
}

static bool reserve(rs_rank_group *ranks, descent *d) {
    const size_t size = (size_t)ranks->size, first_side = d->curve->sides[0].count;
    char *cursor = rs_buffer_reserve(&ranks->memory[RS_HELD_CURVE], size,
                                     2 * sizeof *d->cells +
                                         RS_OCTANTS * (sizeof *d->costs + sizeof *d->destinations));
    d->pending[0] = rs_buffer_reserve(&ranks->memory[RS_HELD_PENDING],
                                      first_side + d->curve->sides[1].count, sizeof(uint32_t));
    if (!cursor || !d->pending[0])
        return false;
    d->pending[1] = d->pending[0] + first_side;
    d->cells = rs_carve(&cursor, size * sizeof *d->cells);
    d->next_cells = rs_carve(&cursor, size * sizeof *d->cells);
    d->costs = rs_carve(&cursor, size * RS_OCTANTS * sizeof *d->costs);
    d->destinations = (int *)cursor;
    return true;
}

static void open_root(descent *d) {
    const rs_curve *curve = d->curve;
    d->cells[0] = (open_cell){.before = 0};
    for (int axis = 0; axis < curve->dim; axis++) {
        d->cells[0].centre.at[axis] = dd_add(dd(curve->low[axis]), dd(curve->half_width));
    }
    d->cell_count = 1;
    d->destinations[0] = ~0;
    for (int side = 0; side < 2; side++) {
        d->pending_count[side] = curve->sides[side].count;
        for (uint32_t i = 0; i < curve->sides[side].count; i++) {
            d->pending[side][i] = i;
            curve->sides[side].sends[i] = (rs_send){i, 0};
        }
    }
}

bool rs_curve_cut(rs_rank_group *ranks, const rs_curve *curve, bool able) {
    descent d = {.curve = curve, .ranks = ranks->size};
    if (!rs_ranks_all(ranks, able && reserve(ranks, &d)))
        return false;
    open_root(&d);
    for (int level = 0;; level++) {
        const int octants = d.cell_count * RS_OCTANTS;
        memset(d.costs, 0, octants * sizeof *d.costs);
        descend(&d, 0);
        descend(&d, 1);
        if (octants == 0)
            return true;
        MPI_Allreduce(MPI_IN_PLACE, d.costs, octants, MPI_INT64_T, MPI_SUM, ranks->communicator);
        for (int octant = 0; level == 0 && octant < RS_OCTANTS; octant++)
            d.share += (double)d.costs[octant] / ranks->size;
        assign_octants(&d, ldexp(curve->half_width, -level - 1), level + 1 == RS_TREE_LEVELS);
    }
}
