/* The cells whose particles meet a leaf's as pairs. */
#ifndef REGSUM_MPI_REACH_H
#define REGSUM_MPI_REACH_H

#include "methods/tree/cells.h"

typedef void rs_cell_visitor(void *context, int32_t family, int octant);

/* They are the leaf, every cell that touches it, and the leaves that touch its ancestors. */
static inline void rs_leaf_reach(const rs_tree *tree, rs_cell_id leaf, rs_cell_visitor *visit,
                                 void *context) {
    const int32_t own = (int32_t)(leaf / RS_OCTANTS);
    int octant = (int)(leaf % RS_OCTANTS);
    for (int32_t f = own; f != RS_NONE; f = tree->families[f].parent) {
        for (int number = 0; number < rs_tree_neighbours(tree); number++) {
            const rs_step step = rs_cell_step(tree, &tree->families[f], octant, number);
            const int32_t other = tree->families[f].neighbours[step.family];
            const int place = step.octant;
            if (other != RS_NONE &&
                (f == own || rs_cell_is_leaf(&tree->families[other].cells[place])))
                visit(context, other, place);
        }
        octant = tree->families[f].octant;
    }
}

#endif
