/* What a sum did, for the benchmark: the multiplies and FMAs that its loops executed, and the time
 * that a tree spent in each phase. */
#ifndef REGSUM_KERNELS_METER_H
#define REGSUM_KERNELS_METER_H

typedef enum {
    RS_PHASE_SORT, /* growing the tree, packing and unpacking */
    RS_PHASE_SETUP,
    RS_PHASE_NEAR_FIELD,
    RS_PHASE_MOMENTS,
    RS_PHASE_TRANSLATIONS,
    RS_PHASE_EVALUATION,
    RS_PHASES
} rs_phase;

typedef struct {
    double multiplies; /* padding aside, a float one counting half */
    double seconds[RS_PHASES];
} rs_meter;

/* Any thread may add. A NULL meter counts nothing. */
void rs_meter_add(rs_meter *meter, double multiplies);

#endif
