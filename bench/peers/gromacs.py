"""A step of GROMACS' particle-mesh Ewald on point charges, through its command `gmx`."""

from __future__ import annotations

import re
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

COULOMB = 138.935457644  # 1 / (4 pi eps0), in kJ nm / (mol e^2)
UNTIMED_STEPS, TIMED_STEPS = 2, 8

# The steps are too short to move anything, so the first one's pair list is kept, with no buffer.
PARAMETERS = """
integrator = md
dt = 1e-9
nsteps = {steps}
continuation = yes
comm-mode = none
nstfout = 1000
nstcalcenergy = 1000
nstlist = 1000
verlet-buffer-tolerance = -1
rlist = {0.cutoff}
rvdw = {0.cutoff}
rcoulomb = {0.cutoff}
coulombtype = PME
fourierspacing = 0.12
pme-order = {0.spline_order}
ewald-rtol = {0.cutoff_error}
"""

# One atom type, whose Lennard-Jones terms are 0.
TOPOLOGY = """
[ defaults ]
1 1
[ atomtypes ]
ion 1.0 0.0 A 0.0 0.0
[ moleculetype ]
ions 0
[ atoms ]
{atoms}
[ system ]
charges
[ molecules ]
ions 1
"""


@dataclass(frozen=True)
class Setting:
    cutoff: float  # in nm
    spline_order: int
    cutoff_error: float  # of the pair potential there, relative to the unsplit one


def gmx(*words: object, folder: Path | None = None, answer: str = "") -> str:
    command = ["gmx", "-quiet", "-nobackup", *map(str, words)]
    done = subprocess.run(command, cwd=folder, input=answer, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def describe_build() -> str:
    facts = dict(re.findall(r"^([\w ]+): +(.+)$", gmx("--version"), re.MULTILINE))
    return (
        f"GROMACS {facts['GROMACS version']}: {facts['SIMD instructions']}, "
        f"{facts['Precision']} precision, a step with a kept pair list"
    )


def fixed_width(values: Iterable[float]) -> str:
    return "".join(f"{value:15.9f}" for value in values)


class Simulation:
    """Charges in a cube, with lengths in nm. GROMACS rounds them to floats."""

    def __init__(self, x: Array, q: Array, box: float, setting: Setting, threads: int) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="regsum-gromacs-")
        self.folder, self.q, self.threads = Path(self.scratch.name), q, threads
        atoms = "\n".join(f"{k} ion {k} ION I {k} {charge}" for k, charge in enumerate(q, 1))
        rows = "\n".join("    1 ION   I          1" + fixed_width(row) for row in x)
        files = {
            "grompp.mdp": PARAMETERS.format(setting, steps=UNTIMED_STEPS + TIMED_STEPS - 1),
            "topol.top": TOPOLOGY.format(atoms=atoms),
            "conf.g96": f"TITLE\ncharges\nEND\nPOSITION\n{rows}\nEND\n"
            f"BOX\n{fixed_width([box] * 3)}\nEND\n",
        }
        for name, text in files.items():
            (self.folder / name).write_text(text)
        gmx("grompp", "-c", "conf.g96", folder=self.folder)

    def seconds_a_step(self) -> float:
        """By its own clock, which leaves out reading, planning and making the pair list."""
        team = ("-ntmpi", 1, "-ntomp", self.threads, "-nb", "cpu", "-pin", "off")
        timing = ("-notunepme", "-noconfout", "-resetstep", UNTIMED_STEPS)
        gmx("mdrun", *team, *timing, folder=self.folder)
        log = (self.folder / "md.log").read_text()
        (steps,) = re.findall(r"^ Force +\d+ +\d+ +(\d+) ", log, re.MULTILINE)
        (wall,) = re.findall(r"^ +Time: +\S+ +(\S+)", log, re.MULTILINE)
        return float(wall) / int(steps)

    def gradient(self) -> Array:
        """From the first step's forces, which are -4 pi COULOMB q times it."""
        table = ("-of", "forces.xvg", "-fp", "-xvg", "none")
        gmx("traj", "-f", "traj.trr", *table, folder=self.folder, answer="System\n")
        forces = np.loadtxt(self.folder / "forces.xvg", ndmin=2)[0, 1:].reshape(-1, 3)
        gradient: Array = -forces / (4 * np.pi * COULOMB * self.q[:, None])
        return gradient
