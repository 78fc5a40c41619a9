/* A method is one way to do a whole sum. Each has a folder here, and rows in variants/variants.c.
 */
#ifndef REGSUM_METHODS_METHOD_H
#define REGSUM_METHODS_METHOD_H

#include "kernels/isa.h"
#include "methods/work.h"

typedef struct rs_task rs_task;
typedef struct rs_batch rs_batch;

typedef enum {
    RS_TOLERANCE_IGNORED, /* it is always at full accuracy */
    RS_TOLERANCE_USED,    /* it is faster with one */
    RS_TOLERANCE_NEEDED
} rs_tolerance_use;

typedef struct {
    const char *name;
    const char *summary; /* what it does, to follow "which" in a sentence */
    rs_tolerance_use tolerance;
    bool serial;
    bool takes_sets;   /* up to RS_MOST_SETS at once; if not, it is run once for each set */
    bool checks_input; /* itself, and needs neither the task's box nor its rules */

    /* If not, the first of the stand-ins that does takes the sum, with the variant's loops. */
    bool (*serves)(const rs_problem *problem);

    /* What it would take with these loops. The work comes with one call and one job. */
    void (*count_work)(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                       rs_work *work);

    /* If memory runs out it has written nothing. */
    regsum_status (*run)(const rs_task *task);

    /* May be NULL. The same with no units, threads or memory to set up, for sums that take
     * microseconds at most. It is an rs_small_loop, for any counts. */
    regsum_status (*run_bare)(const rs_isa *isa, const rs_series *series,
                              const rs_request *request);

    /* May be NULL, and the method is then run once for each system. */
    regsum_status (*run_batch)(const rs_batch *batch);
} rs_method;

#endif
