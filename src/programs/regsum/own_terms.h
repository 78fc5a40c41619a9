/* Separate targets feel every source, so one that is also a source feels itself. */
#ifndef REGSUM_PROGRAMS_REGSUM_OWN_TERMS_H
#define REGSUM_PROGRAMS_REGSUM_OWN_TERMS_H

#include "kernels/request.h"

/* Says so, if a target lies on a source and that adds to a wanted potential or Hessian. */
void sum_note_own_terms(regsum_kernel kernel, const rs_request *request);

#endif
