"""Files that the release wrote still resume, steer `auto` and make a report."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from released import FILES, output, regsum_json

NUMBER = r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_same_to_rounding(text, expected):
    assert re.sub(NUMBER, "#", text) == re.sub(NUMBER, "#", expected)
    got, wanted = (np.array(re.findall(NUMBER, t), float) for t in (text, expected))
    assert_allclose(got, wanted, rtol=1e-13, atol=1e-13)


@pytest.mark.parametrize("name", ["plain", "weights", "logs", "few"])
def test_a_checkpoint_resumes_to_the_end_of_the_unbroken_run(name):
    """For up to 12 particles the release ran a scalar loop under any name, so those bits differ."""
    shutil.copytree(FILES / f"runs/{name}/stopped", ".", dirs_exist_ok=True)
    unbroken = {path.name: path.read_text() for path in FILES.glob(f"runs/{name}/unbroken/*")}
    expected = json.loads(unbroken.pop("summary.json"))
    further = [] if name == "logs" else ["--time", expected["time"]]
    summary = regsum_json("run", "--resume", "checkpoint", *further)

    summary = {key: summary[key] for key in expected}
    assert "final.csv" in unbroken
    if name == "few":
        assert summary == pytest.approx(expected, rel=1e-13, abs=1e-13)
        assert_same_to_rounding(Path("final.csv").read_text(), unbroken["final.csv"])
    else:
        assert summary == expected
        assert {file: Path(file).read_text() for file in unbroken} == unbroken


def test_a_profile_steers_auto(monkeypatch):
    """It is moved to this machine by the release's key, and to instructions that any CPU has."""
    info = regsum_json("info")
    key = f"{info['cpu']}; {' '.join(info['instruction_sets'])}; {info['topology']['cpus']} cpus"
    text = re.sub("(?m)^machine .*", f"machine {key}", (FILES / "profile").read_text())
    text = re.sub(r"avx2-(pairs|tiles|mixed)(-estimate)?", r"portable-\1", text)
    text = text.replace("portable-mixed", "portable-tiles")
    name = re.sub("[^a-z0-9]+", "-", key.removesuffix(" cpus").lower())
    Path("regsum").mkdir()
    Path(f"regsum/{name}.profile").write_text(text)
    monkeypatch.delenv("REGSUM_PROFILE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path.cwd()))

    entries = [line.split() for line in text.splitlines()[3:-1]]
    assert regsum_json("info")["profile"]["entries"] == len(entries)
    assert {entry[0] for entry in entries} == {"grid", "crossover", "problem"}
    for kind, dim, order, eps, tol, sources, targets, variant, *_ in entries:
        problem = [f"--dim={dim}", f"--order={order}", f"--eps={eps}", "--extent=1", f"--tol={tol}"]
        problem += [f"--particles={sources}", *([f"--targets={targets}"] * (targets != "self"))]
        choice = regsum_json("which", *problem)
        sides = sorted([int(sources), int(sources if targets == "self" else targets)])
        if choice["method"] == "small":  # the release had no vector loops for these to race
            assert sides[0] <= 180
            continue
        past_crossover = kind != "crossover" and choice["variant"] == "tree" and sides[0] >= 1000
        assert past_crossover or (choice["source"], choice["variant"]) == ("profile", variant)


def test_a_result_file_makes_a_report():
    results = json.loads((FILES / "results.json").read_text())
    output("regsum", "report", FILES / "results.json", "-o", "report.html")
    page = Path("report.html").read_text()
    assert results["context"]["cpu"] in page and "0.1.0 (643ceb0)" in page
    assert f"{len(results['benchmarks'])} rows" in page
    assert "<svg" in page or "<img" in page


def test_the_logs_make_a_figure():
    logs = [FILES / "runs/logs/unbroken" / name for name in ("trajectory.csv", "diagnostics.csv")]
    output("regsum", "report", "run", *logs, "-o", "run.png")
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")
