#include "regsum.h"

static const char *const messages[] = {
    [REGSUM_OK] = "success",
    [REGSUM_ERROR_NULL] = "a required pointer is NULL",
    [REGSUM_ERROR_MEMORY] = "out of memory: an allocation failed",
    [REGSUM_ERROR_DIMENSION] = "the dimension must be 1, 2 or 3, and for vortices 2 or 3",
    [REGSUM_ERROR_ORDER] = "the order must be from 0 to 64",
    [REGSUM_ERROR_EPS] = "eps must be a finite number from 0 to 1e100",
    [REGSUM_ERROR_POSITION] = "a position is not finite, or is beyond 1e100",
    [REGSUM_ERROR_WEIGHT] = "a weight is not finite, or is beyond 1e150",
    [REGSUM_ERROR_COUNT] = "the particle count is beyond the limit of 2^31",
    [REGSUM_ERROR_THREADS] = "the number of threads must not be negative",
    [REGSUM_ERROR_TOLERANCE] = "the tolerance must be at least 0 and less than 1",
    [REGSUM_ERROR_VARIANT_UNKNOWN] = "unknown variant (`regsum info` lists them)",
    [REGSUM_ERROR_VARIANT_CPU] = "this CPU lacks the variant's instruction set",
    [REGSUM_ERROR_VARIANT_DIMENSION] = "the variant does not serve this dimension",
    [REGSUM_ERROR_VARIANT_APPROXIMATE] = "the variant is approximate and needs a tolerance",
    [REGSUM_ERROR_VARIANT_ENVIRONMENT] =
        "REGSUM_VARIANT names a variant that is unknown, or cannot serve this plan or CPU",
    [REGSUM_ERROR_VELOCITY] = "a velocity is not finite",
    [REGSUM_ERROR_MASS] = "a mass is negative or not finite, or is zero on a charged particle",
    [REGSUM_ERROR_COUPLING] = "the coupling is not finite",
    [REGSUM_ERROR_INTEGRATOR] = "unknown integrator (`regsum run --help` lists them)",
    [REGSUM_ERROR_STEP] = "the time step is not finite",
    [REGSUM_ERROR_DIVERGED] = "the run diverged: a position or velocity is no longer finite",
    [REGSUM_ERROR_RADIUS] = "the radius is negative or NaN, or is zero where that is singular",
    [REGSUM_ERROR_UNREACHABLE] = "no eps gives the requested error",
    [REGSUM_ERROR_VALIDATION] = "no variant passed validation",
    [REGSUM_ERROR_PROFILE] = "the profile could not be written",
    [REGSUM_ERROR_CANCELLED] = "cancelled by the progress callback",
    [REGSUM_ERROR_FILAMENT] =
        "a filament needs 3 or more adjacent nodes of one circulation, the last not on the first",
    [REGSUM_ERROR_CONVERGENCE] =
        "the step is too long for Gauss-Legendre to converge: take shorter steps, or a larger eps",
    [REGSUM_ERROR_VORTICES] = "this is not defined for vortices, or not for filaments",
    [REGSUM_ERROR_BLOWN_UP] =
        "the run has blown up: resolve the closest pass with shorter steps, or a larger eps",
    [REGSUM_ERROR_GOAL] =
        "advice needs a finite time other than 0, a positive error and budget, and a known choice",
    [REGSUM_ERROR_ENERGY] =
        "the energy is zero, not finite or not conserved, so it cannot measure an error",
    [REGSUM_ERROR_BUDGET] = "the budget ran out before a pilot run could finish",
    [REGSUM_ERROR_ACCURACY] = "no run that was tried meets the error",
    [REGSUM_ERROR_BOX] = "a period of the box must be 0, for a free axis, or from 1e-100 to 1e100",
    [REGSUM_ERROR_SCREENING] = "the screening must be a finite number, and not negative",
    [REGSUM_ERROR_WIDTH] = "a particle's width is negative or not finite, or is beyond 1e100",
    [REGSUM_ERROR_COMBINATION] = ("not offered: a weight matrix with a box, screening or widths; "
                                  "screening with widths or vortices"),
    [REGSUM_ERROR_QUANTITY] = ("an output is unknown or asked for twice, or is a vortex velocity "
                               "without one set in 2D or three in 3D"),
    [REGSUM_ERROR_EXTERNAL] =
        "not an outside field: give harmonic:W[,W,W], uniform:A,A,A, logarithmic:V,R or nfw:GM,R",
    [REGSUM_ERROR_CALLBACK] =
        "the outside field's callback failed, or gave a value that is not finite",
    [REGSUM_ERROR_TIME] = "the time is not finite",
    [REGSUM_ERROR_OWN_WIDTHS] =
        "the particles have widths of their own, so no one eps can be chosen",
    [REGSUM_ERROR_GAP] =
        "a gap along a vortex sheet or filament has passed eps: give more vortices",
    [REGSUM_ERROR_RMS] = "the rms error must be above 0 and below 1",
};

const char *regsum_strerror(regsum_status status) {
    return (size_t)status < sizeof messages / sizeof *messages ? messages[status]
                                                               : "unknown status";
}

const char *regsum_version(void) {
    return REGSUM_VERSION;
}
