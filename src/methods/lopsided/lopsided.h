/* Separate targets, with at most a block on one side; the other side is never stored. */
#ifndef REGSUM_METHODS_LOPSIDED_LOPSIDED_H
#define REGSUM_METHODS_LOPSIDED_LOPSIDED_H

#include "methods/method.h"

extern const rs_method rs_lopsided_method;

#endif
