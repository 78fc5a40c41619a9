#include "dynamics/pin.h"

#include "dynamics/vortices.h"

regsum_status rs_system_pin_variant(regsum_system *system) {
    rs_problem problem;
    rs_choice choice;
    rs_chosen_by chosen_by = RS_CHOSEN_BY_DEFAULT;
    regsum_status status = system->vortices ? rs_vortices_describe(system, &problem)
                                            : rs_system_describe(system, 1, system->q, &problem);
    if (status == REGSUM_OK)
        status = rs_plan_choose(system->plan, &problem, &choice, &chosen_by);
    if (status != REGSUM_OK)
        return status;
    system->plan->named = choice.variant;
    if (chosen_by == RS_CHOSEN_BY_PROFILE)
        system->plan->threads = choice.threads;
    return REGSUM_OK;
}
