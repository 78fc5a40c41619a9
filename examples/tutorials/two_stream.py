"""The two-stream instability of a plasma, in phase space. Writes two_stream.png here."""

import numpy as np
from matplotlib.figure import Figure
from support import particle_count, read, read_frames, regsum, save, write

# Two cold beams at +-1, with a plasma frequency of 1. The box holds the fastest-growing wave.
WAVENUMBER, THEORY = np.sqrt(3 / 8), 1 / np.sqrt(8)
BOX = 2 * np.pi / WAVENUMBER

count = particle_count(__doc__, 8000) // 2 * 2
x = (np.arange(count) + 0.5) * BOX / count
beam = np.resize([1.0, -1.0], count)
write("beams.csv", x=x + 1e-6 * np.sin(WAVENUMBER * x), vx=beam, m=BOX / count, q=BOX / count)

# The periodic kernel supplies the ions: a uniform background that cancels the charge.
eps = max(0.1, 6 * BOX / count)
regsum(
    f"run beams.csv --dim 1 --box {BOX} --order 4 --eps {eps:.3g} --coupling 1 --time 52"
    " --steps 260 --every 10 --trajectory paths.csv --diagnostics energy.csv -o final.csv"
)

# The field's energy grows at twice the wave's rate, once that has outgrown the stable modes.
frames, log = read_frames("paths.csv", count), read("energy.csv")
time, energy = log["time"], log["potential"] - log["potential"].min()
linear = (time >= 24) & (time <= 36)
slope, offset = np.polyfit(time[linear], np.log(energy[linear]), 1)
print(f"Growth rate {slope / 2:.4f}; linear theory gives {THEORY:.4f}")

figure = Figure(figsize=(13, 3.3), layout="constrained")
for place, frame in enumerate(frames[[20, 23, 26]], 1):
    panel = figure.add_subplot(1, 4, place, xlabel="x", ylabel="v", xlim=(0, BOX), ylim=(-3, 3))
    for sign in (1, -1):  # positions stay unwrapped in the files
        panel.plot(frame["x"][beam == sign] % BOX, frame["vx"][beam == sign], ".", markersize=1)
    panel.set_title(f"t = {frame['time'][0]:g}")
panel = figure.add_subplot(1, 4, 4, xlabel="t", title="The field's energy", ylim=(1e-13, 10))
panel.semilogy(time, energy, "k.", label=f"measured rate {slope / 2:.4f}")
theory = np.exp(offset + slope * 30 + 2 * THEORY * (time - 30))
panel.semilogy(time, theory, color="C2", linewidth=1, label=f"theory {THEORY:.4f}")
panel.legend(loc="upper left", fontsize="small")
save(figure, "two_stream.png")
