"""The report, the comparison and the recording, on a stored run and on runs with known answers."""

import itertools
import json
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

sys.path.insert(0, os.environ["REGSUM_SOURCE_DIR"])
from plots import compare, figures, results, style, summary
from plots.__main__ import main
from plots.charts import Palette, add_legend

SAMPLE = Path(__file__).with_name("version-1.json")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


def sample():
    return json.loads(SAMPLE.read_text())


def saved(path, document):
    path.write_text(json.dumps(document))
    return str(path)


def model_row(variant, dim=2, order=4, particles=4096, threads=1, tol=0.0, eps=None, **more):
    """Pairs pay for the order and tiles do not. The tree meets mixed at N = 20000."""
    cost = {"reference": 20, "compiler-loop": 6, "avx2-tiles": 2, "avx2-mixed": 1}
    nanoseconds = cost.get(variant, 1.5 + order / 4) * particles**2
    best = (20000 * particles if variant == "tree" else nanoseconds) / threads * 1e-9
    return sample()["benchmarks"][1] | {
        "variant": variant,
        "ran": variant,
        "dim": dim,
        "order": order,
        "particles": particles,
        "threads": threads,
        "tol": tol,
        "eps": eps or 0.01,
        "paper_eps": eps is None,
        "seconds": [best, 1.02 * best, 1.1 * best],
        **more,
    }


def model_run():
    ours = ["avx2-pairs", "avx2-pairs-geometric", "avx2-tiles"]
    everyone = [*ours, "reference", "compiler-loop"]
    rows = [model_row(name, order=n) for name, n in itertools.product(everyone, (0, 4, 10))]
    for change in ({"eps": 0.5}, {"particles": 64}, {"particles": 16384}, {"threads": 2}):
        rows += [model_row(name, **change) for name in ours]
    rows += [model_row(name, cloud="plummer") for name in ("avx2-tiles", "compiler-loop")]
    rows += [model_row("avx2-mixed", particles=count, tol=1e-6) for count in (4096, 16384)]
    rows += [model_row("tree", particles=count, tol=1e-6) for count in (4096, 16384, 10**6)]
    document = sample() | {"benchmarks": rows}
    document["context"]["isa"] = "avx2"
    return document


@pytest.fixture
def model(tmp_path):
    return results.load(Path(saved(tmp_path / "model.json", model_run())))


def test_a_version_1_file_makes_a_self_contained_page(tmp_path, capsys):
    page = tmp_path / "new folder/page.html"
    assert main(["report", str(SAMPLE), "-o", str(page)]) == 0
    assert capsys.readouterr().out == f"{page}\n"
    parsed = Page(page)
    assert parsed.tags.index("table") < parsed.tags.index("img")
    assert "portable-pairs" in parsed.text
    assert all(link.startswith("data:") for link in parsed.links) and "script" not in parsed.tags


def test_a_single_row_from_the_program_makes_a_page(tmp_path):
    program = Path(os.environ["REGSUM_BENCH_PROGRAM"])
    if not program.exists():
        pytest.skip("regsum-bench is not built")
    one = "--dim 1 --order 0 --eps 0 --particles 2 --threads 1 --variant auto"
    subprocess.run([program, *one.split(), "-o", tmp_path / "run.json"], check=True)
    subprocess.run([os.environ["REGSUM_PROGRAM"], "report", tmp_path / "run.json"], check=True)
    assert "img" in Page(tmp_path / "run.html").tags


def test_the_answer_names_each_problems_fastest(model):
    answer = {line[0]: line[1].split("\n")[0] for line in summary.answer(model)}
    assert answer["n = 0, paper's ε, N = 4,096"] == "avx2-pairs"
    assert answer["n = 10, paper's ε, N = 4,096"] == "avx2-tiles"
    assert answer["n = 4, paper's ε, N = 1,000,000, tol 1e-06"] == "tree"


def test_every_figure_is_drawn_from_the_rows(model):
    charts = {chart.name: chart.figure for chart in figures.draw(model)}
    assert len(charts) == 12
    assert all(panel.get_xlabel() for figure in charts.values() for panel in figure.axes)
    lines = {line.get_color(): line.get_xydata() for line in charts["order"].axes[0].lines}
    pairs = lines[Palette("avx2")("avx2-pairs")]
    assert list(pairs[:, 0]) == [0, 4, 10]
    assert list(pairs[:, 1]) == pytest.approx([1 / 1.5, 1 / 2.5, 1 / 4], 1e-3)
    assert charts["threads"].axes[0].lines[-1].get_ydata()[-1] == pytest.approx(2)
    assert charts["tree"].axes[0].texts[0].get_text() == "tree wins past N ≈ 20,000"


def test_a_tree_that_always_wins_crosses_at_its_first_size(model):
    lines = results.group(model.rows, lambda row: row.variant)
    large = [row for row in lines["tree"] if row.problem.particles > 30000]
    assert results.crossover(lines["avx2-mixed"], large) == pytest.approx(large[0].at("particles"))


def test_a_tree_that_never_wins_has_no_crossover(model):
    lines = results.group(model.rows, lambda row: row.variant)
    assert results.crossover(lines["avx2-mixed"], lines["tree"][:2]) is None


def test_each_variant_has_its_own_colour():
    info = subprocess.check_output([os.environ["REGSUM_PROGRAM"], "info", "--json"])
    names = [row["name"] for row in json.loads(info)["variants"]] + ["auto", "compiler-loop"]
    widest = json.loads(info)["instruction_sets"][-1]
    names = [name for name in names if widest != "portable" or not name.startswith("avx")]
    assert len(set(map(Palette(widest), names))) == len(names)


def test_text_from_the_file_stays_text(tmp_path):
    document, odd = sample(), "<script>$\\frac$ | \ud800"
    document["context"]["cpu"] = "../" + odd
    document["benchmarks"][1] |= {"variant": odd, "ran": odd, "cloud": odd}
    path = saved(tmp_path / "odd.json", document)
    assert main(["report", path]) == 0
    page = Page(tmp_path / "odd.html")
    assert "script" not in page.tags and odd[:-1] + "\ufffd" in page.text


def test_a_failed_row_is_shown_and_never_recorded(tmp_path, capsys):
    document = sample()
    document["benchmarks"] = [document["benchmarks"][1] | {"failure": "too wrong", "seconds": []}]
    path = saved(tmp_path / "run.json", document)
    assert main(["report", path]) == 0 and "too wrong" in Page(tmp_path / "run.html").text
    assert main(["record", path, "--results", str(tmp_path / "results")]) == 2
    assert "failed validation" in capsys.readouterr().err and not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ([1, 1.01, 1.02], [0.8, 0.81, 0.82], "faster"),
        ([1, 1.01, 1.02], [1.2, 1.21, 1.22], "slower"),
        ([1, 1.001, 1.002], [1.03, 1.031, 1.032], ""),  # steady, but slight
        ([1, 1.01, 1.3], [1.2, 1.21, 1.22], ""),  # the ranges overlap
        ([1, 1.1, 1.11], [1.15, 1.3, 1.4], ""),  # within the spreads
        ([1], [2], ""),  # the noise is unknown
    ],
)
def test_only_a_difference_beyond_the_noise_is_marked(tmp_path, capsys, old, new, verdict):
    paths = [
        saved(tmp_path / name, sample() | {"benchmarks": [model_row("avx2-tiles", seconds=times)]})
        for name, times in (("old", old), ("new", new))
    ]
    assert main(["compare", *paths]) == 0
    assert capsys.readouterr().out.splitlines()[1].split("%")[1].strip() == verdict


def test_unlike_machines_are_compared_by_their_winners(tmp_path, capsys):
    old, new, apart = (
        saved(tmp_path / name, sample() | {"benchmarks": [model_row(name, order=order)]})
        for name, order in (("avx2-tiles", 10), ("neon-pairs", 10), ("other", 3))
    )
    (change,) = compare.changes(results.load(Path(old)), results.load(Path(new)))
    assert (change.variant, change.verdict) == (compare.FASTEST, "slower")
    assert change.ratio == pytest.approx(0.5)
    assert main(["compare", old, new, "-o", str(tmp_path / "page.html")]) == 0
    assert "slower" in Page(tmp_path / "page.html").text
    assert main(["compare", old, apart]) == 2 and "in common" in capsys.readouterr().err


def test_recording_files_the_run_under_its_machine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    document = sample()
    document["context"] |= {
        "cpu": "../Acme(R) X9 CPU @ 3.1GHz",
        "isa": "neon",
        "allowed_threads": 8,
    }
    assert main(["record", saved(tmp_path / "run.json", document)]) == 0
    folder = tmp_path / "results/acme-x9-neon-8t"
    assert json.loads((folder / "bench.json").read_text()) == document
    assert "(../../plots/figures/order.png)" in (folder / "README.md").read_text()
    assert (tmp_path / "plots/figures/order.png").read_bytes().startswith(b"\x89PNG")
    document["context"]["note"] = "x" * 10**6
    assert main(["record", saved(tmp_path / "run.json", document)]) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not JSON"),
        (SAMPLE.read_text()[:-200], "not JSON"),
        ("[]", "not a result file"),
        (json.dumps(sample() | {"format_version": 2}), "version 2"),
        (json.dumps(sample() | {"benchmarks": []}), "no benchmarks"),
        (json.dumps(sample() | {"benchmarks": [{"failure": None}]}), "benchmark 1 has no"),
        (json.dumps(sample() | {"benchmarks": [model_row("a", seconds=[0])]}), "seconds is 0"),
        (
            json.dumps(sample() | {"benchmarks": [model_row("a", error=float("nan"))]}),
            "error is nan",
        ),
    ],
    ids=lambda value: value if len(value) < 30 else "file",
)
def test_a_bad_file_is_refused_by_name(tmp_path, capsys, content, cause):
    (tmp_path / "bad.json").write_text(content)
    assert main(["report", str(tmp_path / "bad.json")]) == 2
    message = capsys.readouterr().err
    assert "bad.json" in message and cause in message and not (tmp_path / "bad.html").exists()


def test_the_input_is_never_overwritten(tmp_path):
    path = saved(tmp_path / "run.json", sample())
    assert main(["report", path, "-o", path]) == 2
    assert json.loads(Path(path).read_text()) == sample()


@pytest.mark.parametrize("width", [4, 7, 10.5])
def test_a_legend_of_long_names_stays_inside_its_figure(width):
    figure, _ = style.panels(width=width)
    add_legend(figure, {f"avx512-tiles-geometric-est{i}": "black" for i in range(7)})
    style.render(figure, "png")
    (legend,) = figure.legends
    assert len(legend.get_texts()) == 7
    assert legend.get_window_extent().width <= figure.bbox.width
