/* What a finished run reports. */
#include <inttypes.h>
#include <math.h>

#include "programs/run/run.h"

static double relative_change(double value, double base) {
    return base == 0 ? NAN : fabs((value - base) / base);
}

double run_relative_error(const run_record *record, double energy) {
    return relative_change(energy, record->energy_singular);
}

static double gap_time(const run_record *record) {
    return record->gap_step ? run_time_at(record, record->gap_step - 1) : NAN;
}

static json_t *box_as_json(const run_record *record) {
    if (!rs_periodic_axes(record->box))
        return json_null();
    json_t *periods = json_array();
    for (size_t axis = 0; axis < record->dim; axis++)
        json_array_append_new(periods, cli_json_number(record->box[axis]));
    return periods;
}

static json_t *fields_as_json(const run_record *record) {
    json_t *fields = json_array();
    for (size_t i = 0; i < record->fields; i++)
        json_array_append_new(fields, cli_json_text(record->external[i]));
    return fields;
}

static int print_json(const run_record *record, double energy) {
    const struct {
        const char *key;
        json_t *value;
    } fields[] = {
        {"steps", json_integer((json_int_t)record->steps)},
        {"time", cli_json_number(record->time)},
        {"start_time", cli_json_number(record->start_time)},
        {"dt", cli_json_number(record->dt)},
        {"particles", json_integer((json_int_t)record->count)},
        {"dim", json_integer((json_int_t)record->dim)},
        {"order", json_integer((json_int_t)record->order)},
        {"eps", cli_json_number(record->has_widths ? NAN : record->eps)},
        {"screening", cli_json_number(record->screening)},
        {"box", box_as_json(record)},
        {"external", fields_as_json(record)},
        {"tolerance", cli_json_number(record->tolerance)},
        {"coupling", cli_json_number(record->coupling)},
        {"integrator", cli_json_text(record->integrator)},
        {"variant", cli_json_text(record->variant)},
        {"energy_singular",
         cli_json_number(run_has_filaments(record) ? NAN : record->energy_singular)},
        {"energy_initial", cli_json_number(record->energy_initial)},
        {"energy_final", cli_json_number(energy)},
        {"modelling_error", cli_json_number(run_relative_error(record, record->energy_initial))},
        {"stepping_error", cli_json_number(relative_change(energy, record->energy_initial))},
        {"hamiltonian_error", cli_json_number(run_relative_error(record, energy))},
        {"gap_time", cli_json_number(gap_time(record))},
    };
    json_t *document = json_object();
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        if (json_object_set_new(document, fields[i].key, fields[i].value) != 0) {
            json_decref(document);
            document = NULL;
        }
    io_output output;
    const int code = cli_open_output(&output, NULL);
    return code == CLI_OK ? cli_close_output(&output, cli_print_json(output.stream, document))
                          : code;
}

static void print_error(const char *name, double error, const char *meaning) {
    if (isnan(error))
        fprintf(stderr, "  %-18s undefined: the energy is 0\n", name);
    else
        fprintf(stderr, "  %-18s %.2e  %s\n", name, error, meaning);
}

static void print_summary(const run_record *record, double energy) {
    fprintf(stderr, "%" PRIu64 " %s to time %s in %" PRIu64 " %s steps, on %s\n", record->count,
            record->vortices ? "vortices" : "particles",
            io_format(run_time_at(record, record->steps)).text, record->steps, record->integrator,
            record->variant);
    fprintf(stderr, "  %-18s %s -> %s\n", "energy", io_format(record->energy_initial).text,
            io_format(energy).text);
    if (!run_has_filaments(record))
        print_error("modelling error", run_relative_error(record, record->energy_initial),
                    "from eps");
    print_error("stepping error", relative_change(energy, record->energy_initial),
                run_has_filaments(record) ? "from dt and the spacing of the nodes" : "from dt");
    if (!run_has_filaments(record))
        print_error("Hamiltonian error", run_relative_error(record, energy), "from both");
}

static int report(run_job *job, double energy) {
    const int code = job->agenda.final_state ? cli_close_output(&job->final_state, CLI_OK) : CLI_OK;
    if (code != CLI_OK)
        return code;
    if (job->saved.paths[RUN_FINAL_STATE] && !job->named[RUN_FINAL_STATE])
        cli_note("the final state is in %s", job->saved.paths[RUN_FINAL_STATE]);
    run_log_note_older_snapshots(&job->logs[RUN_TRAJECTORY]);
    if (job->json)
        return print_json(&job->saved.record, energy);
    print_summary(&job->saved.record, energy);
    return CLI_OK;
}

static void warn_of_gap(const run_record *record) {
    cli_note("warning: at time %s a gap along a %s passed eps, so from then on it is not resolved, "
             "however well the energy holds. Give more %s, a larger --eps or a shorter --time",
             io_format(gap_time(record)).text, run_has_filaments(record) ? "filament" : "sheet",
             run_has_filaments(record) ? "nodes" : "blobs");
}

static void warn_of_blow_up(const run_record *record, double energy) {
    cli_note(
        "warning: the run has blown up, so its result is wrong: the energy went from %.3g to "
        "%.3g. Resolve the closest pass with a larger --eps (now %s) or more --steps (now %" PRIu64
        ")%s",
        record->energy_initial, energy,
        record->has_widths ? "each particle's own" : io_format(record->eps).text, record->steps,
        record->tolerance > 0 ? ", or try a smaller --tol" : "");
}

int run_summarize(run_job *job) {
    rs_energy energy = {0};
    int code = run_measure_energy(job, &energy);
    if (code != CLI_OK)
        return code;
    const run_record *record = &job->saved.record;
    const bool blown_up = rs_system_has_blown_up(job->system, record->energy_initial, energy);
    if (job->agenda.final_state)
        code = run_write_state(job, RUN_FINAL_STATE);
    if (run_is_root(job->ranks) && code == CLI_OK) {
        code = report(job, rs_energy_total(energy));
        if (record->gap_step)
            warn_of_gap(record);
        if (blown_up)
            warn_of_blow_up(record, rs_energy_total(energy));
    }
    return run_root_code(job->ranks, code);
}
