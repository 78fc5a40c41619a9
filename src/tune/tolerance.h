/* The loosest tolerance that keeps a sum's rms error. */
#ifndef REGSUM_TUNE_TOLERANCE_H
#define REGSUM_TUNE_TOLERANCE_H

#include "kernels/request.h"

typedef struct {
    double tolerance;
    double error;   /* as estimated there, without the margin; 0 at full accuracy */
    size_t samples; /* the targets that were compared */
    int sums;       /* at trial tolerances */
} rs_tolerance_found;

/* regsum_tolerance_for_rms. The request's outputs are not used. */
regsum_status rs_tolerance_for_rms(const regsum_plan *plan, const rs_request *request, double rms,
                                   rs_tolerance_found *found);

#endif
