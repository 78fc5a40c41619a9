"""The paper's tables, through the commands."""

import sys

import pytest
from dynamics_support import PROGRAM, SOURCE

sys.path.insert(0, str(SOURCE))

from paper import cost, five_body, printed, screening, tables
from paper.__main__ import main
from paper.lab import Kernel, Lab

ENTRIES = [(dim, order) for dim in printed.DIMS for order in printed.ORDERS]


@pytest.fixture
def lab(tmp_path):
    return Lab(PROGRAM, tmp_path, tmp_path)


@pytest.mark.parametrize(("dim", "order"), ENTRIES)
def test_table_1(lab, dim, order):
    expected = printed.TABLE_1[order][dim - 1]
    assert tables.smoothing_eps(lab, dim, order) == pytest.approx(expected, rel=1.5e-4)


@pytest.mark.parametrize(("dim", "order"), ENTRIES)
def test_table_2(lab, dim, order):
    expected = printed.TABLE_2[order][dim - 1]
    assert tables.modelling_eps(lab, dim, order) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("order", "steps", "modelling", "period"),
    [(4, 795, "2.50e-07", "1.41e-02"), (10, 549, "9.87e-11", "1.40e-02")],
)
def test_table_3(lab, order, steps, modelling, period):
    """The period errors are not the printed ones: docs/mathematics.md says so."""
    found = five_body.one_period(lab, Kernel(3, order, printed.TABLE_1[order][2]), steps)
    assert (f"{found.modelling:.2e}", f"{found.period:.2e}") == (modelling, period)


@pytest.mark.parametrize(("dim", "steps"), [(1, 2**8), (2, 2**10), (3, 2**12)])
def test_a_high_order_pays_with_screening(lab, dim, steps):
    plummer, tenth = (
        lab.run(printed.OSCILLATORS[dim], screening.kernel_of(lab, dim, order), time=8, steps=steps)
        for order in (0, 10)
    )
    for run in (plummer, tenth):
        assert run["modelling_error"] == pytest.approx(printed.MODELLING_ERROR, rel=1e-3)
    assert tenth["hamiltonian_error"] < screening.WANTED_ERROR < plummer["hamiltonian_error"] / 100


def test_a_lucky_step_does_not_count_as_converged():
    assert screening.steps_needed(range(3, 8), [1, 0, 1, 0, 0]) == 2**6
    assert screening.steps_needed(range(3, 5), [0, 0]) == 2**3
    assert screening.steps_needed(range(3, 5), [0, 1]) is None


def test_a_table_that_disagrees_fails_the_command(tmp_path, monkeypatch):
    arguments = ["--regsum", PROGRAM, "--out", str(tmp_path), "--only", "tables"]
    assert main(arguments) == 0
    assert "2.8378e-02" in (tmp_path / "results/paper/tables.md").read_text()
    monkeypatch.setitem(printed.TABLE_1, 0, (1.006e-2, 0, 0))
    assert main(arguments) == 1


def test_the_cost_study_picks_the_fastest_run_that_is_accurate_enough():
    runs = [
        cost.Run(order, 0.1, 0.1, "", seconds, error)
        for order, seconds, error in [(0, 1, 1e-3), (1, 3, 1e-6), (2, 2, 1e-5), (4, 4, 1e-5)]
    ]
    assert [run.order for run in cost.unbeaten(runs)] == [0, 2, 1]
    assert cost.cheapest(runs, 1e-4).order == 2
    assert cost.cheapest(runs, 1e-7) is None
