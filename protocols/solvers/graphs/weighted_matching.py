"""A matching of maximum weight, with the laminar dual that proves it so (Edmonds' primal-dual algorithm).

Values are doubled, so that they stay integers: an edge of weight w has the gain 2w. Throughout, every edge is
covered, matched edges and the links of blossoms are covered exactly, and a blossom is as fully matched as it
can be. What is missing at first is that an unmatched vertex has y = 0. One alternating tree at a time mends
that for its root: even vertices lose value and odd ones gain it, until the tree reaches another unmatched
vertex or one of its even vertices runs out. Trees stay local, so sparse graphs are quick.
"""

import heapq
import itertools

import attrs
import numpy as np

from protocols.parts.certificates.edges import Edges
from protocols.parts.certificates.laminar_family import Family
from sipsim.streams import Graph

_Link = tuple[int, int]
_EVEN, _OUTSIDE, _ODD = -1, 0, 1  # how fast a vertex's y grows
_RUNS_OUT, _TIGHT, _DISSOLVES = range(3)


@attrs.define(eq=False)
class _Blossom:
    """One vertex, or an odd cycle of blossoms. links[i] joins children[i] to the next; the odd ones are matched."""

    base: int
    vertices: list[int]
    children: list["_Blossom"] = attrs.Factory(list)
    links: list[_Link] = attrs.Factory(list)
    parent: "_Blossom | None" = None
    z: int = 0
    label: int = _OUTSIDE
    entry: _Link = (-1, -1)  # of an odd blossom: the edge from its even parent in the tree


def heaviest_matching(graph: Graph) -> tuple[Edges, Family]:
    """The dual's sum of y and of z * floor(size / 2) is twice the weight of the matching."""
    solver = _Solver(graph)
    for root in range(graph.n):
        if solver.mate[root] < 0 < solver.y[root]:
            solver.settle(root)
    mate = np.array(solver.mate, np.int64)
    u = np.flatnonzero(mate > np.arange(graph.n))
    return Edges.between(graph, u, mate[u]), solver.family()


class _Solver:
    def __init__(self, graph: Graph) -> None:
        final = graph.final
        self.gains: list[dict[int, int]] = [{} for _ in range(graph.n)]
        for u, v, weight in zip(final.u.tolist(), final.v.tolist(), final.weight.tolist(), strict=True):
            self.gains[u][v] = self.gains[v][u] = 2 * weight  # of parallel edges, the heaviest comes last
        self.y = [max(gains.values(), default=0) // 2 for gains in self.gains]
        self.mate = [-1] * graph.n
        self.leaf = [_Blossom(v, [v]) for v in range(graph.n)]
        self.top = list(self.leaf)
        self.tree: dict[_Blossom, None] = {}
        self.events: list[tuple[int, int, int, int]] = []  # (time, kind, vertex, vertex); some are stale
        self.now = 0

    def settle(self, root: int) -> None:
        """Grow a tree until its root is matched or has y = 0."""
        self._label(self.top[root], _EVEN)
        while True:
            time, kind, u, v = heapq.heappop(self.events)
            if self._due(kind, u, v) != time:
                continue
            self._advance(time)
            if kind == _RUNS_OUT:
                self._flip(u, -1)
                break
            if kind == _DISSOLVES:
                self._expand(self.top[u])
            elif (other := self.top[v]).label == _EVEN:
                self._shrink(u, v)
            elif self.mate[other.base] >= 0:
                self._label(other, _ODD, (u, v))
                self._label(self.top[self.mate[other.base]], _EVEN)
            else:
                self._rebase(other, v)
                self.mate[v] = u
                self._flip(u, v)
                break
        for blossom in list(self.tree):
            self._unlabel(blossom)
        self.events.clear()

    def family(self) -> Family:
        n = len(self.y)
        blossoms = [blossom for blossom in dict.fromkeys(self.top) if blossom.children]
        for blossom in blossoms:
            blossoms += [child for child in blossom.children if child.children]
        item = {blossom: i for i, blossom in enumerate(self.leaf + blossoms)}
        children = [[item[child] for child in blossom.children] for blossom in blossoms]
        return Family.of_tree(children, self.y + [blossom.z for blossom in blossoms], n)

    def _due(self, kind: int, u: int, v: int) -> int | None:
        """When the event will happen, if the labels stay as they are."""
        own, other = self.top[u], self.top[v]
        if kind == _DISSOLVES:
            return self.now + own.z // 2 if own.label == _ODD and own.children else None
        if own.label != _EVEN:
            return None
        if kind == _RUNS_OUT:
            return self.now + self.y[u]
        if other is own or other.label == _ODD:
            return None
        slack = self.y[u] + self.y[v] - self.gains[u][v]  # even within a tree, whose y all have one parity
        return self.now + (slack // 2 if other.label == _EVEN else slack)

    def _expect(self, kind: int, u: int, v: int) -> None:
        if (time := self._due(kind, u, v)) is not None:
            heapq.heappush(self.events, (time, kind, u, v))

    def _advance(self, time: int) -> None:
        if step := time - self.now:
            for blossom in self.tree:
                blossom.z -= 2 * step * blossom.label * bool(blossom.children)
                for v in blossom.vertices:
                    self.y[v] += step * blossom.label
        self.now = time

    def _label(self, blossom: _Blossom, label: int, entry: _Link = (-1, -1)) -> None:
        blossom.label, blossom.entry, self.tree[blossom] = label, entry, None
        if label == _EVEN:
            self._scan(blossom.vertices)
        else:
            self._expect(_DISSOLVES, blossom.base, blossom.base)

    def _unlabel(self, blossom: _Blossom) -> None:
        blossom.label = _OUTSIDE
        del self.tree[blossom]

    def _scan(self, newly_even: list[int]) -> None:
        for u in newly_even:
            self._expect(_RUNS_OUT, u, u)
            for v in self.gains[u]:
                self._expect(_TIGHT, u, v)

    def _edge_from_parent(self, blossom: _Blossom) -> _Link:
        return blossom.entry if blossom.label == _ODD else (self.mate[blossom.base], blossom.base)

    def _path_to_root(self, v: int) -> list[_Blossom]:
        path = []
        while v >= 0:
            path.append(self.top[v])
            v = self._edge_from_parent(path[-1])[0]
        return path

    def _shrink(self, u: int, v: int) -> None:
        """The edge between two even blossoms closes an odd cycle."""
        down, up = self._path_to_root(u), self._path_to_root(v)
        while down and up and down[-1] is up[-1]:
            stem, _ = down.pop(), up.pop()
        down.reverse()
        links = [*map(self._edge_from_parent, down), (u, v)]
        links += [(inner, outer) for outer, inner in map(self._edge_from_parent, up)]
        children = [stem, *down, *up]
        blossom = _Blossom(stem.base, [x for child in children for x in child.vertices], children, links)
        were_odd = [x for child in children if child.label == _ODD for x in child.vertices]
        for child in children:
            self._unlabel(child)
            child.parent = blossom
        for x in blossom.vertices:
            self.top[x] = blossom
        blossom.label, self.tree[blossom] = _EVEN, None
        self._scan(were_odd)

    def _expand(self, blossom: _Blossom) -> None:
        """An odd blossom has reached z = 0. The even way round it, from entry to base, stays in the tree."""
        self._unlabel(blossom)
        for child in blossom.children:
            child.parent = None
            for x in child.vertices:
                self.top[x] = child
        children, links = blossom.children, blossom.links
        start = children.index(self.top[blossom.entry[1]])
        if start % 2:
            path, steps = [*children[start:], children[0]], links[start:]
        else:
            path, steps = children[start::-1], [(b, a) for a, b in reversed(links[:start])]
        for child, entry in zip(path[::2], [blossom.entry, *steps[1::2]], strict=True):
            self._label(child, _ODD, entry)
        for child in path[1::2]:
            self._label(child, _EVEN)
        for v in itertools.chain(*(child.vertices for child in children if child.label == _OUTSIDE)):
            for u in self.gains[v]:
                self._expect(_TIGHT, u, v)

    def _flip(self, u: int, partner: int) -> None:
        """Give the even vertex u a new mate, or none, and swap matched and unmatched edges up to the root."""
        while True:
            above = self.mate[self.top[u].base]
            self._rebase(self.top[u], u)
            self.mate[u] = partner
            if above < 0:
                return
            u, partner = self.top[above].entry
            self._rebase(self.top[above], partner)
            self.mate[partner] = u

    def _rebase(self, outermost: _Blossom, base: int) -> None:
        """Match all the blossom's vertices among themselves, except the new base."""
        pending = [(outermost, base)]
        while pending:
            blossom, base = pending.pop()
            child = self.leaf[base]
            while child is not blossom and blossom.base != base:
                cycle = child.parent
                assert cycle is not None
                turn = cycle.children.index(child)
                children = cycle.children = cycle.children[turn:] + cycle.children[:turn]
                cycle.links = cycle.links[turn:] + cycle.links[:turn]
                for i in range(1, len(children), 2):
                    a, b = cycle.links[i]
                    self.mate[a], self.mate[b] = b, a
                    pending += [(children[i], a), (children[i + 1], b)]
                cycle.base, child = base, cycle
