/* A count of the multiplies and FMAs that loops execute, for the benchmark's share of the peak. */
#ifndef REGSUM_KERNELS_METER_H
#define REGSUM_KERNELS_METER_H

typedef struct {
    double multiplies; /* padding aside, a float one counting half */
} rs_meter;

/* Any thread may add. A NULL meter counts nothing. */
void rs_meter_add(rs_meter *meter, double multiplies);

#endif
