#include "sum/choice.h"

int rs_default_threads(const rs_problem *problem) {
    return problem->sources * problem->targets > 65536 ? 1024 : 1;
}

rs_choice rs_default_choice(const rs_problem *problem) {
    return (rs_choice){rs_variant_at(0), rs_default_threads(problem)};
}
