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
from plots import bias, compare, fast, figures, results, style, summary
from plots.__main__ import main
from plots.charts import Palette, add_legend

SAMPLE = Path(__file__).with_name("version-1.json")
PROBLEM = [
    "dim",
    "order",
    "eps",
    "paper_eps",
    "particles",
    "targets",
    "cloud",
    "tol",
    "potential",
    "threads",
]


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


def judged(rows):
    """A file of version 2, in which each problem's least time leads by 1.25."""
    races = {}
    for row in sorted(rows, key=lambda row: row["seconds"][0]):
        if row["variant"] != "compiler-loop":
            races.setdefault(tuple(row[key] for key in PROBLEM), []).append(row["variant"])
    verdicts = [
        dict(zip(PROBLEM, problem, strict=True))
        | {"fastest": names[:1], "direct": [name for name in names if name != "tree"][:1]}
        | {"outcome": "lead", "lead": 1.25, "interval": [1.2, 1.3]}
        | {"equal_error_eps": 0.01 * 10 ** (problem[1] / 10)}
        for problem, names in races.items()
    ]
    return sample() | {"format_version": 2, "verdicts": verdicts, "benchmarks": rows}


def model_run():
    ours = ["avx2-pairs", "avx2-pairs-geometric", "avx2-tiles"]
    everyone = [*ours, "reference", "compiler-loop"]
    rows = [model_row(name, order=n) for name, n in itertools.product(everyone, (0, 4, 10))]
    for change in ({"eps": 0.5}, {"particles": 64}, {"particles": 16384}, {"threads": 2}):
        rows += [model_row(name, **change) for name in ours]
    rows += [model_row(name, cloud="plummer") for name in ("avx2-tiles", "compiler-loop")]
    for order, eps in itertools.product((0, 10), (0.001, 0.1)):
        rows += [model_row(name, order=order, eps=eps) for name in ours]
    rows += [model_row(name, order=n, particles=64) for name in ours for n in (0, 10)]
    for count in (4096, 16384, 32768):
        rows += [model_row(name, particles=count, tol=1e-6) for name in ("avx2-mixed", "tree")]
    rows += [model_row("tree", particles=10**6, tol=1e-6), model_row("tree", tol=1e-3, error=1e-5)]
    document = judged(rows)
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
    assert parsed.tags.index("img") < parsed.tags.index("table")
    assert "least time, no verdict" in parsed.text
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
    assert len(charts) == 13
    assert all(panel.get_xlabel() for figure in charts.values() for panel in figure.axes)
    lines = {line.get_color(): line.get_xydata() for line in charts["order"].axes[0].lines}
    pairs = lines[Palette("avx2")("avx2-pairs")]
    assert list(pairs[:, 0]) == [0, 4, 10]
    assert list(pairs[:, 1]) == pytest.approx([1 / 1.5, 1 / 2.5, 1 / 4], 1e-3)
    assert charts["threads"].axes[0].lines[-1].get_ydata()[-1] == pytest.approx(2)
    assert charts["tree"].axes[0].texts[0].get_text() == "tol 1e-06: leads from 32,768"
    assert 1e-5 in charts["accuracy"].axes[0].lines[-1].get_xdata()


def test_a_tree_that_never_wins_a_race_has_no_lead(model):
    trees = [row for row in model.rows if row.variant == "tree" and row.problem.particles != 32768]
    assert fast.leads_from(trees) is None


def cells_of(chart):
    cells = {}
    for text in chart.figure.axes[0].texts:
        cells.setdefault(tuple(map(round, text.get_position())), []).extend(
            text.get_text().split("\n")
        )
    return cells


def version_3(document):
    for verdict in document["verdicts"]:
        verdict["bias"] = verdict["eps"] / 10 ** verdict["order"]
    like = {key: document["verdicts"][0][key] for key in PROBLEM}
    stages = [{"variant": "avx2-pairs", "from": 64}, {"variant": "tree", "from": 21000}]
    growth = {"from": 64, "exponent": 1.08, "seconds": 2, "phases": {"sort": 0.5, "moments": 1.5}}
    return document | {
        "format_version": 3,
        "crossovers": [like | {"stages": stages, "auto_agrees": True}],
        "growth": [like | growth],
    }


def test_the_map_has_each_verdict_its_bias_and_the_papers_line(tmp_path):
    document = version_3(model_run())
    for verdict in document["verdicts"]:
        if (verdict["order"], verdict["eps"]) == (10, 0.1):
            verdict |= {"direct_outcome": "tie", "direct": ["avx2-pairs", "avx2-tiles"]}
        if (verdict["order"], verdict["eps"]) == (0, 0.1):
            verdict |= {"direct_outcome": "noisy"}
    run = results.load(Path(saved(tmp_path / "run.json", document)))
    (chart,), _ = figures.draw_maps(run)
    (panel,) = chart.figure.axes
    assert [label.get_text() for label in panel.get_xticklabels()] == ["0.001", "0.1", "0.5"]
    cells = cells_of(chart)
    assert (cells[0, 2][:2], cells[1, 2][:2]) == (["0.5", "tiles"], ["0.25 =", "pairs"])
    assert cells[0, 2][3:] == ["geom 1.00×", "bias 1e-13"] and cells[1, 0][1] == "undecided"
    assert all(x % 1 == 0.5 for x in panel.lines[0].get_xdata())  # between the cells
    lines = bias.time_against_bias(run.rows).figure.axes[0].lines
    assert [0.001, 0.1] in [list(line.get_xdata()) for line in lines] and len(lines) == 3


def test_the_tree_is_mapped_apart_by_its_time(tmp_path):
    document = judged([model_row("tree", particles=2001, seconds=[0.0005, 0.0005])])
    ((chart,),) = figures.draw_maps(results.load(Path(saved(tmp_path / "run.json", document))))
    assert cells_of(chart) == {(0, 0): ["500 µs", "4 M/s"]}


def test_the_page_has_the_files_crossovers_once_and_the_phases(tmp_path):
    assert main(["report", saved(tmp_path / "run.json", version_3(model_run()))]) == 0
    text = Page(tmp_path / "run.html").text
    (stages,) = (line for line in text if "tree from" in line)
    assert stages.endswith("tree from N\xa0=\xa021,000")
    assert "75%" in text and any(line.startswith("1.08,") for line in text)
    assert any("regsum advise" in line for line in text)


@pytest.mark.parametrize(
    ("change", "words", "mark"),
    [
        ({}, "1.25× ahead (1.20 to 1.30)", "changed"),
        ({"outcome": "tie", "fastest": ["slow", "quick"]}, "ties with quick", ""),
        ({"outcome": "noisy", "fastest": ["slow", "quick"]}, "too noisy to part from quick", ""),
    ],
)
def test_the_files_verdict_is_shown_whatever_the_times(tmp_path, capsys, change, words, mark):
    document = judged([model_row("quick", seconds=[1, 1]), model_row("slow", seconds=[2, 2])])
    old = saved(tmp_path / "old.json", document)
    document["verdicts"][0] |= {"fastest": ["slow"]} | change
    new = saved(tmp_path / "new.json", document)
    assert main(["report", new]) == 0
    text = Page(tmp_path / "new.html").text
    assert text[text.index(words) - 1] == "slow"
    assert (text[text.index(words) - 2] == "undecided") == ("noisy" in words)
    assert main(["compare", old, new]) == 0
    assert f"slow: {words}  {mark}".strip() + "\n" in capsys.readouterr().out


def test_a_version_1_file_compares_with_a_new_one(tmp_path, capsys):
    program = Path(os.environ["REGSUM_BENCH_PROGRAM"])
    if not program.exists():
        pytest.skip("regsum-bench is not built")
    same = "--dim 3 --order 0 --particles 256 --threads 1 --variant reference,portable-pairs"
    new = tmp_path / "new.json"
    subprocess.run([program, *same.split(), "--benchmark_repetitions=2", "-o", new], check=True)
    assert main(["compare", str(SAMPLE), str(new)]) == 0
    shown = capsys.readouterr().out
    assert "least time, no verdict" in shown and "changed" not in shown
    assert shown.count("N = 256  portable-pairs ") == 1


@pytest.mark.parametrize(
    ("variant", "new", "code"),
    [
        ("avx2-tiles", {"seconds": [1.25, 1.26]}, 1),
        ("avx2-tiles", {"seconds": [1.15, 1.16]}, 0),
        ("avx2-tiles", {"seconds": [0.5, 0.51]}, 0),
        ("avx2-tiles", {"failure": "too wrong"}, 1),
        ("compiler-loop", {"seconds": [2, 2.01]}, 0),
    ],
)
def test_a_regression_past_the_limit_fails(tmp_path, capsys, variant, new, code):
    steady, row = (model_row(name, seconds=[1, 1.01]) for name in ("reference", variant))
    paths = [
        saved(tmp_path / name, sample() | {"benchmarks": [steady, row | change]})
        for name, change in (("old", {}), ("new", new))
    ]
    assert main(["compare", *paths]) == 0
    assert main(["compare", *paths, "--max-slowdown", "20"]) == code
    assert bool(capsys.readouterr().err) == bool(code)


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


def test_a_recorded_run_keeps_one_short_record_a_row(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    row = model_row("avx2-tiles", seconds=list(range(1, 82)), run_name="a")
    records = [
        row | {"run_type": "iteration"},
        row | {"run_type": "aggregate", "aggregate_name": "min"},
    ]
    assert (
        main(["record", saved(tmp_path / "run.json", judged([row]) | {"benchmarks": records})]) == 0
    )
    (path,) = tmp_path.glob("results/*/bench.json")
    (kept,) = results.load(path).rows
    assert kept.seconds == tuple(range(1, 82, 10)) and kept.verdict.lead == 1.25
    assert [record["name"] for record in json.loads(path.read_text())["benchmarks"]] == ["a"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not JSON"),
        (SAMPLE.read_text()[:-200], "not JSON"),
        ("[]", "not a result file"),
        (json.dumps(sample() | {"format_version": 4}), "version 4"),
        (json.dumps(sample() | {"format_version": 2}), "no verdicts"),
        (json.dumps(judged([model_row("a")]) | {"benchmarks": [model_row("b")]}), "verdict 1"),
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
