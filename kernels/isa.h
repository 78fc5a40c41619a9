/* The instruction sets that the loops are compiled for. */
#ifndef REGSUM_KERNELS_ISA_H
#define REGSUM_KERNELS_ISA_H

#include <stdbool.h>
#include <stddef.h>

#include "kernels/expansion.h"
#include "kernels/small.h"

/* The loops that this build has beside the portable ones. CMake's REGSUM_WIDEST leaves some out. */
#if defined(__x86_64__) && !defined(RS_WITHOUT_AVX2)
#define RS_HAS_AVX2
#endif
#if defined(__x86_64__) && !defined(RS_WITHOUT_AVX512)
#define RS_HAS_AVX512
#endif
#if defined(__aarch64__) && !defined(RS_WITHOUT_NEON)
#define RS_HAS_NEON
#endif

typedef struct {
    const char *name;
    int lanes; /* doubles in a vector */
    bool (*available)(void);
    const rs_loops *loops[3];        /* by dimension - 1 */
    const rs_loops *single_loops[3]; /* the same in float, or NULL */
    const rs_small_loops *small_loops[3];
    const rs_expansion_loops *expansions[3];
} rs_isa;

/* Only those of the CPU's own family are defined. */
extern const rs_isa rs_isa_portable, rs_isa_avx2, rs_isa_avx512, rs_isa_neon;

/* No vectors, for small sums alone: its tile loops are the portable ones, and it is in no list. */
extern const rs_isa rs_isa_scalar;

/* From narrow to wide, whether this CPU runs them or not. NULL past the last. */
const rs_isa *rs_isa_at(size_t index);

/* The widest that this CPU runs. */
const rs_isa *rs_isa_widest(void);

/* For benchmarks: from now on the CPU seems to run nothing wider than the set of this name. Call it
 * while there are no plans and no other threads. False if the CPU does not run that set. */
bool rs_isa_hide_wider_than(const char *name);

/* Whether this CPU finds 1/u sooner by dividing than from an estimate. */
bool rs_cpu_divides_fast(void);

#endif
