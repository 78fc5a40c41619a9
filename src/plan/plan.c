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

/* Sets all that follows from the physics and the profile. Only plain sums are ever tiny. */
static void derive(regsum_plan *plan) {
    const rs_physics *physics = &plan->physics;
    const regsum_kernel kernel = physics->kernel;
    rs_series_init_for(&plan->series, physics);
    for (int regularized = 0; physics->screening > 0 && regularized < 2; regularized++)
        rs_screened_series_init(&plan->screened[regularized], kernel.dim,
                                regularized * plan->series.order,
                                regularized * physics->screening * kernel.eps);
    plan->tiny = rs_tiny_rule_for(plan->profile, kernel);
    if (physics->screening > 0 || rs_periodic_axes(physics->box))
        plan->tiny.most = 0;
    plan->memo = memset(&plan->memo_storage, 0, sizeof plan->memo_storage);
}

void rs_plan_take_profile(regsum_plan *plan, rs_profile *profile) {
    rs_profile_free(plan->profile);
    plan->profile = profile;
    derive(plan);
}

regsum_status rs_plan_create_for(regsum_plan **plan, const rs_physics *physics) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    *plan = NULL;
    const regsum_status status = rs_physics_check(physics);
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
    created->physics = *physics;
    rs_plan_take_profile(created, profile);
    read_environment(created);
    *plan = created;
    return REGSUM_OK;
}

regsum_status regsum_plan_create(regsum_plan **plan, regsum_kernel kernel) {
    return rs_plan_create_for(plan, &(rs_physics){.kernel = kernel});
}

regsum_status rs_plan_copy(regsum_plan **copy, const regsum_plan *plan, regsum_kernel kernel) {
    rs_physics physics = plan->physics;
    physics.kernel = kernel;
    const regsum_status status = rs_plan_create_for(copy, &physics);
    if (status != REGSUM_OK)
        return status;
    (*copy)->tolerance = plan->tolerance;
    (*copy)->threads = plan->threads;
    (*copy)->exact_threads = plan->exact_threads;
    (*copy)->named = plan->named;
    (*copy)->meter = plan->meter;
    return regsum_plan_set_progress(*copy, plan->progress, plan->progress_context);
}

void regsum_plan_destroy(regsum_plan *plan) {
    if (!plan)
        return;
    rs_profile_free(plan->profile);
    for (size_t number = 0; rs_method_at(number); number++)
        if (rs_method_at(number)->hand_on)
            rs_method_at(number)->hand_on(plan->memory[number]);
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
    return REGSUM_OK;
}

static regsum_status set_physics(regsum_plan *plan, const rs_physics *physics) {
    const regsum_status status = rs_physics_check(physics);
    if (status == REGSUM_OK && rs_physics_compare(physics, &plan->physics) != REGSUM_OK) {
        plan->physics = *physics;
        derive(plan);
    }
    return status;
}

regsum_status regsum_plan_set_box(regsum_plan *plan, const double *periods) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    rs_physics physics = plan->physics;
    for (int axis = 0; axis < physics.kernel.dim; axis++)
        physics.box[axis] = periods ? periods[axis] : 0;
    return set_physics(plan, &physics);
}

regsum_status regsum_plan_set_screening(regsum_plan *plan, double kappa) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    rs_physics physics = plan->physics;
    physics.screening = kappa;
    return set_physics(plan, &physics);
}

regsum_status regsum_plan_set_variant(regsum_plan *plan, const char *name) {
    if (!plan || !name)
        return REGSUM_ERROR_NULL;
    const rs_variant *variant = NULL;
    if (strcmp(name, "auto") != 0) {
        variant = rs_variant_find(name);
        if (!variant)
            return REGSUM_ERROR_VARIANT_UNKNOWN;
        const regsum_status status =
            rs_variant_check(variant, plan->physics.kernel.dim, plan->tolerance);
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
    return *variant && rs_variant_check(*variant, plan->physics.kernel.dim, plan->tolerance) ==
                           REGSUM_OK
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
