/* The particles and the force between them, as the commands are told of them. */
#ifndef REGSUM_CLI_RUN_MODEL_H
#define REGSUM_CLI_RUN_MODEL_H

#include "programs/cli/cli.h"
#include "programs/run/checkpoint.h"

typedef struct {
    double gravity, coupling;
    bool has_gravity, has_coupling;
    const char *weights;
    bool vortex;
    const char *external[RUN_MOST_FIELDS];
    size_t fields;
} run_model;

/* Rows for a command's table of options. */
cli_option run_gravity_option(run_model *model);
cli_option run_coupling_option(run_model *model);
cli_option run_weights_option(run_model *model);
cli_option run_external_option(run_model *model);

static inline bool run_model_names_a_force(const run_model *model) {
    return model->has_gravity || model->has_coupling || model->weights;
}

static inline bool run_model_is_given(const run_model *model) {
    return run_model_names_a_force(model) || model->vortex || model->fields;
}

/* Fills in the particles, the weights, and all that the record says of them and their forces. */
int run_model_read(const run_model *model, const cli_shared *shared, run_checkpoint *start);

/* The system of the first `count` particles of `start`. Vortices are yet to be attached to it. */
regsum_status run_model_create_system(const run_checkpoint *start, size_t count, regsum_plan *plan,
                                      regsum_system **system);

#endif
