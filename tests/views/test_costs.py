"""`sipsim cost`, and the plots of costs: what the lessons say of them is read back from the figures."""

import functools
import json
import re
from pathlib import Path

import attrs
import numpy as np
import pytest

import sipsim
from sipsim.views.plots import costs, scaling
from sipsim.views.sweep import Sweep
from support import builtin, command, result, variant

COURSE = Path(__file__).parents[2] / "docs" / "course"
TRIANGLES = "triangles/semi-streaming"


@functools.cache
def bundled(name):
    return Sweep(sipsim.run(name, jobs=1).to_json()["results"])


def plotted(axes):
    return {line.get_label(): dict(zip(*line.get_data(), strict=True)) for line in axes.lines}


def ratios(sweep):
    """Of each curve, help times space over the lower bound, by size."""
    return plotted(scaling.draw(sweep)[0].axes[2])


def says(lesson, *quotations):
    text = " ".join(next(COURSE.glob(f"{lesson}-*.md")).read_text("utf-8").split())
    assert [quotation for quotation in quotations if quotation not in text] == []


@pytest.mark.parametrize(
    ("protocol", "given", "params"),
    [
        ("triangles/frugal", {"dataset": "karate"}, {}),
        ("shortest-path/replay", {"generate": "gnp", "n": 12, "p": 0.4, "max_weight": 9}, {}),
        ("inner-product/sumcheck", {"a": {"items": [3, 40]}, "b": {"items": [3, 3]}}, {"rounds": 2}),
        ("matvec/tradeoff", {"matrix": [[1, 2, 3], [4, 5, 6]]}, {}),
    ],
)
def test_cost_at_the_sizes_of_a_run_is_what_the_run_declares(protocol, given, params):
    ran = result(protocol, given, params=params)
    nested = {k: v for k, v in ran.sizes.items() if isinstance(v, dict)}
    sizes = {f"{side}.{k}": v for side, own in nested.items() for k, v in own.items()} or ran.sizes
    found = sipsim.cost(protocol, {k: v for k, v in sizes.items() if v is not None}, **params)
    assert {"help_words": found.help_words, "space_words": found.space_words} == ran.declared
    assert (found.bound, found.assumed) == (ran.bound, [])


def test_cost_of_a_billion_vertices_names_the_prime_that_it_needs():
    arguments = ("cost", TRIANGLES, "--set", "n=1e9", "--set", "edges=1e11")
    found = json.loads(command(*arguments, "--json").stdout)
    most_triangles = 10**11 * (10**9 - 2) // 3
    assert (found["help_words"], found["space_words"], found["rounds"]) == (2 * 10**9 - 1, 10**9, 1)
    assert 0 < found["prime"] - most_triangles < 1000
    assert (found["field"], found["bound"]) == (2**89 - 1, pytest.approx(2 * (10**9 - 1) / 2**89))
    assert "traffic" in found["assumed"]
    assert "1,999,999,999 words (24 GB)" in command(*arguments).stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((TRIANGLES,), "as in --set n=1e9"),
        ((TRIANGLES, "--set", "n=9", "--set", "edgs=3"), "did you mean 'edges'"),
        ((TRIANGLES, "--set", "n=-1"), "n: expected at least 1"),
        ((TRIANGLES, "--set", "n=1e3", "--field", 97), "the smallest prime that works is 166167"),
        ((TRIANGLES, "--set", "n=3", "--field", 91), "91 is not prime"),
        (("lp/rounded", "--set", "n=100"), "params.bound: its default depends on more than"),
    ],
)
def test_bad_sizes_are_named(arguments, cause):
    ended = command("cost", *arguments)
    assert ended.exit_code == 2
    assert cause in ended.stderr


def test_a_theorem_that_cannot_go_on_ends_its_curve_and_not_the_run():
    def theorem(plan, p):
        assert plan.shape.cells < 2000
        return builtin("f2/annotated").theorem(plan, p)

    protocol = variant("f2/annotated", theorem=theorem)
    scenario = {"protocol": protocol.name, "input": {"items": [7]}, "sweep": {"params.h": [2]}}
    (ran,) = sipsim.run(scenario, plugins=[protocol], jobs=1).results
    assert [point[:3] for point in ran.curve.points] == [[n, 3, n // 2] for n in (8, 10, 30, 100, 300, 1000)]


def test_cost_stops_before_a_size_that_would_never_finish():
    def theorem(plan, p):
        return attrs.evolve(builtin("f2/annotated").theorem(plan, p), field_above=2**plan.shape.cells)

    protocol = variant("f2/annotated", theorem=theorem)
    with pytest.raises(sipsim.InputError, match="more than 2,048 bits already at universe = 3,000"):
        sipsim.cost(protocol.name, n=1e18, plugins=[protocol])


def test_a_curve_passes_through_the_measured_points_and_ends_at_a_billion():
    sweep = {"input.universe": [16, 256, 4096]}
    run = sipsim.run({"protocol": "f2/annotated", "input": {"items": [1, 2]}, "sweep": sweep}, jobs=1)
    help_, space, _ = map(plotted, scaling.draw(Sweep(run.to_json()["results"]))[0].axes)
    assert help_["f2/annotated, measured"] == {16: 7, 256: 31, 4096: 127}
    assert help_["f2/annotated"].items() >= {16: 7, 256: 31, 4096: 127, 10**9: 2 * 31623 - 1}.items()
    assert space["f2/annotated"].items() >= space["f2/annotated, measured"].items()
    assert "curve" not in run.to_csv()


def test_lesson_6_runs_beside_the_line():
    sweep = bundled("lesson-6-help-and-space")
    marks = plotted(costs.tradeoff(sweep)[0].axes[0])
    products = {name: np.array([*line]) * [*line.values()] / 4096 for name, line in marks.items()}
    assert products["line"] == pytest.approx(1)
    assert 1 <= min(products["f2/annotated, by theorem"]) < max(products["f2/annotated, by theorem"]) <= 2
    assert [*marks["f2/annotated"].values()] == [2 * 4**k - 1 for k in range(7)]
    extra = np.subtract([*marks["f2/annotated"]], [*marks["f2/annotated, by theorem"]])
    says(6, f"up to {extra.max():.0f} more words", "lie between it and twice that")


def test_lesson_7_sinks_under_the_line():
    curves = ratios(bundled("lesson-7-interaction"))
    one, two = curves["rounds = 1"], curves["rounds = 2"]
    assert max(one.values()) - min(one.values()) < 0.1
    assert two[10_000] < 1
    assert all(max(curves[f"rounds = {k}"].values()) < 1 for k in (3, 4, 6, 12))
    says(
        7,
        f"One round stays at {one[4096]:.0f} ",
        f"Two rounds start at {two[4096]:.2g}, and are under the line by u = 10,000",
    )


def test_the_triangle_schemes_are_where_the_lessons_and_the_notes_put_them():
    sweep = bundled("triangle-schemes")
    curves = {name.removeprefix("triangles/"): curve for name, curve in ratios(sweep).items()}
    measured = {name: curves[f"{name}, measured"][34] for name in curves if f"{name}, measured" in curves}
    for name in ("semi-streaming", "three-round", "sumcheck"):
        cells = (measured[name], curves[name][300], curves[name][10**9])
        says(7, f"| `triangles/{name}` | " + " | ".join(f"{cell:.2g}" for cell in cells) + " |")
    far = sipsim.cost("triangles/sumcheck", n=1e9)
    says(7, f"sends {far.help_words} words in {far.rounds} rounds")
    says(
        6,
        f"| {measured['tradeoff']:.0f} | {round(curves['tradeoff'][10**9], -6):,.0f} |",
        f"| {measured['semi-streaming']:.2g} | {curves['semi-streaming'][10**9]:.2g} |",
    )
    assert len(measured) == 7
    assert min(measured.values()) > 1
    assert {name for name in measured if curves[name][300] < 1} == {"three-round", "sumcheck"}
    assert {name for name in measured if curves[name][10**9] < 1} == {"three-round", "sumcheck"}
    assert re.search(
        r"At n = 34 no scheme is under.*before n = 300", sipsim.explain("triangle-schemes"), re.S
    )
    end = plotted(costs.tradeoff(sweep)[0].axes[1])
    assert [space * help_ for space, help_ in end[TRIANGLES].items()] == [pytest.approx(2e18)]
