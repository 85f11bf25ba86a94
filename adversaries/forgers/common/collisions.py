"""False proofs that only a fingerprint can stop, shaped so that it fails to as often as possible."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeAlias, TypeVar

import attrs
import numpy as np

from adversaries.editing import size, with_value
from adversaries.forgers.common.rehearsed import TRIES, fooling, reciting
from adversaries.forgers.common.replay import REPLAYS, misquotations, swapped, swaps
from sipsim import Briefing, NotApplicable, Param, Part, Strategy, adversary
from sipsim.algebra import Array
from sipsim.options import whole
from sipsim.streams import Graph

T = TypeVar("T")
Multiset: TypeAlias = Counter[tuple[int, ...]]
_LARGEST_SEARCHED = 500  # in a larger field there are too many keys to count


def _multiset(*columns: Array, times: Array | int = 1) -> Multiset:
    counts: Multiset = Counter()
    for *row, count in np.stack(np.broadcast_arrays(*columns, times), axis=1).tolist():
        counts[tuple(row)] += count
    return +counts


def _colliding_keys(one: Multiset, other: Multiset, p: int) -> int:
    """Under how many of the p^2 keys (alpha, beta) two multisets have the same fingerprint."""
    if one.total() != other.total():  # the verifier counts them too
        return 0
    elements = np.arange(p)

    def roots(row: tuple[int, ...]) -> Array:
        """For each beta, the alpha at which this tuple's factor is zero."""
        return np.asarray(sum(entry * elements**power for power, entry in enumerate(row)) % p)

    products = np.ones((2, p, p), np.int64)
    for product, unshared in zip(products, (one - other, other - one), strict=True):
        for row in unshared.elements():
            product[:] = product * (elements - roots(row)[:, None]) % p
    for row in one & other:
        products[:, elements, roots(row)] = 0
    return int((products[0] == products[1]).sum())


@attrs.frozen
class _Lies(Generic[T]):
    """A family of false proofs that one fingerprint alone can stop."""

    check: str
    starts: Iterable[T]
    nearby: Callable[[T], T]
    strategy: Callable[[T], Strategy | None]
    sides: Callable[[T], tuple[Multiset, Multiset]]

    def best(self, briefing: Briefing, attempts: int) -> tuple[int, list[Part]] | None:
        """The most colliding keys that annealing finds, and the proof that has them."""
        p = briefing.field.p

        def proof_of(lie: T) -> list[Part] | None:
            strategy = self.strategy(lie)
            return None if strategy is None else fooling(briefing, self.check, strategy)

        for lie in itertools.islice(self.starts, TRIES):
            if proof := proof_of(lie):
                break
        else:
            return None
        if p > _LARGEST_SEARCHED or briefing.data.sizes.edges > p:  # or the bound is vacuous
            return len(self.sides(lie)[0] & self.sides(lie)[1]), proof
        level = _colliding_keys(*self.sides(lie), p)
        best = level, proof
        for _ in range(attempts):
            other = self.nearby(lie)
            count = _colliding_keys(*self.sides(other), p)
            tolerated = (
                -p / 6 * math.log(1 - briefing.rng.random())
            )  # a step downhill can leave a lesser peak
            if count >= level - tolerated and (proof := proof_of(other)):
                lie, level = other, count
                best = max(best, (count, proof), key=lambda found: found[0])
        return best


def _about_edges(briefing: Briefing) -> _Lies[Graph]:
    stream: Graph = briefing.data
    weighted = getattr(briefing.protocol.problem.reads, "weighted", False)

    def counted(edges: Graph, sign: int = 1) -> Multiset:
        return _multiset(edges.u, edges.v, edges.weight * weighted, times=np.maximum(sign * edges.delta, 0))

    inserted, deleted = counted(stream), counted(stream, -1)
    return _Lies(
        "edges-match",
        swaps(briefing),
        nearby=lambda edges: swapped(briefing, edges),
        strategy=lambda edges: briefing.honest_on(edges) if briefing.admits(edges) else None,
        sides=lambda edges: (inserted, deleted + counted(edges)),
    )


def _about_labels(briefing: Briefing) -> _Lies[list[Part]]:
    """Where the proof ends with the vertices in order, each with one label, and then the edges."""
    rng = briefing.rng

    def starts() -> Iterator[list[Part]]:
        for candidate in itertools.islice(misquotations(briefing), TRIES):
            parts = fooling(briefing, "labels-consistent", candidate)
            if parts and parts[-2].spec.label == "vertices" and len(parts[-2].spec.columns) == 2:
                yield parts

    def label(parts: list[Part]) -> str:
        return next(iter(parts[-2].spec.columns))

    def nearby(parts: list[Part]) -> list[Part]:
        changed = list(parts)
        for _ in range(rng.integers(1, 3)):
            number, suffix = ((-2, ""), (-1, "_u"), (-1, "_v"))[rng.integers(3)]
            part, name = changed[number], label(parts) + suffix
            row, column = int(rng.integers(len(part.table))), list(part.spec.columns).index(name)
            changed[number] = with_value(part, row, column, int(rng.integers(size(part.spec.columns[name]))))
        return changed

    def sides(parts: list[Part]) -> tuple[Multiset, Multiset]:
        (labels, uses), edges = parts[-2].table.T, parts[-1].spec.values(parts[-1].table)
        at_u, at_v = (_multiset(edges[end], edges[f"{label(parts)}_{end}"]) for end in "uv")
        return _multiset(np.arange(len(labels)), labels, times=uses), at_u + at_v

    return _Lies("labels-consistent", starts(), nearby, reciting, sides)


@adversary(
    "colliding-fingerprint",
    *REPLAYS,
    options=(Param("attempts", "changes to try, to the edges and again to the labels", whole(0), 60),),
)
def colliding_replay(briefing: Briefing, attempts: int) -> Strategy:
    """Lies about the edges or their labels, in the way that keeps the fingerprint the same under the most keys.

    A fingerprint is a product with one factor for each tuple. Every tuple that the true and the false list share
    makes both products zero under one key in p, and those in which they differ collide under further keys. In
    a small field the forger counts the keys exactly, and climbs from one false proof to a better.
    """
    found = _about_edges(briefing).best(briefing, attempts), _about_labels(briefing).best(briefing, attempts)
    if not any(found):
        raise NotApplicable("no lie about one edge was found that changes the answer")
    return reciting(max(filter(None, found), key=lambda best: best[0])[1])
