/* Scalar and compensated, on one thread: what every other method is checked against. */
#ifndef REGSUM_METHODS_REFERENCE_REFERENCE_H
#define REGSUM_METHODS_REFERENCE_REFERENCE_H

#include "methods/method.h"

extern const rs_method rs_reference_method;

#endif
