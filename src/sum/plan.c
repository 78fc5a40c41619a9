#include "sum/plan.h"

#include <stdlib.h>
#include <string.h>

regsum_status regsum_plan_create(regsum_plan **plan, regsum_kernel kernel) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    *plan = NULL;
    regsum_status status = rs_kernel_check(kernel);
    if (status != REGSUM_OK)
        return status;
    regsum_plan *created = calloc(1, sizeof *created);
    if (!created)
        return REGSUM_ERROR_MEMORY;
    created->kernel = kernel;
    rs_series_init(&created->series, kernel);
    *plan = created;
    return REGSUM_OK;
}

void regsum_plan_destroy(regsum_plan *plan) {
    free(plan);
}

regsum_status regsum_plan_set_threads(regsum_plan *plan, int threads) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    if (threads < 0)
        return REGSUM_ERROR_THREADS;
    plan->threads = threads;
    return REGSUM_OK;
}

regsum_status regsum_plan_set_tolerance(regsum_plan *plan, double tolerance) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    if (!(tolerance >= 0 && tolerance < 1))
        return REGSUM_ERROR_TOLERANCE;
    if (tolerance == 0 && plan->named && rs_variant_is_approximate(plan->named))
        return REGSUM_ERROR_VARIANT_APPROXIMATE;
    plan->tolerance = tolerance;
    return REGSUM_OK;
}

regsum_status regsum_plan_set_variant(regsum_plan *plan, const char *name) {
    if (!plan || !name)
        return REGSUM_ERROR_NULL;
    const rs_variant *variant = NULL;
    if (strcmp(name, "auto") != 0) {
        variant = rs_variant_find(name);
        if (!variant)
            return REGSUM_ERROR_VARIANT_UNKNOWN;
        const regsum_status status = rs_variant_check(variant, plan->kernel.dim, plan->tolerance);
        if (status != REGSUM_OK)
            return status;
    }
    plan->named = variant;
    return REGSUM_OK;
}

const char *regsum_plan_variant(const regsum_plan *plan) {
    if (!plan)
        return "";
    const rs_variant *variant = plan->last.variant ? plan->last.variant : plan->named;
    return variant ? variant->name : "auto";
}

regsum_status rs_plan_choose(const regsum_plan *plan, const rs_problem *problem, rs_choice *choice,
                             rs_chosen_by *chosen_by) {
    *choice = rs_default_choice(problem);
    *chosen_by = plan->named ? RS_CHOSEN_BY_NAME : RS_CHOSEN_BY_DEFAULT;
    return REGSUM_OK;
}
