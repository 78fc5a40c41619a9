/* What a system of vortices has besides. Its q are the circulations, its m are 0, its coupling is
 * 1, and its v is the velocity that is induced at x. */
#ifndef REGSUM_DYNAMICS_VORTICES_H
#define REGSUM_DYNAMICS_VORTICES_H

#include "dynamics/system.h"

/* When a gap along a sheet or filament was first over eps. */
typedef struct {
    bool seen;
    size_t step;
    double time;
} rs_wide_gap;

struct rs_vortices {
    double *slopes;   /* RS_MAX_SLOPES x length */
    double *label;    /* of each node's filament, or each blob's sheet: see sheets.h */
    double *strength; /* count x sets */
    double *weights;  /* sets x count */
    double *gradient; /* sets x length */

    rs_physics physics; /* the plan's, when v was first found */
    rs_wide_gap gap;
    bool has_curves;

    /* A sheet or filament may cross ranks, so each sees the nodes of all. Its own start at `first`.
     */
    size_t first, all_count;
    double *all_x, *all_labels;
    double *all_widths; /* NULL if this rank has them all */

    double block[]; /* where the arrays are */
};

static inline bool rs_system_has_filaments(const regsum_system *system) {
    return system->vortices && system->dim == 3;
}

/* Turns a new system into vortices, whose circulations are its q. They
 * are numbers `first` on, of `all_count` on all ranks. The caller fills in the labels. */
regsum_status rs_vortices_attach(regsum_system *system, size_t first, size_t all_count);

/* For every rank, before the first step and once system->ranks is set. */
regsum_status rs_vortices_start(regsum_system *system);

/* For a system with no ranks, whose positions or widths are new: checks its filaments or finds its
 * sheets, and starts it. A failure changes nothing. */
regsum_status rs_vortices_begin_anew(regsum_system *system);

/* Begins anew if the plan has since been given another box or screening. */
regsum_status rs_vortices_follow_plan(regsum_system *system);

/* rs_system_describe, for the sums that find the velocities. */
regsum_status rs_vortices_describe(regsum_system *system, rs_problem *problem);

/* Notes the first gap over eps, if there is one now. For every rank. */
void rs_vortices_watch_gaps(regsum_system *system);

/* Fills v with the velocity at x. */
regsum_status rs_vortices_induce(regsum_system *system);

/* Fills `strength` and `weights` for the present positions. For every rank. */
void rs_vortices_weigh(const regsum_system *system);

#endif
