"""The polynomials of tqbf/sumcheck, from truth tables, in time exponential in the number of variables.

Once the first i variables have all been linearised, what is left of the operators is the multilinear
extension of a truth table: that of the formula with those i variables free and the others quantified.
Variables are taken in the order of the prefix throughout.
"""

from collections.abc import Sequence

import numpy as np

from sipsim.algebra import Array, Field, grid_basis
from sipsim.streams import QuantifiedFormula


class QuantifierTables:
    def __init__(self, field: Field, formula: QuantifiedFormula) -> None:
        self.field, self.universal, self.n = field, formula.universal, len(formula.order)
        place = {variable + 1: i for i, variable in enumerate(formula.order)}
        self.clauses = [[(place[abs(x)], x > 0) for x in clause] for clause in formula.to_lists()]
        self.tables = [self._formula([], width=1)[:, 0]]  # tables[i] has i free variables
        for i in reversed(range(self.n)):
            self.tables.insert(0, self._quantified(i, self.tables[0]))

    @property
    def value(self) -> int:
        return int(self.tables[0][0])

    def under_quantifier(self, point: Sequence[int]) -> Array:
        """At 0 and 1, the polynomial in the variable after those that the point binds."""
        return self._bound(self.tables[len(point) + 1], point)

    def under_linearisation(self, point: Sequence[int], j: int, degree: int) -> Array:
        """At 0..degree, the polynomial in variable j, with the later ones of the point still linearised."""
        field, i, nodes = self.field, len(point), np.arange(degree + 1)
        if i == self.n:
            rest = self._formula([*point[:j], nodes], width=len(nodes))
        else:
            low, high = self._bound(self.tables[i + 1], point[:j]).reshape(2, -1, 1)
            rest = self._quantified(i, field.add(low, field.mul(field.sub(high, low), nodes)))
        return field.matmul(grid_basis(field, (2,) * (i - j - 1), point[j + 1 :], np.arange(len(rest))), rest)

    def _bound(self, table: Array, point: Sequence[int]) -> Array:
        weights = grid_basis(self.field, (2,) * len(point), point, np.arange(2 ** len(point)))
        return self.field.matmul(weights, table.reshape(len(weights), -1))

    def _quantified(self, i: int, table: Array) -> Array:
        """Quantifier i, applied to a table whose rows have variable i as their lowest bit."""
        both = self.field.mul(table[0::2], table[1::2])
        return both if self.universal[i] else self.field.sub(self.field.add(table[0::2], table[1::2]), both)

    def _formula(self, bound: Sequence[int | Array], width: int) -> Array:
        """The arithmetised clauses, with the first variables bound: a row for each assignment to the others."""
        field, free = self.field, self.n - len(bound)
        table = np.ones((*(2,) * free, width), np.int64)
        for clause in self.clauses:
            false: int | Array = 1
            falsifying = [{0, 1} for _ in range(free)]
            for i, positive in clause:
                if i < len(bound):
                    false = field.mul(false, field.sub(1, bound[i]) if positive else bound[i])
                else:
                    falsifying[i - len(bound)].discard(positive)
            if all(falsifying):
                cube = tuple(slice(min(values), max(values) + 1) for values in falsifying)
                table[cube] = field.mul(table[cube], field.sub(1, false)) if np.any(false != 1) else 0
        return table.reshape(-1, width)
