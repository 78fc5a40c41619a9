#include "kernels/meter.h"

void rs_meter_add(rs_meter *meter, double multiplies) {
    if (!meter)
        return;
#pragma omp atomic
    meter->multiplies += multiplies;
}
