/* Runs checks that are compiled for the instruction set ISA, if this CPU has that. */
#include "kernels/isa.h"

int run_vector_checks(void);

int main(void) {
    enum { SKIPPED = 77 };
    return ISA.available() ? run_vector_checks() : SKIPPED;
}
