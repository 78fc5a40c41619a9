"""The paper's problems, and the values that it prints."""

from __future__ import annotations

import math
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
DIMS = (1, 2, 3)
ORDERS = (0, 1, 2, 4, 10)

OSCILLATORS = {dim: EXAMPLES / f"oscillator_{dim}d.csv" for dim in DIMS}
HORIZON = 8.0
FIVE_BODY = EXAMPLES / "five_body.csv"
PERIOD = 2 * math.pi / 5

# Table 1: eps by order, in 1D, 2D and 3D, for this smoothing error over the unit ball.
SMOOTHING_ERROR = 1e-2
TABLE_1 = {
    0: (1.0051e-2, 6.3923e-3, 5.0189e-3),
    1: (2.0001e-2, 1.2733e-2, 1.0001e-2),
    2: (2.6667e-2, 1.6977e-2, 1.3333e-2),
    4: (3.6572e-2, 2.3283e-2, 1.8286e-2),
    10: (5.6755e-2, 3.6132e-2, 2.8378e-2),
}

# Table 2: likewise, for this modelling error in the oscillators.
MODELLING_ERROR = 4.89e-6
TABLE_2 = {
    0: (7.9753e-4, 1.3022e-3, 6.2537e-4),
    1: (2.0001e-2, 3.0382e-2, 1.2038e-2),
    2: (5.2761e-2, 8.3471e-2, 3.1985e-2),
    4: (1.1366e-1, 1.8888e-1, 7.1597e-2),
    10: (2.3711e-1, 4.1171e-1, 1.5639e-1),
}

# Table 3: by order, the five-body orbit's step and its period, Hamiltonian and modelling errors.
TABLE_3 = {
    4: (1.58e-3, 9.99e-3, 3.65e-7, 2.50e-7),
    10: (2.29e-3, 9.98e-3, 5.13e-7, 9.87e-11),
}
