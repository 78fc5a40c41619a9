"""A halo and a disc: rotation curve, tides and a short run. Writes galaxy.png and density.png."""

import numpy as np
from galaxy_model import DISC, HALO, G, write_snapshot
from matplotlib.figure import Figure
from support import particle_count, read, regsum, save, write

positions = write_snapshot("galaxy.hdf5", particle_count(__doc__, 50000))
gravity = f"--dim 3 --gravity {G} --order 4 --tol 1e-3"
widths = {HALO: 1.0, DISC: 0.3}
both_widths = f"--eps {HALO}={widths[HALO]},{DISC}={widths[DISC]}"
figure = Figure(figsize=(10, 3.6), layout="constrained")

# The rotation curve, from each component's pull on rings of points in the disc's plane.
radii = np.linspace(0.5, 20, 40)
rings = np.outer(radii, np.exp(2j * np.pi * np.arange(64) / 64))
write("rings.csv", x=rings.real.ravel(), y=rings.imag.ravel(), z=0)
squares = {}
for name, kind in (("halo", HALO), ("disc", DISC)):
    regsum(
        f"sum galaxy.hdf5 {gravity} --types {kind} --eps {widths[kind]} --targets rings.csv"
        f" -o {name}.csv"
    )
    pull = read(f"{name}.csv").reshape(rings.shape)
    squares[name] = -(pull["ax"] * rings.real + pull["ay"] * rings.imag).mean(axis=1)
squares["both"] = squares["halo"] + squares["disc"]
speeds = {name: np.sqrt(square.clip(0)) for name, square in squares.items()}
write("rotation.csv", radius=radii, **speeds)
panel = figure.add_subplot(1, 2, 1, xlabel="R (kpc)", ylabel="km/s", title="Circular speed")
for name, speed in speeds.items():
    panel.plot(radii, speed, label=name)
panel.legend()

# The tidal tensor at each star of the disc is minus the Hessian, which leaves out the star itself.
regsum(f"sum galaxy.hdf5 {gravity} {both_widths} --hessian -o hessians.csv")
x, y, _ = positions[DISC].T
h, radius = read("hessians.csv")[-len(x) :], np.hypot(x, y)
radial = (h["hxx"] * x**2 + 2 * h["hxy"] * x * y + h["hyy"] * y**2) / radius**2
tides = {"radial": -radial, "azimuthal": radial - h["hxx"] - h["hyy"], "vertical": -h["hzz"]}
edges = np.arange(1, 16, 2)
middles, stars = edges[1:] - 1, np.histogram(radius, edges)[0].clip(1)
means = {name: np.histogram(radius, edges, weights=tide)[0] / stars for name, tide in tides.items()}
write("tides.csv", radius=middles, **means)
panel = figure.add_subplot(
    1, 2, 2, xlabel="R (kpc)", ylabel="(km/s/kpc)²", title="Mean tide on a star"
)
for name, mean in means.items():
    panel.plot(middles, mean, "o-", label=name)
panel.plot(radii[3:28], -(squares["both"] / radii**2)[3:28], "k:", label="−Ω², from the curve")
panel.set_yscale("symlog", linthresh=300)
panel.legend()
save(figure, "galaxy.png")

# 49 million years. The snapshot that comes out has the same ids and types, and the widths.
regsum(
    f"run galaxy.hdf5 {gravity} {both_widths} --integrator leapfrog --time 0.05 --steps 50"
    " -o later.hdf5"
)
regsum("report run later.hdf5 -o density.png")
