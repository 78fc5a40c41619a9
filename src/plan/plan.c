#include "plan/plan.h"

#include <stdlib.h>
#include <string.h>

#include "machine/limits.h"

static void read_environment(regsum_plan *plan) {
    const char *name = getenv("REGSUM_VARIANT");
    plan->overridden = name && *name && strcmp(name, "auto") != 0;
    plan->override = plan->overridden ? rs_variant_find(name) : NULL;
    plan->allowed_threads = rs_allowed_cpus();
}

void rs_plan_take_profile(regsum_plan *plan, rs_profile *profile) {
    rs_profile_free(plan->profile);
    plan->profile = profile;
    plan->tiny = rs_tiny_rule_for(profile, plan->kernel);
    plan->memo = memset(&plan->memo_storage, 0, sizeof plan->memo_storage);
}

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
    rs_profile *profile = rs_profile_load();
    if (!profile) {
        free(created);
        return REGSUM_ERROR_MEMORY;
    }
    created->kernel = kernel;
    rs_series_init(&created->series, kernel);
    created->far_radius[0] = rs_series_far_radius(&created->series, rs_far_field_error(0));
    rs_plan_take_profile(created, profile);
    read_environment(created);
    *plan = created;
    return REGSUM_OK;
}

void regsum_plan_destroy(regsum_plan *plan) {
    if (!plan)
        return;
    rs_profile_free(plan->profile);
    for (size_t method = 0; method < RS_MOST_METHODS; method++)
        for (size_t i = 0; i < RS_METHOD_BUFFERS; i++)
            free(plan->memory[method][i].data);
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
    if (tolerance == 0 && plan->named && plan->named->method->tolerance == RS_TOLERANCE_NEEDED)
        return REGSUM_ERROR_VARIANT_APPROXIMATE;
    plan->tolerance = tolerance;
    plan->far_radius[1] = rs_series_far_radius(&plan->series, rs_far_field_error(tolerance));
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

regsum_status regsum_plan_set_progress(regsum_plan *plan, regsum_progress *progress,
                                       void *context) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    plan->progress = progress;
    plan->progress_context = context;
    return REGSUM_OK;
}

const char *regsum_plan_variant(const regsum_plan *plan) {
    if (!plan)
        return "";
    const rs_variant *variant = plan->last.variant ? plan->last.variant : plan->named;
    return variant ? variant->name : "auto";
}

regsum_status rs_plan_forced_variant(const regsum_plan *plan, const rs_variant **variant) {
    *variant = plan->named ? plan->named : plan->override;
    if (plan->named || !plan->overridden)
        return REGSUM_OK;
    return *variant && rs_variant_check(*variant, plan->kernel.dim, plan->tolerance) == REGSUM_OK
               ? REGSUM_OK
               : REGSUM_ERROR_VARIANT_ENVIRONMENT;
}

int rs_plan_thread_limit(const regsum_plan *plan) {
    if (plan->threads == 1 || !rs_team_can_start())
        return 1;
    const int allowed = rs_threads_on(plan->allowed_threads);
    if (plan->threads == 0)
        return allowed;
    return plan->exact_threads || plan->threads < allowed ? plan->threads : allowed;
}

regsum_status rs_plan_choose(const regsum_plan *plan, const rs_problem *problem, rs_choice *choice,
                             rs_chosen_by *chosen_by) {
    const rs_variant *forced = NULL;
    const regsum_status status = rs_plan_forced_variant(plan, &forced);
    if (status != REGSUM_OK)
        return status;
    const rs_decision *decision = rs_decide_once(plan->memo, plan->profile, problem, forced);
    *choice = decision->choice;
    *chosen_by = plan->named            ? RS_CHOSEN_BY_NAME
                 : forced               ? RS_CHOSEN_BY_ENVIRONMENT
                 : decision->by_profile ? RS_CHOSEN_BY_PROFILE
                                        : RS_CHOSEN_BY_DEFAULT;
    if (!forced && rs_plan_is_tiny(plan, problem))
        *choice = (rs_choice){rs_tiny_variant(&plan->tiny, problem->sources, problem->targets), 1};

    const int limit =
        rs_variant_method(choice->variant, problem)->serial ? 1 : rs_plan_thread_limit(plan);
    if (plan->exact_threads || choice->threads > limit)
        choice->threads = limit;
    return REGSUM_OK;
}
