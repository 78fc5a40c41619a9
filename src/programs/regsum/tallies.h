/* What regsum validate found, as tables or as JSON. */
#ifndef REGSUM_PROGRAMS_REGSUM_TALLIES_H
#define REGSUM_PROGRAMS_REGSUM_TALLIES_H

#include <stdio.h>

#include "validate/suite.h"

/* There is a tally for each variant. Adds the number of sums that failed to *failures. */
int cli_print_tallies(FILE *stream, const rs_tally *tallies, bool json, size_t *failures);

#endif
