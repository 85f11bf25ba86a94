"""What the flawed protocols share."""

from typing import Any

import sipsim
from sipsim.streams import Vectors

SQUARES = sipsim.Problem(
    name="squares",
    question="What is the sum of the squared frequencies?",
    reads=Vectors(),
    truth=lambda vector, _: sum(f * f for f in vector.dense().tolist()),
)


def declare(flaw: str | None, flaws: dict[str, str], checks: str, **pieces: Any) -> sipsim.Protocol:
    """Its plan is the input's sizes."""
    return sipsim.Protocol(
        name=f"flawed/{flaw or 'none'}",
        source="a benchmark for the audit",
        cost="",
        idea=flaws.get(flaw or ""),
        checks=dict.fromkeys(checks.split(), ""),
        plan=lambda sizes, _: sizes,
        **pieces,
    )
