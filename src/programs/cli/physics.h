/* --box, --screening and --eps: from their text, and from a particle file, to a plan's physics. */
#ifndef REGSUM_PROGRAMS_CLI_PHYSICS_H
#define REGSUM_PROGRAMS_CLI_PHYSICS_H

#include "io/particles.h"
#include "kernels/physics.h"
#include "programs/cli/shared.h"

/* Checks the three options, and sets what follows from their text. */
int cli_parse_physics(cli_shared *shared);

/* Refuses `--box file` unless the file at `path` has a box that can be used. */
int cli_check_file_box(const cli_shared *shared, const char *path, const io_particles *read);

/* `--box file` is taken from `read`. While that is NULL it is free space. */
rs_physics cli_physics(const cli_shared *shared, const io_particles *read);

/* Gives a plan the box, which with `--box file` is known only once the particles are read. */
int cli_take_box(const cli_shared *shared, const io_particles *read, regsum_plan *plan);

bool cli_has_widths_by_type(const cli_shared *shared);

/* Sets the particles' widths by their types. */
int cli_give_widths_by_type(const cli_shared *shared, const char *path, io_particles *read);

/* Below three dimensions, says that --gravity is not Newton's law. */
void cli_note_law_of_gravity(int dim);

#endif
