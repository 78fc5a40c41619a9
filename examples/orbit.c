/* One period of two equal masses in a circular orbit. Each line is the time, the first body's x
 * and y, and the energy.
 *
 *     cc orbit.c $(pkg-config --cflags --libs regsum) */
#include <regsum.h>
#include <stdio.h>

enum { SAMPLES = 8, STEPS_PER_SAMPLE = 125 };

int main(void) {
    double x[] = {0.5, 0, 0, -0.5, 0, 0};
    const double v[] = {0, 0.5, 0, 0, -0.5, 0};
    const double m[] = {0.5, 0.5};
    const double period = 6.283185307179586;

    const regsum_kernel kernel = {.dim = 3, .order = 10, .eps = 0.1};
    regsum_plan *plan;
    regsum_system *system = NULL;
    regsum_status status = regsum_plan_create(&plan, kernel);
    if (status == REGSUM_OK)
        status = regsum_system_create(&system, plan, 2, x, v, m, m, regsum_gravity_coupling(3, 1));

    for (int sample = 1; sample <= SAMPLES && status == REGSUM_OK; sample++) {
        double energy;
        status =
            regsum_system_advance(system, period / SAMPLES / STEPS_PER_SAMPLE, STEPS_PER_SAMPLE);
        if (status == REGSUM_OK)
            status = regsum_system_state(system, x, NULL);
        if (status == REGSUM_OK)
            status = regsum_system_energy(system, &energy);
        if (status == REGSUM_OK)
            printf("%12.8f%12.8f%12.8f%18.14f\n", period * sample / SAMPLES, x[0], x[1], energy);
    }

    if (status != REGSUM_OK)
        fprintf(stderr, "%s\n", regsum_strerror(status));
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    return status != REGSUM_OK;
}
