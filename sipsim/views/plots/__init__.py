"""The figures of a run. Each plot says for itself whether the sweep gives it anything to show."""

from collections.abc import Iterator

import attrs

from sipsim.views.plots import canvas, catches, costs, error, grinding, scaling
from sipsim.views.sweep import Sweep

PLOTS = {
    "error": ("Measured error against the bound", error.draw),
    "grinding": ("Grinding through hashes", grinding.draw),
    "catches": ("Which check caught which cheater", catches.draw),
    "tradeoff": ("Help against space", costs.tradeoff),
    "growth": ("Cost as the input grows", costs.growth),
    "scaling": ("On to inputs too large to run", scaling.draw),
}


@attrs.frozen
class Plot:
    name: str
    title: str
    caption: str
    svg: str
    pdf: bytes

    @property
    def inline(self) -> str:
        return canvas.inline(self.svg)


def of(sweep: Sweep, with_pdf: bool) -> Iterator[Plot]:
    for name, (title, draw) in PLOTS.items():
        with canvas.styled(name):
            if (drawn := draw(sweep)) is None:
                continue
            figure, caption = drawn
            svg = canvas.svg(figure)
            figure.set_layout_engine("none")  # it is laid out now, and doing so again is slow
            plot = Plot(name, title, caption, svg, canvas.pdf(figure) if with_pdf else b"")
        yield plot
