/* A variant's rates from its timings, by least squares on the relative error. */
#ifndef REGSUM_TUNE_FIT_H
#define REGSUM_TUNE_FIT_H

#include "choice/model.h"

/* The normal equations, for the rates as multiples of the usual ones. */
typedef struct {
    rs_rates usual;
    double products[RS_WORK_KINDS][RS_WORK_KINDS], totals[RS_WORK_KINDS];
    double log_ratios; /* the sum of log(measured / usual time) */
    size_t timings;
} rs_fit;

void rs_fit_add(rs_fit *fit, const rs_work *work, int threads, double seconds);

/* None is negative. One that the timings say little about stays near the usual rate, scaled as the
 * timings are on the whole, or with none by `slowness`. */
rs_rates rs_fit_rates(const rs_fit *fit, double slowness);

/* The same from the timings of other kinds of sum, for the rates that the `plain` sums do not use.
 * The rest stay as they are in `known`. Both fits have the same usual rates. */
rs_rates rs_fit_other_rates(const rs_fit *fit, const rs_fit *plain, const rs_rates *known,
                            double slowness);

#endif
