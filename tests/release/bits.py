"""Digests of sums whose every operation IEEE 754 fixes, so that any x86-64 gives the same bits.

That leaves out the hardware's estimates, and the 2D potential, which takes libm's logarithm.
"""

import functools
import hashlib
import struct

from released import output, regsum_json, write_table

KERNELS = [(0, 0), (0, 0.05), (4, 0.002), (10, 0.05)]


@functools.cache
def exact_variants():
    """Each direct variant and dimension of that kind that this CPU runs."""
    return [
        (variant["name"], dim)
        for variant in regsum_json("info")["variants"]
        if variant["available"] and variant["accuracy"] == "full" and "-est" not in variant["name"]
        for dim in variant["dims"]
        if variant["name"] != "avx2-small" or dim == 2  # AMD's and Intel's estimates differ
    ]


def particles(count, dim):
    return write_table(f"{count}.csv", count, dim + 1, ",".join([*"xyz"[:dim], "q"]))


def plain_sums(dim):
    """Self sums, sums at many targets and at few, and a matrix of weights."""
    few, least, many = (particles(count, dim) for count in (3, 13, 500))
    sums = [[least], [many], [many, "--targets", many], [many, "--targets", few]]
    return [*sums, [few, "--targets", many], [least, "--weights", write_table("w.csv", 13, 13)]]


def tiny_and_vortex_sums(dim):
    sums = [[particles(count, dim)] for count in (2, 5, 12)]
    if dim > 1:
        header = "x,y,gamma" if dim == 2 else "x,y,z,gamma_x,gamma_y,gamma_z"
        vortices = write_table("vortices.csv", 300, header.count(",") + 1, header)
        sums += [[vortices, "--vortex"]]
    return sums


# By the file that holds their digests.
SUMS = {"bits.txt": plain_sums, "tiny-and-vortex-bits.txt": tiny_and_vortex_sums}


@functools.cache
def digest(file, variant, dim):
    sums = SUMS[file](dim)
    bits = hashlib.sha256()
    for index, (order, eps) in enumerate(KERNELS):
        options = [f"--dim={dim}", f"--order={order}", f"--eps={eps}", f"--variant={variant}"]
        for words in sums:
            potential = (
                ["--potential"] if dim != 2 and index % 2 and "--vortex" not in words else []
            )
            for line in output("regsum", "sum", *words, *options, *potential).splitlines()[1:]:
                bits.update(b"".join(struct.pack("<d", float(x)) for x in line.split(",")))
    return bits.hexdigest()[:16]
