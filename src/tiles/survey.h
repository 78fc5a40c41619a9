/* The one look at a sum's input: is it finite, and how large is it? */
#ifndef REGSUM_SUM_SURVEY_H
#define REGSUM_SUM_SURVEY_H

#include "kernels/request.h"
#include "kernels/summary.h"
#include "regsum.h"

typedef struct {
    rs_box box;    /* around sources and targets */
    double extent; /* its longest side */
    /* 0 for a cloud that fills its box, and 2 more for each halving of its typical distance. */
    int clumping;
    double heaviest; /* the largest |weight| */
} rs_survey;

/* `target_q` may be NULL. */
regsum_status rs_survey_request(const rs_request *request, const double *target_q, int dim,
                                int threads, rs_survey *survey);

/* For a further set of weights. */
regsum_status rs_survey_weights(const double *q, size_t count, int threads, double *heaviest);

/* The largest magnitude of a coordinate. */
double rs_box_largest(const rs_box *box);

#endif
