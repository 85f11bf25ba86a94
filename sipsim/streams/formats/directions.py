"""The words in which files say whether a graph, or one of its edges, is directed."""

import re
from collections.abc import Collection

from sipsim.errors import InputError
from sipsim.streams.records import Request

_SAID = {"directed": True, "undirected": False, "mutual": False}
_WORDS = {
    **_SAID,
    **dict.fromkeys(("true", "1", "1.0", "yes", "y", "t", "d", "->", "oneway", "one-way"), True),
    **dict.fromkeys(("false", "0", "0.0", "no", "n", "f", "u", "--", "<->", "both", "two-way"), False),
    "bidirectional": False,
}
_FLAGS = ("directed", "isdirected", "oneway")
# A column Type may be about anything. These show that it gives directions, as Gephi's does in its user's language.
_TELLING = re.compile(
    r"(?i)irect(ed|ional)|(one|two).?way|dirig|gerichtet|orient[\u00e9ao]|direcionad|skierowan"
    r"|\u0440\u0438\u0435\u043d\u0442|[\u6709\u65e0\u7121]\u5411"
)


def are_stated(name: str, values: Collection[str], request: Request) -> bool:
    """Whether a column with this plain name gives each edge's direction."""
    if any(value.lower() in _SAID for value in values):
        return "type" in name or all(value.lower() in _SAID for value in values) or "direct" in name
    typed = "typ" in name or "tipo" in name
    hinted = name in (*_FLAGS, "direction", "directionality") or (typed and any(map(_TELLING.search, values)))
    return hinted and bool(values) and request.directions and "directed" not in request.spec


def is_directed(word: str, request: Request) -> bool:
    """A word that we do not know is refused where it matters."""
    known = _WORDS.get(word.strip().lower())
    if known is None and request.directions and "directed" not in request.spec:
        raise InputError(
            f"expected the direction Directed or Undirected, got {word[:40]!r}; "
            "`directed: true` or `false` says it for all edges"
        )
    return known is not False
