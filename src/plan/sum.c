/* The way of every sum: describe it, choose a variant, and hand it to that variant's method. Sets
 * and systems that the method cannot take at once go that way one part at a time. */
#include <string.h>

#include "plan/plan.h"

/* ---- Describing ---------------------------------------------------------------------------- */

regsum_status rs_plan_check_arguments(const regsum_plan *plan, const rs_request *request) {
    const size_t most_in_all = (size_t)1 << 48; /* so that no size in bytes overflows */
    if (!plan || (request->sources && (!request->x || !request->q)) ||
        (request->targets && (!request->at || (request->reaction && !request->reaction->target_q))))
        return REGSUM_ERROR_NULL;
    if (request->sources > RS_MAX_PARTICLES || request->targets > RS_MAX_PARTICLES ||
        request->sets > RS_MAX_PARTICLES || request->systems > RS_MAX_PARTICLES)
        return REGSUM_ERROR_COUNT;
    const double sums = (double)(rs_request_sets(request) * rs_request_systems(request));
    return sums * (double)(request->sources + request->targets) > (double)most_in_all
               ? REGSUM_ERROR_COUNT
               : REGSUM_OK;
}

/* As far as that can be done without looking at the particles. */
static regsum_status describe_unseen(const regsum_plan *plan, const rs_request *request,
                                     rs_problem *problem) {
    const regsum_status status = rs_plan_check_arguments(plan, request);
    if (status != REGSUM_OK)
        return status;
    *problem = rs_problem_of(&plan->physics, plan->tolerance, request);
    return rs_problem_check(problem);
}

static regsum_status add_survey(const regsum_plan *plan, const rs_request *request,
                                rs_problem *problem, rs_survey *survey) {
    const regsum_status status =
        rs_survey_request(request, &plan->physics, rs_plan_thread_limit(plan), survey);
    rs_problem_add_survey(problem, survey);
    return status;
}

regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem) {
    rs_survey survey;
    const regsum_status status = describe_unseen(plan, request, problem);
    return status == REGSUM_OK ? add_survey(plan, request, problem, &survey) : status;
}

regsum_status rs_plan_survey(const regsum_plan *plan, const rs_request *request,
                             rs_survey *survey) {
    rs_problem problem;
    const regsum_status status = describe_unseen(plan, request, &problem);
    return status == REGSUM_OK ? add_survey(plan, request, &problem, survey) : status;
}

/* ---- Choosing ------------------------------------------------------------------------------ */

/* A batch's variant must not depend on the other systems, or on their number. */
const rs_variant *rs_plan_tiny_variant(const regsum_plan *plan, const rs_problem *problem) {
    const rs_tiny_rule *rule = &plan->tiny;
    if (rs_problem_features(problem) & ~(RS_LOPSIDED | RS_BATCH))
        return NULL;
    if (problem->systems)
        return problem->self && problem->sources <= rule->vector->isa->small_loops[0]->most
                   ? rule->vector
                   : NULL;
    return problem->sources <= rule->most && problem->targets <= rule->most
               ? rs_tiny_variant(rule, problem->sources, problem->targets)
               : NULL;
}

regsum_status rs_plan_choose(const regsum_plan *plan, const rs_problem *problem, rs_choice *choice,
                             rs_chosen_by *chosen_by) {
    const rs_variant *forced = NULL;
    const regsum_status status = rs_plan_forced_variant(plan, &forced);
    if (status != REGSUM_OK)
        return status;
    const rs_variant *tiny = forced ? NULL : rs_plan_tiny_variant(plan, problem);
    const rs_decision *decision = rs_decide_once(plan->memo, plan->profile, problem,
                                                 tiny && problem->systems ? tiny : forced);
    *choice = tiny && !problem->systems ? (rs_choice){tiny, 1} : decision->choice;
    *chosen_by = plan->named            ? RS_CHOSEN_BY_NAME
                 : forced               ? RS_CHOSEN_BY_ENVIRONMENT
                 : decision->by_profile ? RS_CHOSEN_BY_PROFILE
                                        : RS_CHOSEN_BY_DEFAULT;
    const int limit =
        rs_variant_method(choice->variant, problem)->is_reference ? 1 : rs_plan_thread_limit(plan);
    if (plan->exact_threads || choice->threads > limit)
        choice->threads = limit;
    return REGSUM_OK;
}

/* Whether the choice is the same whatever the survey finds. */
static bool chooses_unseen(const regsum_plan *plan, const rs_problem *problem) {
    return plan->named || plan->overridden || rs_plan_tiny_variant(plan, problem) ||
           rs_decides_unseen(plan->profile, problem);
}

static bool has_work(const rs_request *request) {
    return request->sources && request->targets &&
           (rs_outputs_wanted(rs_request_outputs(request)) ||
            (request->reaction && rs_outputs_wanted(request->reaction->at_sources)));
}

/* Sets the task's problem and survey. The survey is spared if the choice does not need it, and the
 * method checks the input in its one pass. */
static regsum_status describe_and_choose(const regsum_plan *plan, const rs_request *request,
                                         rs_task *task, rs_choice *choice) {
    rs_problem *problem = &task->problem;
    rs_chosen_by chosen_by;
    regsum_status status = describe_unseen(plan, request, problem);
    if (status != REGSUM_OK)
        return status;
    const bool one_pass =
        has_work(request) && !request->reaction && !problem->more_sets && !problem->systems;
    if (one_pass && chooses_unseen(plan, problem) &&
        rs_plan_choose(plan, problem, choice, &chosen_by) == REGSUM_OK &&
        rs_variant_method(choice->variant, problem)->works_in_place)
        return REGSUM_OK;
    status = add_survey(plan, request, problem, &task->survey);
    return status == REGSUM_OK ? rs_plan_choose(plan, problem, choice, &chosen_by) : status;
}

/* ---- Running ------------------------------------------------------------------------------- */

const rs_method *rs_plan_fill_task(regsum_plan *plan, rs_choice choice, rs_task *task) {
    const rs_method *method = rs_variant_method(choice.variant, &task->problem);
    plan->last = choice;
    task->problem = rs_variant_problem(choice.variant, &task->problem);
    task->series = &plan->series;
    task->screened = plan->screened;
    task->isa = rs_variant_isa(choice.variant);
    task->radial = choice.variant->radial;
    task->meter = plan->meter;
    task->threads = choice.threads;
    task->memory = plan->memory[rs_method_number(method)];
    if (!method->works_in_place)
        rs_task_set_rules(task);
    return method;
}

rs_watch *rs_plan_watch(const regsum_plan *plan, rs_watch *watch) {
    if (!plan->progress)
        return NULL;
    rs_watch_start(watch, plan->progress, plan->progress_context);
    return watch;
}

static void clear_outputs(rs_outputs outputs, size_t dim, size_t count) {
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        if (outputs.of[quantity])
            memset(outputs.of[quantity], 0,
                   count * rs_quantity_size(quantity, dim) * sizeof(double));
}

static size_t all_targets(const rs_request *request) {
    return rs_request_systems(request) * rs_request_sets(request) * request->targets;
}

/* For a request that the chosen method takes in one pass. */
static regsum_status run_task(regsum_plan *plan, const rs_request *request, rs_task *task,
                              rs_choice choice, rs_watch *watch) {
    const size_t dim = plan->physics.kernel.dim;
    if (!has_work(request)) {
        plan->last = choice;
        clear_outputs(rs_request_outputs(request), dim, all_targets(request));
        if (request->reaction)
            clear_outputs(request->reaction->at_sources, dim, request->sources);
        return REGSUM_OK;
    }
    const rs_method *method = rs_plan_fill_task(plan, choice, task);
    rs_task_take_arrays(task, request);
    task->watch = watch;
    return method->run(task);
}

/* The parts of a sum, whose progress is told as that of the whole. */
typedef struct {
    regsum_plan *plan;
    size_t count;      /* of sets, in all the systems */
    size_t begin, end; /* those under way */
    rs_watch watch;
} sequence;

static int tell_whole(void *context, double fraction, const char *activity) {
    const sequence *s = context;
    const double done = (double)s->begin + fraction * (double)(s->end - s->begin);
    return s->plan->progress(s->plan->progress_context, done / (double)s->count, activity);
}

/* The sets go in even shares, since one that is left alone shares no work. */
static regsum_status run_system(sequence *s, const rs_request *system) {
    rs_task task;
    rs_choice choice;
    regsum_status status = describe_and_choose(s->plan, system, &task, &choice);
    if (status != REGSUM_OK)
        return status;
    const size_t sets = rs_request_sets(system), dim = s->plan->physics.kernel.dim;
    const size_t at_once =
        rs_method_sets_at_once(rs_variant_method(choice.variant, &task.problem), &task.problem);
    for (size_t first = 0, passes = (sets + at_once - 1) / at_once;
         status == REGSUM_OK && passes > 0; passes--) {
        const rs_request part =
            rs_request_of_sets(system, dim, first, (sets - first + passes - 1) / passes);
        first += part.sets;
        s->begin = s->end;
        s->end += part.sets;
        s->watch.done = 0;
        task.problem.more_sets = (int)part.sets - 1;
        if (part.sets < sets) /* each set has a scale of its own */
            status = add_survey(s->plan, &part, &task.problem, &task.survey);
        if (status == REGSUM_OK)
            status = run_task(s->plan, &part, &task, choice, s->plan->progress ? &s->watch : NULL);
    }
    return status;
}

/* The results are held back until every part has succeeded. */
static regsum_status run_in_parts(regsum_plan *plan, const rs_request *request) {
    const size_t dim = plan->physics.kernel.dim, targets = all_targets(request);
    const rs_outputs outputs = rs_request_outputs(request);
    const unsigned wanted = rs_outputs_wanted(outputs);
    double *memory = rs_buffer_reserve(rs_plan_buffer(plan, RS_BUFFER_RESULTS),
                                       targets * rs_outputs_size(wanted, dim), sizeof *memory);
    if (!memory)
        return REGSUM_ERROR_MEMORY;
    const rs_outputs results = rs_outputs_in(memory, wanted, dim, targets);
    rs_request held = *request;
    rs_request_set_outputs(&held, results);

    sequence s = {.plan = plan, .count = rs_request_systems(request) * rs_request_sets(request)};
    rs_watch_start(&s.watch, tell_whole, &s);
    for (size_t i = 0; i < rs_request_systems(request); i++) {
        const rs_request system = rs_request_of_system(&held, dim, i);
        const regsum_status status = run_system(&s, &system);
        if (status != REGSUM_OK)
            return status;
    }
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
        if (outputs.of[quantity])
            memcpy(outputs.of[quantity], results.of[quantity],
                   targets * rs_quantity_size(quantity, dim) * sizeof(double));
    return REGSUM_OK;
}

static bool takes_one_pass(const regsum_plan *plan, const rs_request *request,
                           const rs_problem *problem, rs_choice choice) {
    const rs_method *method = rs_variant_method(choice.variant, problem);
    return request->systems
               ? chooses_unseen(plan, problem) && rs_method_takes_batch(method, problem)
               : rs_request_sets(request) <= (size_t)rs_method_sets_at_once(method, problem);
}

__attribute__((noinline)) static regsum_status run_every_step(regsum_plan *plan,
                                                              const rs_request *request) {
    rs_task task;
    rs_choice choice;
    rs_watch watch;
    const regsum_status status = describe_and_choose(plan, request, &task, &choice);
    if (status != REGSUM_OK)
        return status;
    return has_work(request) && !takes_one_pass(plan, request, &task.problem, choice)
               ? run_in_parts(plan, request)
               : run_task(plan, request, &task, choice, rs_plan_watch(plan, &watch));
}

/* The one short cut. A plain sum of a few bodies takes nanoseconds, so it goes straight to the loop
 * of the variant that rs_plan_choose would name. NULL for any other sum. */
static inline const rs_variant *short_cut(const regsum_plan *plan, const rs_request *request) {
    if (!plan || request->sources - 1 >= plan->tiny.most ||
        request->targets - 1 >= plan->tiny.most || !request->x || !request->q || !request->at ||
        !(request->gradient || request->potential) || !rs_request_is_plain(request))
        return NULL;
    if (!plan->named && !plan->overridden)
        return rs_tiny_variant(&plan->tiny, request->sources, request->targets);
    const rs_variant *variant = NULL;
    return rs_plan_forced_variant(plan, &variant) == REGSUM_OK && variant->method->run_tiny
               ? variant
               : NULL;
}

regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request) {
    const rs_variant *tiny = short_cut(plan, request);
    if (!tiny)
        return run_every_step(plan, request);
    const regsum_status status = tiny->method->run_tiny(tiny->isa, &plan->series, request);
    if (status == REGSUM_OK)
        plan->last = (rs_choice){tiny, 1};
    return status;
}
