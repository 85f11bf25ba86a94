"""Laminar families with values on their sets: the duals of matchings and of spanning forests."""

import functools
from collections.abc import Sequence

import attrs
import numpy as np

from sipsim.algebra import Array


@attrs.frozen(eq=False, slots=False)
class Family:
    """Vertices laid out in a row, so that each set is an interval of positions, lo..hi-1.

    Position i holds the vertex order[i], with the value y[i]. Set s has the value z[s]. Sets are sorted by
    their end, inner ones first, so every set comes before those that contain it.
    """

    order: Array
    y: Array
    lo: Array
    hi: Array
    z: Array

    @classmethod
    def of_tree(cls, children: Sequence[Sequence[int]], values: Sequence[int], n: int) -> "Family":
        """Items 0..n-1 are vertices, and item n + s is the set made of the items children[s].

        `values` has one entry for each item. Sets of value 0 are left out.
        """
        inner = {child for items in children for child in items}
        pending = [(item, -1) for item in reversed(range(len(values))) if item not in inner]
        order: list[int] = []
        sets = []
        while pending:
            item, lo = pending.pop()
            if item < n:
                order.append(item)
            elif lo < 0:
                pending += [(item, len(order)), *((child, -1) for child in reversed(children[item - n]))]
            elif values[item]:
                sets.append((lo, len(order), values[item]))
        y = np.array([values[vertex] for vertex in order], np.int64)
        return cls(np.array(order, np.int64), y, *np.array(sets, np.int64).reshape(-1, 3).T)

    def shortened(self) -> "Family":
        """Without the vertices of value 0 that are in no set."""
        depth = np.bincount(self.lo, minlength=len(self.order) + 1) - np.bincount(
            self.hi, minlength=len(self.order) + 1
        )
        kept = (np.cumsum(depth)[:-1] > 0) | (self.y > 0)
        before = np.append(0, np.cumsum(kept))
        return Family(self.order[kept], self.y[kept], before[self.lo], before[self.hi], self.z)

    def positions(self, n: int) -> Array:
        """The position of each of the vertices 0..n-1, or -1 if it is not laid out."""
        position = np.full(n, -1)
        position[self.order] = np.arange(len(self.order))
        return position

    @property
    def cover(self) -> Array:
        """For each set, the total z of it and the sets around it; then a 0, which stands for no set."""
        return self._nesting[0]

    def innermost(self, a: Array, b: Array) -> Array:
        """The smallest set around each pair of different positions, or len(z) if there is none, as beyond the row.

        It is the outermost, and so the last, of the sets that span the gaps between them.
        """
        start, stop = np.minimum(a, b), np.maximum(a, b)
        found, widest, width = np.full(len(start), len(self.z)), self._nesting[1], 1
        while width <= len(self.order):  # widest[i] is the last set among gaps i..i+width-1
            rows = np.flatnonzero(((stop - start) // width == 1) & (stop < len(self.order)))
            found[rows] = np.maximum(widest[start[rows]], widest[stop[rows] - width])
            widest, width = np.maximum(widest[:-width], widest[width:]), 2 * width
        return found

    @functools.cached_property
    def _nesting(self) -> tuple[Array, Array]:
        """`cover`, and the smallest set that spans the gap after each position. One sweep, from the right."""
        lo, hi, z = self.lo.tolist(), self.hi.tolist(), self.z.tolist()
        cover, spanning, around = [0] * (len(z) + 1), [0] * len(self.order), [len(z)]
        entering = len(z) - 1
        for position in reversed(range(len(self.order))):
            while len(around) > 1 and lo[around[-1]] > position:
                around.pop()
            spanning[position] = around[-1]
            while entering >= 0 and hi[entering] > position:
                cover[entering] = cover[around[-1]] + z[entering]
                around.append(entering)
                entering -= 1
        return np.array(cover, np.int64), np.array(spanning, np.int64)
