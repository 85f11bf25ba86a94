"""Run, attack and measure streaming interactive proofs.

What is public: the names below, and those in `__all__` of sipsim.algebra, sipsim.streams and sipsim.options.
Each is imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sipsim.actors.about import About
    from sipsim.actors.adversary import Adversary, Briefing, adversary
    from sipsim.actors.blocks import Block, Blocks
    from sipsim.actors.channel import Model, ProverEndpoint, Relay
    from sipsim.actors.coins import Coins
    from sipsim.actors.contracts import Example, Param, Params, Problem, Protocol, ProverEnv, Theorem
    from sipsim.actors.match import Strategy, Trial
    from sipsim.actors.messages import Part, Polynomial, Records, Spec, Value, Values
    from sipsim.actors.verdict import Outcome
    from sipsim.actors.verifier import Endpoint, Stream, VerifierEnv
    from sipsim.api import (
        audit,
        cost,
        course,
        explain,
        grade,
        list,
        new,
        play,
        prove,
        puzzle,
        report,
        run,
        trace,
        verify,
    )
    from sipsim.errors import Crash, InputError, NotApplicable

_HOMES = {
    "sipsim.actors.about": "About",
    "sipsim.actors.adversary": "Adversary Briefing adversary",
    "sipsim.actors.blocks": "Block Blocks",
    "sipsim.actors.channel": "Model ProverEndpoint Relay",
    "sipsim.actors.coins": "Coins",
    "sipsim.actors.contracts": "Example Param Params Problem Protocol ProverEnv Theorem",
    "sipsim.actors.match": "Strategy Trial",
    "sipsim.actors.messages": "Part Polynomial Records Spec Value Values",
    "sipsim.actors.verdict": "Outcome",
    "sipsim.actors.verifier": "Endpoint Stream VerifierEnv",
    "sipsim.api": "audit course cost explain grade list new play prove puzzle report run trace verify",
    "sipsim.errors": "Crash InputError NotApplicable",
}

__all__ = [
    "About",
    "Adversary",
    "Block",
    "Blocks",
    "Briefing",
    "Coins",
    "Crash",
    "Endpoint",
    "Example",
    "InputError",
    "Model",
    "NotApplicable",
    "Outcome",
    "Param",
    "Params",
    "Part",
    "Polynomial",
    "Problem",
    "Protocol",
    "ProverEndpoint",
    "ProverEnv",
    "Records",
    "Relay",
    "Spec",
    "Strategy",
    "Stream",
    "Theorem",
    "Trial",
    "Value",
    "Values",
    "VerifierEnv",
    "adversary",
    "audit",
    "cost",
    "course",
    "explain",
    "grade",
    "list",
    "new",
    "play",
    "prove",
    "puzzle",
    "report",
    "run",
    "trace",
    "verify",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return globals().setdefault(name, getattr(importlib.import_module(module), name))
    raise AttributeError(f"module 'sipsim' has no attribute {name!r}")


def __dir__() -> Any:
    return __all__
