"""`regsum sum` with a box, screening, widths, Hessians and gravity, against closed forms."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from test_command_line import folder, regsum, table  # noqa: F401

KERNEL = ["--order=4", "--eps=0.2"]
PLACES = np.array([[0, 0, 0], [1, 0.5, -0.25], [-0.5, 2, 1]])
MASSES, WIDTHS = np.array([1, 2, 3]), np.array([0.5, 0.25, 0.5])
STARS = "type,x,y,z,m,q,eps\n4,0,0,0,1,9,0.5\n1,1,0.5,-0.25,2,9,0.25\n4,-0.5,2,1,3,9,0.5\n"


def rows(*arguments, **options):
    header, values = table("sum", *arguments, **options)
    return header, np.reshape(values, (-1, header.count(",") + 1))


def plummer(at, squared_widths, leave_out=()):
    """The acceleration, the potential and its Hessian's upper triangle, for G = 1."""
    sums = np.zeros(10)
    for k in set(range(3)) - set(leave_out):
        r = at - PLACES[k]
        u = r @ r + squared_widths[k]
        hessian = np.eye(3) * u**-1.5 - 3 * np.outer(r, r) * u**-2.5
        sums += MASSES[k] * np.r_[-r * u**-1.5, -(u**-0.5), hessian[np.triu_indices(3)]]
    return sums


@pytest.mark.parametrize("widths", ["file", "4=0.5,1=0.25,2=7"])
def test_gravity_with_a_width_for_each_particle(widths):
    options = "--dim=3", "--gravity=2", "--potential", "--hessian", f"--eps={widths}"
    header, field = rows("-", *options, input=STARS)
    assert header == "ax,ay,az,potential,hxx,hxy,hxz,hyy,hyz,hzz"
    expected = [2 * plummer(PLACES[j], (WIDTHS**2 + WIDTHS[j] ** 2) / 2, [j]) for j in range(3)]
    np.testing.assert_allclose(field, expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("targets", "options", "width"),
    [
        ("x,y,z,eps\n3,2,1,0.75\n", ["--eps=file"], 0.75),
        ("x,y,z,type\n3,2,1,1\n", ["--eps=1=0.25,4=0.5"], 0.25),
        ("x,y,z\n3,2,1\n", ["--eps=1=0.25,4=0.5", "--target-columns=eps=2"], 2),
        ("x,y,z\n3,2,1\n", ["--eps=file"], 0),
    ],
)
def test_the_widths_of_targets(targets, options, width):
    Path("at.csv").write_text(targets)
    result = regsum("sum", "-", "--dim=3", "--gravity=1", "--targets=at.csv", *options, input=STARS)
    assert ("the targets are points" in result.stderr) == (width == 0)
    expected = plummer(np.array([3, 2, 1]), (WIDTHS**2 + width**2) / 2)[:3]
    np.testing.assert_allclose(
        np.loadtxt(result.stdout.splitlines()[1:], delimiter=","), expected, rtol=1e-13
    )


@pytest.mark.parametrize(("dim", "pull"), [(1, 3), (2, 3 / 4), (3, 3 / 16)])
def test_gravity_in_each_dimension(dim, pull):
    result = regsum("sum", "-", f"--dim={dim}", "--gravity=1", input="x,y,z,m\n0,0,0,2\n4,0,0,3\n")
    assert float(result.stdout.split()[1].split(",")[0]) == pytest.approx(pull, rel=1e-14)
    assert ("for Newton's 1/r^2 give --dim 3" in result.stderr) == (dim < 3)


@pytest.mark.parametrize(
    ("dim", "columns", "curvature"),
    [(1, "gx,hxx", -0.009412004094392), (2, "gx,gy,hxx,hxy,hyy", 1.729746693134256)],
)
def test_hessians_go_as_far_as_the_dimension(dim, columns, curvature):
    header, field = rows("-", f"--dim={dim}", *KERNEL, "--hessian", input="x,y\n0,0\n0.3,0\n")
    assert (header, field[0, dim]) == (columns, pytest.approx(curvature, rel=1e-12))


@pytest.mark.parametrize(("dim", "strength"), [(2, "gamma"), (3, "gamma_x gamma_y gamma_z")])
def test_the_velocity_gradient_of_vortices_is_that_of_differences(dim, strength):
    axes, step = " ".join("xyz"[:dim]), 1e-5
    vortices = np.random.default_rng(1).random((5, dim + len(strength.split())))
    np.savetxt("vortices", vortices, header=f"{axes} {strength}")
    np.savetxt("at", 0.5 + step * np.r_[np.zeros((1, dim)), np.eye(dim), -np.eye(dim)], header=axes)
    header, field = rows(
        "vortices", f"--dim={dim}", *KERNEL, "--vortex", "--hessian", "--targets=at"
    )
    assert header.split(",")[dim : dim + 2] == ["dvx_dx", "dvx_dy"]
    differences = (field[1 : dim + 1, :dim] - field[dim + 1 :, :dim]).T / (2 * step)
    np.testing.assert_allclose(field[0, dim:], differences.ravel(), rtol=1e-6, atol=1e-8)


def test_a_box_gives_madelungs_constant():
    corners = np.array(list(itertools.product([0, 1], repeat=3)))
    np.savetxt("salt", np.c_[corners, (-1) ** corners.sum(axis=1)], header="x y z q")
    _, field = rows("salt", "--dim=3", "--box=2", "--potential")
    assert -4 * math.pi * field[0, 3] == pytest.approx(1.747564594633182, rel=1e-13)


@pytest.mark.parametrize(
    ("options", "gradient"),
    [
        (["--box=1,1.25,0"], [-0.34117433667921, -0.14687500066148, -0.42411834643240]),
        (
            ["--box=1,1.25,1.5", "--screening=2"],
            [-0.30576657493100, -0.12691860479345, -0.26611893936475],
        ),
    ],
)
def test_free_axes_and_screening_in_a_box(options, gradient):
    _, field = rows("-", "--dim=3", *KERNEL, *options, input="x,y,z\n0.3,0.1,0.2\n0,0,0\n")
    np.testing.assert_allclose(field[0], gradient, rtol=1e-12)


def test_screening_gives_yukawas_potential():
    _, field = rows("-", "--dim=3", "--screening=2", "--potential", input="x,y,z\n0,0,0\n0,1,0\n")
    assert field[0, 3] == pytest.approx(math.exp(-2) / (4 * math.pi), rel=1e-13)


@pytest.mark.parametrize(
    ("options", "noted"),
    [
        (["--eps=0.5", "--potential"], True),
        (["--eps=file", "--hessian"], True),
        (["--eps=0", "--potential"], False),
        (["--eps=0.5"], False),
    ],
)
def test_a_target_on_a_source_feels_itself(options, noted):
    Path("at.csv").write_text("x,y,z,eps\n-0,0,0,0\n1,0.5,-0.25,0\n1,0.5,0,0\n")
    result = regsum("sum", "-", "--dim=3", "--targets=at.csv", *options, input=STARS)
    assert (result.returncode, "2 of the targets lie on a source" in result.stderr) == (0, noted)


def test_widths_that_are_not_used_get_a_note():
    assert "--eps file" in regsum("sum", "-", "--dim=3", input=STARS).stderr
    assert regsum("sum", "-", "--dim=3", "--eps=0", input=STARS).stderr == ""


@pytest.mark.parametrize(
    ("options", "text", "cause"),
    [
        ("--box=-1", STARS, "'-1' is no period"),
        ("--box=1,inf,1", STARS, "'inf' is no period"),
        ("--box=1,,1", STARS, "'' is no period"),
        ("--box=1,2", STARS, "each of the 3 axes"),
        ("--box=1,1,1,0.5,0,0", STARS, "tilted"),
        ("--box=1,1,1 --dim=2", STARS, "more periods than --dim 2"),
        ("--screening=-1", STARS, "--screening -1"),
        ("--screening=nan", STARS, "--screening"),
        ("--screening=1 --eps=file", STARS, "cannot go with --eps file"),
        ("--screening=1 --vortex", STARS, "cannot go with --screening"),
        ("--gravity=1 --vortex", STARS, "cannot go with --gravity"),
        ("--box=1 --weights=w", STARS, "cannot go with --box"),
        ("--hessian --weights=w", STARS, "cannot go with --hessian"),
        ("--eps=wide", STARS, "not 'wide'"),
        ("--eps=1=0.1", STARS, "no width for type 4, which particle 1"),
        ("--eps=1=-0.1", STARS, "--eps 1=-0.1: a width must be"),
        ("--eps=1=0.1,1=0.2", STARS, "type 1 twice"),
        ("--eps=halo=0.1", STARS, "'halo=0.1' is not a type's number"),
        ("--eps=1=0.1", "x,y,z\n0,0,0\n", "has no types"),
        ("--eps=file", "x,y,z\n0,0,0\n", "no column eps"),
        ("--eps=file", "x,y,z,eps\n0,0,0,1\n1,0,0,-1\n", "line 3: eps is -1"),
        ("--eps=file", "x,y,z,eps\n0,0,0,1\n1,0,0,nan\n", "line 3"),
        ("--gravity=1", "x,y,z,q\n0,0,0,1\n", "only charges"),
    ],
)
def test_refusals(options, text, cause):
    result = regsum("sum", "-", "--dim=3", *options.split(), input=text)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_the_remedy_for_masses_in_the_column_of_charges():
    _, field = rows(
        "-", "--dim=3", "--gravity=1", "--columns=m=q", input="x,y,z,q\n0,0,0,2\n1,0,0,3\n"
    )
    np.testing.assert_allclose(field[:, 0], [3, -2], rtol=1e-14)
