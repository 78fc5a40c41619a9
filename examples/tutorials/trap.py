"""Screened charges crystallize in a harmonic trap, and then breathe. Writes trap.png here."""

import numpy as np
from matplotlib.figure import Figure
from support import particle_count, read, read_frames, regsum, save, write

count = particle_count(__doc__, 200)
reach = 1.45 * np.cbrt(count)  # a little more than the unscreened crystal's radius

figure = Figure(figsize=(13, 3.3), layout="constrained")
breathing = figure.add_subplot(1, 4, 4, xlabel="t", title="Radius, over its start")
for place, kappa in enumerate((0, 1, 3), 1):
    # Unit charges in a plane, whose potential is exp(-kappa r) / r.
    forces = f"--dim 3 --order 4 --eps 0.05 --screening {kappa} --coupling {4 * np.pi}"
    forces += " --external harmonic:1"

    # To cool them, run for a while from rest, again and again.
    x, y = np.random.default_rng(0).normal(0, reach / 2.5, (2, count))
    for quench in range(60):
        write("charges.csv", x=x, y=y, z=0)
        time = min(0.02 * 1.3**quench, (0.5, 0.9, 1.4)[quench % 3])
        regsum(f"run charges.csv {forces} --time {time:.3g} --steps 40 -o cooled.csv", quiet=True)
        cooled = read("cooled.csv")
        x, y = cooled["x"], cooled["y"]
    write(f"crystal-{kappa}.csv", x=x, y=y, z=0)
    panel = figure.add_subplot(1, 4, place, aspect=1, xlim=(-reach, reach), ylim=(-reach, reach))
    panel.plot(x, y, ".", color=f"C{place - 1}")
    panel.set_title(f"κ = {kappa}")

    # Stretched and let go, the crystal is smallest after half a period.
    write("stretched.csv", x=1.02 * x, y=1.02 * y, z=0)
    regsum(
        f"run stretched.csv {forces} --time 6 --steps 240 --every 2"
        " --trajectory paths.csv -o final.csv"
    )
    frames = read_frames("paths.csv", count)
    times, radius = (
        frames["time"][:, 0],
        np.sqrt((frames["x"] ** 2 + frames["y"] ** 2).mean(axis=1)),
    )
    least = np.flatnonzero(np.diff(radius) > 0)[0]
    curve, slope, _ = np.polyfit(times[least - 1 : least + 2], radius[least - 1 : least + 2], 2)
    frequency = np.pi / (-slope / (2 * curve))
    print(f"kappa {kappa}: breathing frequency {frequency:.3f}; unscreened it is {3**0.5:.3f}")
    breathing.plot(times, radius / radius[0], label=f"κ = {kappa}: ω = {frequency:.3f}")
breathing.legend(loc="lower right")
save(figure, "trap.png")
