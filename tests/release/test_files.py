"""Files that each release wrote still resume, steer `auto` and make a report."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from released import HERE, RELEASES, output, recorded, regsum_json

NUMBER = r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_same_to_rounding(text, expected):
    assert re.sub(NUMBER, "#", text) == re.sub(NUMBER, "#", expected)
    got, wanted = (np.array(re.findall(NUMBER, t), float) for t in (text, expected))
    assert_allclose(got, wanted, rtol=1e-13, atol=1e-13)


@pytest.mark.parametrize("run", recorded("runs/*"))
def test_a_checkpoint_resumes_to_the_end_of_the_unbroken_run(run):
    """For up to 12 particles 0.1.0 ran a scalar loop under any name, so those bits differ."""
    shutil.copytree(HERE / run / "stopped", ".", dirs_exist_ok=True)
    unbroken = {path.name: path.read_text() for path in HERE.glob(f"{run}/unbroken/*")}
    expected = json.loads(unbroken.pop("summary.json"))
    further = [] if run.endswith("logs") else ["--time", expected["time"]]
    summary = regsum_json("run", "--resume", "checkpoint", *further)

    summary = {key: summary[key] for key in expected}
    assert "final.csv" in unbroken
    if run == "0.1.0/runs/few":
        assert summary == pytest.approx(expected, rel=1e-13, abs=1e-13)
        assert_same_to_rounding(Path("final.csv").read_text(), unbroken["final.csv"])
    else:
        assert summary == expected
        assert {file: Path(file).read_text() for file in unbroken} == unbroken


def install_profile(release, monkeypatch, edit=lambda words: words):
    """Moves it to this machine by the release's key and file name, and to instructions that any
    CPU has. Gives the words of its entries, each of which has gone through `edit`."""
    info = regsum_json("info")
    key = f"{info['cpu']}; {' '.join(info['instruction_sets'])}; {info['topology']['cpus']} cpus"
    text = (HERE / release / "profile").read_text()
    text = re.sub(r"(?m)^(#|rates +\d (avx512|avx2-mixed|\S+-estimate)).*\n", "", text)
    text = re.sub(r"avx\d+-(\w+(-geometric)?)\S*", r"portable-\1", text)
    version, _, *lines, end = text.replace("portable-mixed", "portable-tiles").splitlines()
    entries = [edit(line.split()) for line in lines]
    name = re.sub("[^a-z0-9]+", "-", key.removesuffix(" cpus").lower())
    Path("regsum").mkdir()
    lines = [version, f"machine {key}", *map(" ".join, entries), end, ""]
    Path(f"regsum/{name}.profile").write_text("\n".join(lines))
    monkeypatch.delenv("REGSUM_PROFILE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path.cwd()))
    assert regsum_json("info")["profile"]["entries"] == len(entries)
    return entries


def choice_for(dim, order, eps, tol, sources, targets):
    problem = [f"--dim={dim}", f"--order={order}", f"--eps={eps}", "--extent=1", f"--tol={tol}"]
    problem += [f"--particles={sources}", *([f"--targets={targets}"] * (targets != "self"))]
    return regsum_json("which", *problem)


def test_a_profile_of_winners_steers_auto(monkeypatch):
    entries = install_profile("0.1.0", monkeypatch)
    assert {entry[0] for entry in entries} == {"grid", "crossover", "problem"}
    for kind, dim, order, eps, tol, sources, targets, variant, *_ in entries:
        choice = choice_for(dim, order, eps, tol, sources, targets)
        sides = sorted([int(sources), int(sources if targets == "self" else targets)])
        if choice["method"] == "small":  # the release had no vector loops for these to race
            assert sides[0] <= 180
            continue
        past_crossover = kind != "crossover" and choice["variant"] == "tree" and sides[0] >= 1000
        assert past_crossover or (choice["source"], choice["variant"]) == ("profile", variant)


@pytest.mark.parametrize("dim", "123")
@pytest.mark.parametrize("favoured", ["portable-pairs", "portable-tiles", "tree"])
def test_a_profile_of_rates_steers_auto(favoured, dim, monkeypatch):
    """Whichever variant's rates are a thousandth of what was measured wins."""

    def speed_up(words):
        if words[:3] != ["rates", dim, favoured]:
            return words
        return [*words[:3], *(f"{float(rate) / 1000:.3g}" for rate in words[3:])]

    install_profile("0.2.0", monkeypatch, speed_up)
    choice = choice_for(dim, 4, 0.001, 0, 20000, "self")
    assert (choice["source"], choice["variant"]) == ("profile", favoured)


def test_a_tuned_problem_overrules_the_rates_beside_it(monkeypatch):
    def by_reference(words):
        return [*words[:7], "reference", *words[8:]] if words[0] == "problem" else words

    kind, *problem = install_profile("0.2.0", monkeypatch, by_reference)[-1][:7]
    assert kind == "problem" and choice_for(*problem)["variant"] == "reference"


@pytest.mark.parametrize("release", RELEASES)
def test_a_result_file_makes_a_report(release):
    results = json.loads((HERE / release / "results.json").read_text())
    output("regsum", "report", HERE / release / "results.json", "-o", "report.html")
    page = Path("report.html").read_text()
    assert (
        results["context"]["cpu"] in page and f"{release} ({results['context']['commit']})" in page
    )
    rows = {row["name"] for row in results["benchmarks"] if row.get("run_type") != "aggregate"}
    assert f"{len(rows)} rows" in page
    assert "<svg" in page or "<img" in page


@pytest.mark.parametrize("release", RELEASES)
def test_the_logs_make_a_figure(release):
    logs = [
        HERE / release / "runs/logs/unbroken" / name
        for name in ("trajectory.csv", "diagnostics.csv")
    ]
    output("regsum", "report", "run", *logs, "-o", "run.png")
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")
