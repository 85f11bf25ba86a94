"""How each cheater's trials ended: a bar for each, split by check and by round."""

import itertools

from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from sipsim.views import summary, words
from sipsim.views.plots import canvas
from sipsim.views.sweep import Json, Sweep, is_honest

_ROWS = 30
_FOOLED, _CORRECT = "fooled the verifier", "accepted, and correct"
_COLOURS = [
    canvas.COLOURS[0],
    *canvas.COLOURS[2:],
    "#24406b",
    "#3f9c4e",
    "#4d3a78",
    "#a8842a",
]  # none near red


def draw(sweep: Sweep) -> tuple[Figure, str] | None:
    """Not drawn if every bar would be of one piece, which the table says better."""
    results = [r for r in sweep.results if r["applicable"] and not is_honest(r)]
    if all(len(_endings(result)) == 1 for result in results[:_ROWS]):
        return None
    by_round = any(r["model"] == "interactive" for r in results)
    caption = "Each bar is all the trials of one prover, coloured by the check that ended them"
    caption += ", and cut by round." if by_round else "."
    caption += f" Only the first {_ROWS} results are drawn." if len(results) > _ROWS else ""
    results = results[:_ROWS]
    figure, axes, places = canvas.rows(sweep, [(r, sweep.prover(r)) for r in results])
    axes.set(xlim=(0, 1), xlabel="share of trials")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(False)
    colours = dict(zip(summary.stops(results), itertools.cycle(_COLOURS)))
    colours |= {_FOOLED: canvas.RED, _CORRECT: "#8b94a3"}
    entries = {}
    for row, result in zip(places, results, strict=True):
        left = 0.0
        for ending, number, trials in _endings(result):
            share, name = trials / result["trials"], words.shortened(ending, 40)
            edge = 0.8 * (share > 0.01)
            axes.barh(row, share, 0.8, left, color=colours[ending], edgecolor="white", linewidth=edge)
            entries[name] = Patch(color=colours[ending])
            labels = [f"{name}, round {number}", f"round {number}", str(number)]
            labels = labels if number and by_round else [name, f"{share:.0%}"]
            for label in [label for label in labels if share > 0.021 * len(label) + 0.01][:1]:
                axes.text(left + share / 2, row, label, ha="center", va="center", color="white", size=9.5)
            left += share
    canvas.legend(figure, dict(sorted(entries.items(), key=lambda entry: entry[0] in (_FOOLED, _CORRECT))))
    return figure, caption


def _endings(result: Json) -> list[tuple[str, int, int]]:
    """What ended some trials, in which round, and how many: the earliest first."""
    stops = summary.stops([result])
    endings = [(check, number, n) for check, rounds in stops.items() for number, n in rounds.items()]
    accepted = [(_CORRECT, 0, result["correct"]), (_FOOLED, 0, result["fooled"])]
    return sorted(endings, key=lambda ending: ending[1]) + [ending for ending in accepted if ending[2]]
