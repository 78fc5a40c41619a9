/* Advice, as the tests and the benchmark ask for it. */
#ifndef REGSUM_ADVICE_ADVICE_H
#define REGSUM_ADVICE_ADVICE_H

#include "advice/pilot.h"

struct regsum_advice {
    double error;   /* that was asked for */
    rs_run runs[2]; /* by regsum_advice_choice */
};

/* regsum_advise, for pilots that have not begun. */
regsum_status rs_advise(rs_pilots *pilots, double error, regsum_advice *advice);

#endif
