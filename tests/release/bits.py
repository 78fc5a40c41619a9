"""Digests of sums whose every operation IEEE 754 fixes, so that any x86-64 gives the same bits.

That leaves out the hardware's estimates, and the 2D potential, which takes libm's logarithm.
"""

import hashlib
import struct

from released import output, regsum_json, write_table

KERNELS = [(0, 0), (0, 0.05), (4, 0.002), (10, 0.05)]


def exact_variants():
    """Each direct variant and dimension of that kind that this CPU runs."""
    for variant in regsum_json("info")["variants"]:
        name = variant["name"]
        if variant["available"] and variant["accuracy"] == "full" and "-est" not in name:
            yield from ((name, dim) for dim in variant["dims"])


def digest(variant, dim):
    """Of self sums, sums at many targets and at few, and a matrix of weights."""
    header = ",".join([*"xyz"[:dim], "q"])
    few, least, many = (write_table(f"{n}.csv", n, dim + 1, header) for n in (3, 13, 500))
    shapes = [[least], [many], [many, "--targets", many], [many, "--targets", few]]
    shapes += [[few, "--targets", many], [least, "--weights", write_table("w.csv", 13, 13)]]
    bits = hashlib.sha256()
    for index, (order, eps) in enumerate(KERNELS):
        options = [f"--dim={dim}", f"--order={order}", f"--eps={eps}", f"--variant={variant}"]
        options += ["--potential"] if dim != 2 and index % 2 else []
        for shape in shapes:
            for line in output("regsum", "sum", *shape, *options).splitlines()[1:]:
                bits.update(b"".join(struct.pack("<d", float(x)) for x in line.split(",")))
    return bits.hexdigest()[:16]
