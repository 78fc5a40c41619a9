/* regsum sum, for a program that computes the sum its own way. */
#ifndef REGSUM_CLI_COMMANDS_SUM_H
#define REGSUM_CLI_COMMANDS_SUM_H

#include "kernels/request.h"
#include "regsum.h"

typedef regsum_status cli_summation(void *context, regsum_plan *plan, const rs_request *request);

int cli_sum_with(int argc, char **argv, cli_summation *summation, void *context);

#endif
