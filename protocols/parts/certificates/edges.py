"""Lists of edges, as a prover sends them."""

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.certificates.forest import Forest
from sipsim.algebra import Array
from sipsim.streams import Graph

_END = sip.About("the ends of the edge", "vertex")
EDGE_COLUMNS: dict[str, sip.About | str] = {
    "u": _END,
    "v": _END,
    "weight": "its weight",
    "copies": "how often the graph has it",
}


@attrs.frozen(eq=False)
class Edges:
    """Each edge's ends, with u <= v; its weight; and how many copies of it the graph has at that weight."""

    u: Array
    v: Array
    weight: Array
    copies: Array

    @classmethod
    def between(cls, graph: Graph, one: Array, other: Array) -> "Edges":
        """The heaviest edge between each pair of ends. Where the graph has none, one of weight 1 is made up."""
        final, u, v = graph.final, np.minimum(one, other), np.maximum(one, other)
        pairs, wanted = final.u * graph.n + final.v, u * graph.n + v
        rows = np.searchsorted(pairs, wanted, "right") - 1
        rows[np.append(pairs, -1)[rows] != wanted] = -1
        return cls(u, v, np.append(final.weight, 1)[rows], np.append(final.delta, 1)[rows])

    @classmethod
    def of_forest(cls, forest: Forest) -> "Edges":
        child = forest.below
        ends = np.minimum(child, forest.parent[child]), np.maximum(child, forest.parent[child])
        return cls(*ends, forest.weight[child], forest.copies[child])

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, rows: Array | slice) -> "Edges":
        return Edges(*(column[rows] for column in self.columns.values()))

    def __add__(self, other: "Edges") -> "Edges":
        return Edges(*map(np.concatenate, zip(self.columns.values(), other.columns.values(), strict=True)))

    @property
    def columns(self) -> dict[str, Array]:
        return attrs.asdict(self, recurse=False)

    @property
    def total(self) -> int:
        return sum(self.weight.tolist())
