/* Sums so small that filling a tile would cost more than their pairs. */
#ifndef REGSUM_METHODS_SMALL_SMALL_H
#define REGSUM_METHODS_SMALL_SMALL_H

#include "methods/method.h"

extern const rs_method rs_small_method;

#endif
