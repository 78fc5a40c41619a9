/* regsum sum, for a program that computes the sum its own way. */
#ifndef REGSUM_PROGRAMS_REGSUM_SUM_H
#define REGSUM_PROGRAMS_REGSUM_SUM_H

#include "kernels/request.h"
#include "regsum.h"

/* As rs_plan_run, for one system. */
typedef regsum_status cli_summation(void *context, regsum_plan *plan, const rs_request *request);

int cli_sum_with(int argc, char **argv, cli_summation *summation, void *context);

#endif
