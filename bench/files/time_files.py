"""Times what `regsum sum` spends on reading a million particles and writing their field.

usage: time_files.py PROGRAM [OTHER_PROGRAM]...

The particles are the targets of one source, so the sum itself takes next to nothing.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROWS = 10**6
REPEATS = 3


def report(label: str, command: list[str], folder: Path) -> None:
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        seconds.append(time.perf_counter() - start)
    outcome = result.stderr.strip() if result.returncode else f"{min(seconds):.3f} s"
    print(f"{label}: {outcome}")


def main(programs: list[str]) -> None:
    particles = np.random.default_rng(1).random((ROWS, 4))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "source.csv").write_text("x,y,z\n2,2,2\n")
        np.savetxt(folder / "in.csv", particles, "%.17g", ",")
        np.save(folder / "in.npy", particles)
        copy = ["dd", "if=in.npy", "of=copy.npy", "bs=1M", "conv=fsync"]
        report("copying the .npy to disk", copy, folder)
        for program in programs:
            for kind in ("csv", "npy"):
                options = f"--dim 3 --targets in.{kind} --target-columns x,y,z,q -o out.{kind}"
                command = [str(Path(program).resolve()), "sum", "source.csv", *options.split()]
                report(f"{program}, {kind} to {kind}", command, folder)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit(__doc__)
    main(sys.argv[1:])
