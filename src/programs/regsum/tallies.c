#include "programs/regsum/tallies.h"

#include "programs/cli/cli.h"

static json_t *worst_case_json(const rs_worst_case *worst) {
    if (!worst->cloud)
        return json_null();
    const rs_physics *physics = &worst->physics;
    json_t *box = json_array();
    for (int axis = 0; axis < physics->kernel.dim; axis++)
        json_array_append_new(box, json_real(physics->box[axis]));
    return json_pack("{so sf so ss ss si si sf sf so sb sf}", "error",
                     cli_json_number(worst->error.worst), "bound", worst->error.bound, "norm_error",
                     cli_json_number(worst->error.norm), "cloud", worst->cloud, "shape",
                     worst->shape, "dim", physics->kernel.dim, "order", physics->kernel.order,
                     "eps", physics->kernel.eps, "screening", physics->screening, "box", box,
                     "widths", (worst->kinds & RS_WIDTHS) != 0, "tolerance", worst->tolerance);
}

static json_t *tally_json(const char *name, const rs_tally *tally) {
    json_t *kinds = json_object();
    for (int kind = 0; kind < RS_TALLIED_KINDS; kind++)
        json_object_set_new(kinds, rs_tallied_kinds[kind].name,
                            worst_case_json(&tally->of_kind[kind]));
    return json_pack("{ss sb sI sI so so so so so}", "name", name, "passed", tally->failures == 0,
                     "sums", (json_int_t)tally->sums, "failures", (json_int_t)tally->failures,
                     "gradient", worst_case_json(&tally->gradient), "potential",
                     worst_case_json(&tally->potential), "hessian",
                     worst_case_json(&tally->hessian), "full_accuracy_gradient",
                     worst_case_json(&tally->full_accuracy), "kinds", kinds);
}

static int print_json(FILE *stream, const rs_tally *tallies, bool passed) {
    json_t *rows = json_array();
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (tallies[i].sums)
            json_array_append_new(rows, tally_json(rs_variant_at(i)->name, &tallies[i]));
    return cli_print_json(stream, json_pack("{sb so}", "passed", passed, "variants", rows));
}

static const rs_worst_case *worse_of(const rs_worst_case *a, const rs_worst_case *b) {
    return rs_worst_case_is_worse(b, a) ? b : a;
}

static void print_failure(FILE *stream, const rs_tally *tally, const rs_worst_case *worst) {
    const rs_physics *physics = &worst->physics;
    fprintf(stream, "    the %s, with eps %g",
            worst == &tally->hessian    ? "Hessian"
            : worst == &tally->gradient ? "gradient"
                                        : "potential",
            physics->kernel.eps);
    if (worst->kinds & RS_WIDTHS)
        fputs(", widths", stream);
    if (worst->kinds & RS_SCREENING)
        fprintf(stream, ", screening %g", physics->screening);
    for (int axis = 0; worst->kinds & RS_BOX && axis < physics->kernel.dim; axis++)
        fprintf(stream, "%s%g", axis ? "," : ", box ", physics->box[axis]);
    fprintf(stream, " and tolerance %g\n", worst->tolerance);
}

static void print_errors(FILE *stream, const rs_tally *tallies) {
    fprintf(stream, "%-26s %8s %7s %9s %5s %7s %-4s %s\n", "variant", "gradient", "bound",
            "potential", "bound", "2-norm", "", "nearest its bound");
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_tally *tally = &tallies[i];
        if (tally->sums == 0)
            continue;
        const rs_error *gradient = &tally->gradient.error, *potential = &tally->potential.error;
        const rs_worst_case *worst =
            worse_of(worse_of(&tally->gradient, &tally->potential), &tally->hessian);
        fprintf(stream, "%-26s %8.1e %7.1e %9.1e %5.2g %7.1e %-4s %dD n=%d %s %s\n",
                rs_variant_at(i)->name, gradient->worst, gradient->bound, potential->worst,
                potential->bound, gradient->norm, tally->failures ? "FAIL" : "ok",
                worst->physics.kernel.dim, worst->physics.kernel.order, worst->cloud, worst->shape);
        if (tally->failures)
            print_failure(stream, tally, worst);
    }
}

static bool has_kinds(const rs_tally *tally) {
    bool any = false;
    for (int kind = 0; kind < RS_TALLIED_KINDS; kind++)
        any |= tally->of_kind[kind].cloud != NULL;
    return any;
}

/* A dash is a kind of sum that the variant was not tried on. */
static void print_kinds(FILE *stream, const rs_tally *tallies) {
    bool headed = false;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        if (!has_kinds(&tallies[i]))
            continue;
        if (!headed) {
            fprintf(stream, "\n%-26s", "worst error / its bound");
            for (int kind = 0; kind < RS_TALLIED_KINDS; kind++)
                fprintf(stream, " %9s", rs_tallied_kinds[kind].name);
            fputc('\n', stream);
            headed = true;
        }
        fprintf(stream, "%-26s", rs_variant_at(i)->name);
        for (int kind = 0; kind < RS_TALLIED_KINDS; kind++) {
            const rs_worst_case *worst = &tallies[i].of_kind[kind];
            if (worst->cloud)
                fprintf(stream, " %9.2g", worst->error.worst / worst->error.bound);
            else
                fprintf(stream, " %9s", "-");
        }
        fputc('\n', stream);
    }
}

int cli_print_tallies(FILE *stream, const rs_tally *tallies, bool json, size_t *failures) {
    size_t sums = 0;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        sums += tallies[i].sums;
        *failures += tallies[i].failures;
    }
    if (sums == 0)
        return cli_error(CLI_USAGE, "nothing to check: the variant does not serve this sum");
    if (json)
        return print_json(stream, tallies, *failures == 0);
    print_errors(stream, tallies);
    print_kinds(stream, tallies);
    fprintf(stream, "%zu of %zu sums are within their bounds.\n", sums - *failures, sums);
    return CLI_OK;
}
