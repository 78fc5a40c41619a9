/* regsum sum, for a program that computes the sum its own way. */
#ifndef REGSUM_CLI_COMMANDS_SUM_H
#define REGSUM_CLI_COMMANDS_SUM_H

#include "kernels/request.h"
#include "regsum.h"

typedef regsum_status cli_summation(void *context, regsum_plan *plan, const rs_request *request);

typedef struct {
    cli_summation *field;
    cli_summation *velocity; /* the request's q are strengths, and its gradient the velocity */
    void *context;
} cli_summations;

int cli_sum_with(int argc, char **argv, const cli_summations *summations);

#endif
