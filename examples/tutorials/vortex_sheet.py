"""A periodic vortex sheet rolls up, at orders 0 and 4. Writes vortex_sheet.png here."""

import numpy as np
from matplotlib.figure import Figure
from support import particle_count, read, read_frames, regsum, save, write

count = particle_count(__doc__, 800)
label = (np.arange(count) + 0.5) / count
wave = np.sin(2 * np.pi * label)
write("ripple.csv", x=label, y=1e-6 * wave, gamma=1 / count)
write("sheet.csv", x=label + 0.01 * wave, y=-0.01 * wave, gamma=1 / count)

figure = Figure(figsize=(13, 4.4), layout="constrained")
for row, order in enumerate((0, 4)):
    kernel = f"--vortex --dim 2 --box 1,0 --order {order} --eps 0.05"

    # A ripple that is small enough to stay linear grows as cosh(rate t).
    regsum(f"run ripple.csv {kernel} --time 0.25 --steps 10 -o grown.csv", quiet=True)
    rate = np.arccosh(read("grown.csv")["y"] @ wave / (1e-6 * wave @ wave)) / 0.25
    print(f"Order {order}: growth rate {rate:.6f}; the singular sheet's is {np.pi:.6f}")

    regsum(
        f"run sheet.csv {kernel} --integrator runge-kutta --time 0.9 --steps 120 --every 20"
        f" --trajectory order-{order}.csv -o final-{order}.csv"
    )
    for column, frame in enumerate(read_frames(f"order-{order}.csv", count)[-3:], 1):
        panel = figure.add_subplot(2, 3, 3 * row + column, aspect=1, xlim=(0, 1), ylim=(-0.2, 0.2))
        images = np.concatenate([frame["x"] - 1, frame["x"], frame["x"] + 1])
        panel.plot(images, np.tile(frame["y"], 3), color=f"C{row}", linewidth=0.8)
        panel.set_title(f"n = {order}, growth rate {rate:.3f}, t = {frame['time'][0]:g}")
save(figure, "vortex_sheet.png")
