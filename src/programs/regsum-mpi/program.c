#include "programs/regsum-mpi/program.h"

#include <stdio.h>

#include "programs/cli/errors.h"

void ranks_note_weights(const rs_rank_group *ranks) {
    if (ranks->size > 1)
        cli_note("a weight matrix is not spread over ranks, so rank 0 works alone");
}

ranks_settings ranks_settings_of(const regsum_plan *plan) {
    ranks_settings settings = {plan->physics, plan->tolerance, plan->threads, "auto"};
    if (plan->named)
        snprintf(settings.variant, sizeof settings.variant, "%s", plan->named->name);
    return settings;
}

regsum_status ranks_create_plan(const rs_rank_group *ranks, const ranks_settings *settings,
                                regsum_plan **plan) {
    regsum_status status = rs_plan_create_for(plan, &settings->physics);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(*plan, settings->threads);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(*plan, settings->tolerance);
    if (status == REGSUM_OK)
        status = regsum_plan_set_variant(*plan, settings->variant);
    return rs_ranks_agree(ranks->communicator, status);
}
