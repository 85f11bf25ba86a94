"""Sparse linear systems, solved exactly. Numbers are python-flint's rationals."""

import graphlib
from collections.abc import Sequence
from typing import Any, TypeAlias

import flint
import numpy as np

Rational: TypeAlias = Any
Row: TypeAlias = dict[int, int]  # the non-zero entries, by column


class Singular(Exception):
    """The system does not have exactly one solution."""


def dot(row: Row, vector: Sequence[Rational]) -> Rational:
    return sum((entry * vector[j] for j, entry in row.items() if vector[j]), flint.fmpq())


class System:
    """A square matrix, permuted to block triangular form. That of a real program has only small blocks."""

    def __init__(self, rows: list[Row]) -> None:
        import scipy.sparse
        from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

        self._rows = rows
        self._blocks: list[tuple[list[int], list[int]]] = []
        if not rows:
            return
        starts = np.cumsum([0, *map(len, rows)])
        columns = np.array([j for row in rows for j in row], np.int32)
        pattern = scipy.sparse.csr_array((np.ones(len(columns)), columns, starts), shape=(len(rows),) * 2)
        # The equation that settles each unknown.
        row_of = maximum_bipartite_matching(pattern, perm_type="row")
        if (row_of < 0).any():
            raise Singular
        labels = connected_components(pattern[row_of], connection="strong")[1].tolist()
        members: dict[int, list[int]] = {}
        needs: dict[int, set[int]] = {}
        for j, label in enumerate(labels):
            members.setdefault(label, []).append(j)
            needs.setdefault(label, set()).update(labels[k] for k in rows[row_of[j]] if labels[k] != label)
        for label in graphlib.TopologicalSorter(needs).static_order():
            self._blocks.append((row_of[members[label]].tolist(), members[label]))

    def _matrix(self, equations: list[int], unknowns: list[int]) -> Any:
        return flint.fmpz_mat([[self._rows[i].get(j, 0) for j in unknowns] for i in equations])

    def checked(self) -> "System":
        """Raises Singular, which `solve` may overlook."""
        if any(len(block[0]) > 1 and self._matrix(*block).rank() < len(block[0]) for block in self._blocks):
            raise Singular
        return self

    def solve(self, right: Sequence[Rational]) -> list[Rational]:
        solution = [flint.fmpq()] * len(right)
        for equations, unknowns in self._blocks:
            rest = [right[i] - dot(self._rows[i], solution) for i in equations]
            if len(rest) == 1:
                solution[unknowns[0]] = rest[0] / self._rows[equations[0]][unknowns[0]]
            elif any(rest):
                found = flint.fmpq_mat(self._matrix(equations, unknowns)).solve(
                    flint.fmpq_mat(len(rest), 1, rest)
                )
                for j, value in zip(unknowns, found.entries(), strict=True):
                    solution[j] = value
        return solution
