"""Boolean hidden matching (Gavinsky, Kempe, Kerenidis, Raz, de Wolf).

A vector x of n bits streams by, and then a perfect matching of its indices, with a bit w on each edge. It is
promised that x[i] + x[j] + w has the same parity on every edge. Finding that parity takes space of order
sqrt(n) without help.
"""

import functools
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import attrs
import numpy as np

import sipsim as sip
from sipsim.algebra import Array
from sipsim.options import Options, choice, list_of, whole
from sipsim.streams import Input, Kind, Loading, Vector, Vectors, column


@attrs.frozen
class MatchedBitsSizes:
    """n: the number of bits."""

    n: int


@attrs.frozen(eq=False, slots=False)
class MatchedBits(Input):
    """Where `edge` is 0, an update to the bit x[i]. Elsewhere an edge (i, j) with its bit w."""

    KEYS: ClassVar[tuple[str, ...]] = ("edge", "i", "j", "w")
    n: int
    edge: Array = attrs.field(converter=column)
    i: Array = attrs.field(converter=column)
    j: Array = attrs.field(converter=column)
    w: Array = attrs.field(converter=column)

    @classmethod
    def of(cls, x: Vector, edges: Array) -> "MatchedBits":
        none = np.zeros_like(x.index)
        keys = np.hstack([[none, x.index, none, none], [np.ones(len(edges), np.int64), *edges.T]])
        return cls(
            max(x.universe, 2 * len(edges)), *keys, delta=np.append(x.delta, np.ones(len(edges), np.int64))
        )

    @property
    def sizes(self) -> MatchedBitsSizes:
        return MatchedBitsSizes(self.n)

    @functools.cached_property
    def bits(self) -> Vector:
        return Vector(self.n, self.i[self.edge == 0], delta=self.delta[self.edge == 0]).final

    @functools.cached_property
    def matching(self) -> "MatchedBits":
        return self.take(np.flatnonzero(self.edge)).final

    def parities(self) -> Array:
        x, edges = self.bits.dense(), self.matching
        parities: Array = (x[edges.i] + x[edges.j] + edges.w) % 2
        return parities


@attrs.frozen
class HiddenMatchings(Kind[MatchedBits]):
    """{bits: VECTOR, matching: [[i, j, w], ...]}, or {generate: hidden-matching, n: N, parity: 0 or 1}."""

    def read(self, spec: Options, loading: Loading) -> MatchedBits:
        if "generate" in spec:
            spec.take("generate", choice("hidden-matching"))
            n, rng = spec.take("n", whole(2, 10**8)), loading.rng
            if n % 2:
                raise sip.InputError(f"a perfect matching needs an even n, not {n:,}")
            x, (i, j) = rng.integers(2, size=n), rng.permutation(n).reshape(2, -1)
            w = x[i] ^ x[j] ^ spec.take("parity", whole(0, 1), int(rng.integers(2)))
            return MatchedBits.of(Vector(n, np.flatnonzero(x), delta=x[x > 0]), np.stack([i, j, w], axis=1))
        if "bits" not in spec or "matching" not in spec:
            raise sip.InputError(
                "this problem reads {bits: [0, 1, ...], matching: [[i, j, w], ...]}, or `generate`"
            )
        bits = spec.take(
            "bits", lambda x: Vectors().load({"frequencies": x} if isinstance(x, list) else x, loading)
        )
        return MatchedBits.of(bits, np.array(spec.take("matching", list_of(_edge)), np.int64).reshape(-1, 3))

    def require(self, data: MatchedBits) -> None:
        edges = data.matching
        if (wrong := data.bits.delta != 1).any():
            raise sip.InputError(
                f"x[{data.bits.index[wrong][0]}] is {data.bits.delta[wrong][0]}, which is no bit"
            )
        ends = np.sort(np.append(edges.i, edges.j))
        if len(ends) != data.n or (ends != np.arange(data.n)).any() or (edges.delta != 1).any():
            raise sip.InputError(
                f"the matching is not perfect: it must name each of 0..{data.n - 1} exactly once"
            )
        if (other := data.parities() != data.parities()[0]).any():
            one, another = ((int(edges.i[k]), int(edges.j[k])) for k in (0, np.argmax(other)))
            raise sip.InputError(
                f"the promise is broken: x[i] + x[j] + w differs in parity on {one} and {another}"
            )

    def examples(self, rng: np.random.Generator) -> Iterator[Mapping[str, Any]]:
        yield {"bits": [1, 0, 1, 1, 0, 0], "matching": [[2, 4, 0], [0, 3, 1], [1, 5, 1]]}
        for parity in 0, 1:
            yield {
                "generate": "hidden-matching",
                "n": 10,
                "parity": parity,
                "order": "random",
                "churn": parity,
            }
        yield {"bits": [0, 0], "matching": [[0, 1, 0]]}

    def growing(self, step: int) -> Mapping[str, Any]:
        return {"generate": "hidden-matching", "n": 64 * 4**step}


def _edge(value: Any) -> tuple[int, ...]:
    edge = list_of(whole(0, 2**62))(value)
    if len(edge) != 3 or edge[2] > 1:
        raise sip.InputError("an edge is [i, j, w]: two indices, and a bit")
    return edge


HIDDEN_MATCHING = sip.Problem(
    name="hidden-matching",
    question="Is x[i] + x[j] + w even (0) or odd (1)? It is promised to be the same on every edge of the matching.",
    reads=HiddenMatchings(),
    truth=lambda data, _params: int(data.parities()[0]),
)
