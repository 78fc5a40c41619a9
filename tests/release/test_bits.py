"""The direct variants give each release's bits, so its runs go on as they would have."""

import platform

import pytest
from bits import digest, exact_variants
from released import HERE, recorded

RELEASED = [
    (file, *line.split())
    for file in recorded("*bits.txt")
    for line in (HERE / file).read_text().splitlines()
]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the digests are of x86-64")
@pytest.mark.parametrize(("file", "variant", "dim", "expected"), RELEASED)
def test_a_variant_gives_the_released_bits(file, variant, dim, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if variant.startswith("avx") and (variant, int(dim)) not in exact_variants():
        pytest.skip("not on this CPU")
    assert digest((HERE / file).name, variant, int(dim)) == expected
