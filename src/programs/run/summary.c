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

static void write_particle(void *stream, size_t index, const run_particle *particle) {
    const double *x = particle->x, *v = particle->v;
    if (index == 0)
        fputs("x,y,z,vx,vy,vz,m,q\n", stream);
    io_write_row(stream, (double[]){x[0], x[1], x[2], v[0], v[1], v[2], particle->m, particle->q},
                 8, ',');
}

static int print_json(const run_record *record, double energy) {
    const struct {
        const char *key;
        json_t *value;
    } fields[] = {
        {"steps", json_integer((json_int_t)record->steps)},
        {"time", cli_json_number(record->time)},
        {"dt", cli_json_number(record->dt)},
        {"particles", json_integer((json_int_t)record->count)},
        {"dim", json_integer((json_int_t)record->dim)},
        {"order", json_integer((json_int_t)record->order)},
        {"eps", cli_json_number(record->eps)},
        {"tolerance", cli_json_number(record->tolerance)},
        {"coupling", cli_json_number(record->coupling)},
        {"integrator", cli_json_text(record->integrator)},
        {"variant", cli_json_text(record->variant)},
        {"energy_singular", cli_json_number(record->energy_singular)},
        {"energy_initial", cli_json_number(record->energy_initial)},
        {"energy_final", cli_json_number(energy)},
        {"modelling_error", cli_json_number(run_relative_error(record, record->energy_initial))},
        {"stepping_error", cli_json_number(relative_change(energy, record->energy_initial))},
        {"hamiltonian_error", cli_json_number(run_relative_error(record, energy))},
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
    fprintf(stderr, "%" PRIu64 " particles to time %s in %" PRIu64 " %s steps, on %s\n",
            record->count, io_format(record->time).text, record->steps, record->integrator,
            record->variant);
    fprintf(stderr, "  %-18s %s -> %s\n", "energy", io_format(record->energy_initial).text,
            io_format(energy).text);
    print_error("modelling error", run_relative_error(record, record->energy_initial), "from eps");
    print_error("stepping error", relative_change(energy, record->energy_initial), "from dt");
    print_error("Hamiltonian error", run_relative_error(record, energy), "from both");
}

static int report(run_job *job, double energy) {
    const int code = job->agenda.final_state ? cli_close_output(&job->final_state, CLI_OK) : CLI_OK;
    if (code != CLI_OK)
        return code;
    if (job->saved.paths[RUN_FINAL_STATE] && !job->named[RUN_FINAL_STATE])
        cli_note("the final state is in %s", job->saved.paths[RUN_FINAL_STATE]);
    if (job->json)
        return print_json(&job->saved.record, energy);
    print_summary(&job->saved.record, energy);
    return CLI_OK;
}

int run_summarize(run_job *job) {
    run_energy energy = {0};
    const int code = run_measure_energy(job, &energy);
    if (code != CLI_OK)
        return code;
    if (job->agenda.final_state)
        run_gather(job->ranks, job->system, job->saved.record.count, write_particle,
                   job->final_state.stream);
    return run_root_code(job->ranks, run_is_root(job->ranks) ? report(job, energy.total) : CLI_OK);
}
