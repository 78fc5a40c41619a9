/* regsum which: what `auto` would run, and why. */
#include <limits.h>

#include "plan/plan.h"
#include "programs/regsum/commands.h"
#include "programs/regsum/kinds.h"
#include "tune/stages.h"

typedef struct {
    cli_shared shared;
    cli_kind kind;
    size_t particles, targets;
    double extent;
    bool particles_given, targets_given, extent_given;
} which_options;

static int parse(int argc, char **argv, which_options *options) {
    const cli_option own[] = {
        {"particles", "N", "the number of particles", .count = &options->particles, .most = INT_MAX,
         .given = &options->particles_given},
        {"targets", "M", "the number of separate targets (default: a self sum)",
         .count = &options->targets, .most = INT_MAX, .given = &options->targets_given},
        {"extent", "L", "the longest side of the cloud's box (default 2, or --box)",
         .real = &options->extent, .given = &options->extent_given},
        cli_hessian_option(&options->kind),
        cli_widths_option(&options->kind),
        {0},
    };
    const cli_syntax syntax = {
        .usage = "which --dim D --particles N [options]\nwhich FILE --dim D [options]",
        .description = "Prints the variant and the threads that a sum would use, and why; and for "
                       "a self sum,\nthe sizes at which auto changes its method. Nothing is timed.",
        .operand = CLI_OPTIONAL_FILE,
        .shared = CLI_PLAN | CLI_KINDS | CLI_COLUMNS | CLI_JSON,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (options->shared.file && (options->particles_given || options->extent_given))
        return cli_error(CLI_USAGE, "--particles and --extent cannot go with a particle file");
    if (!options->shared.file && !options->particles_given)
        return cli_error(CLI_USAGE, "which needs --particles N or a particle file");
    if (options->extent <= 0)
        return cli_error(CLI_USAGE, "--extent must be positive");
    if (!options->shared.file && options->shared.kernel.dim == 0) {
        cli_note("no --dim was given, so this is the answer for 3D");
        options->shared.kernel.dim = 3;
        const int box_code = cli_parse_physics(&options->shared);
        if (box_code != CLI_OK)
            return box_code;
    }
    return cli_check_kind(&options->shared, &options->kind);
}

static int describe(const which_options *options, regsum_plan *plan, rs_problem *problem) {
    *problem = cli_made_up_problem(plan, &options->kind, options->particles, 0, true);
    if (options->extent_given)
        problem->extent = options->extent;
    int code = CLI_OK;
    if (options->shared.file) {
        io_particles cloud = {0};
        rs_request request;
        code = cli_read_self_sum(&options->shared, plan, &cloud, &request);
        if (code == CLI_OK)
            code = cli_check(rs_plan_describe(plan, &request, problem));
        io_particles_free(&cloud);
    }
    problem->hessian = options->kind.hessian;
    problem->self = !options->targets_given;
    problem->targets = problem->self ? problem->sources : options->targets;
    return code;
}

static void explain_entry(FILE *stream, const rs_entry *entry, const char *path) {
    const rs_problem *tuned = &entry->problem;
    fprintf(stream, "the profile %s has %s %s %s %zu particles", path, entry->variant->name,
            entry->undecided ? "unbeaten in an undecided race" : "winning",
            entry->kind == RS_ENTRY_CROSSOVER ? "from" : "at", tuned->sources);
    if (!tuned->self)
        fprintf(stream, " and %zu targets", tuned->targets);
    fprintf(stream, ", order %d, eps/extent %.3g and tolerance %g", tuned->physics.kernel.order,
            tuned->physics.kernel.eps, tuned->tolerance);
}

static void explain(FILE *stream, const regsum_plan *plan, const rs_problem *problem,
                    rs_chosen_by chosen_by) {
    char path[PATH_MAX];
    if (!rs_profile_path(path, sizeof path))
        path[0] = '\0';
    const rs_entry *entry = rs_decide(plan->profile, problem, NULL).entry;
    const char *fault = rs_profile_fault(plan->profile);
    if (chosen_by == RS_CHOSEN_BY_NAME)
        fputs("--variant names it", stream);
    else if (chosen_by == RS_CHOSEN_BY_ENVIRONMENT)
        fputs("REGSUM_VARIANT names it", stream);
    else if (rs_plan_tiny_variant(plan, problem) && !*fault)
        fputs("so few particles take one short path, which needs no tuning", stream);
    else if (chosen_by == RS_CHOSEN_BY_PROFILE && entry)
        explain_entry(stream, entry, path);
    else if (chosen_by == RS_CHOSEN_BY_PROFILE)
        fprintf(stream, "it is the fastest by the rates in the profile %s", path);
    else
        fprintf(stream, "it is the fastest by the built-in rates, since the profile %s%s%s", path,
                *path ? " " : "",
                *fault ? fault : "has no rates, and no entry for a problem like this");
}

static json_t *stages_json(const rs_stages *stages) {
    json_t *array = json_array();
    for (const rs_stage *stage = stages->of; stage < stages->of + stages->count; stage++)
        json_array_append_new(array, json_pack("{ss sI}", "variant", stage->variant->name, "from",
                                               (json_int_t)stage->from));
    return array;
}

static void print_stages(const rs_stages *stages) {
    if (stages->count > 1)
        puts("As N grows, auto takes:");
    for (size_t i = 0; stages->count > 1 && i < stages->count; i++)
        printf("  %s from N=%zu\n", stages->of[i].variant->name, stages->of[i].from);
}

static int answer(const regsum_plan *plan, const rs_problem *problem, bool json) {
    static const char *const sources[] = {[RS_CHOSEN_BY_NAME] = "option",
                                          [RS_CHOSEN_BY_ENVIRONMENT] = "environment",
                                          [RS_CHOSEN_BY_PROFILE] = "profile",
                                          [RS_CHOSEN_BY_DEFAULT] = "default"};
    rs_choice choice;
    rs_chosen_by chosen_by;
    rs_stages stages = {0};
    int code = cli_check(rs_plan_choose(plan, problem, &choice, &chosen_by));
    if (code == CLI_OK && problem->self && !plan->named && !plan->overridden)
        code = cli_check(rs_stages_of(plan, *problem, &stages));
    if (code != CLI_OK)
        return code;
    char reason[PATH_MAX + 512] = "";
    FILE *stream = fmemopen(reason, sizeof reason - 1, "w");
    if (!stream)
        return cli_check(REGSUM_ERROR_MEMORY);
    explain(stream, plan, problem, chosen_by);
    const rs_method *method = rs_variant_method(choice.variant, problem);
    if (method != choice.variant->method)
        fprintf(stream, ". It hands a sum of this shape to the %s method, which %s", method->name,
                method->summary);
    fclose(stream);
    if (json)
        return cli_print_json(stdout,
                              json_pack("{ss si ss so ss so}", "variant", choice.variant->name,
                                        "threads", choice.threads, "source", sources[chosen_by],
                                        "reason", cli_json_text(reason), "method", method->name,
                                        "stages", stages_json(&stages)));
    printf("%s on %d thread%s: %s.\n", choice.variant->name, choice.threads,
           choice.threads == 1 ? "" : "s", reason);
    print_stages(&stages);
    return CLI_OK;
}

int cli_which(int argc, char **argv) {
    which_options options = {.extent = 2};
    regsum_plan *plan = NULL;
    rs_problem problem;
    int code = parse(argc, argv, &options);
    if (code == CLI_OK)
        code = cli_create_plan(&options.shared, &plan);
    if (code == CLI_OK)
        code = describe(&options, plan, &problem);
    if (code == CLI_OK)
        code = answer(plan, &problem, options.shared.json);
    regsum_plan_destroy(plan);
    return code;
}
