/* A self sum with a row of weights for each particle. */
#ifndef REGSUM_METHODS_DENSE_DENSE_H
#define REGSUM_METHODS_DENSE_DENSE_H

#include "methods/method.h"

extern const rs_method rs_dense_method;

#endif
