"""The sum-check prover for an arithmetised CNF formula, in time exponential in the number of variables."""

import attrs
import numpy as np

from sipsim.algebra import Array, Field, Modulus, add, kernel, mul
from sipsim.streams import Formula


@attrs.define
class FormulaSummand:
    """The product over clauses of 1 - (the product over its literals of 1 - literal).

    The variables still to be summed are Boolean. A clause is 1 if one of them satisfies it, and otherwise
    takes a value that depends only on the variables bound so far and on the current one.
    """

    field: Field
    formula: Formula
    degree: int
    _variable: int = 0
    _false: Array = attrs.field(
        init=False
    )  # for each clause, the product of 1 - literal over bound variables

    def __attrs_post_init__(self) -> None:
        self._false = np.ones((self.formula.clauses, 1), np.int64)

    def polynomial(self) -> Array:
        free = self.formula.variables - self._variable - 1
        values = self.field.sub(1, self._falsity(np.arange(self.degree + 1)))
        positive, negative = self._free_literals(1), self._free_literals(-1)
        # A clause whose values are all 0 must be satisfied by a free variable. If it is not, neither is it by
        # the next assignments, until its lowest variable changes: `stride` says how many to pass over.
        used = positive | negative | (1 << free)
        stride = np.where(values.any(axis=1), 0, used & -used)
        order = np.argsort(-stride)
        clauses = positive[order], negative[order], stride[order], values[order]
        return _sum_over_assignments(free, *clauses, self.field.modulus)

    def bind(self, challenge: int) -> None:
        self._false = self._falsity(np.array([challenge]))
        self._variable += 1

    def _falsity(self, at: Array) -> Array:
        """`_false` as it would be with the current variable bound to each of these values."""
        formula, false = self.formula, np.repeat(self._false, len(at), axis=1)
        for sign, factor in (1, self.field.sub(1, at)), (-1, at):
            clauses = formula.clause[(formula.variable == self._variable) & (formula.sign == sign)]
            false[clauses] = self.field.mul(false[clauses], factor)
        return false

    def _free_literals(self, sign: int) -> Array:
        """For each clause, one bit for each later variable that it has with this sign."""
        formula, masks = self.formula, np.zeros(self.formula.clauses, np.int64)
        rows = (formula.variable > self._variable) & (formula.sign == sign)
        np.bitwise_or.at(masks, formula.clause[rows], 1 << (formula.variables - 1 - formula.variable[rows]))
        return masks


@kernel
def _sum_over_assignments(
    free: int, positive: Array, negative: Array, stride: Array, values: Array, m: Modulus
) -> Array:
    total, product = np.zeros(values.shape[1], np.int64), np.empty(values.shape[1], np.int64)
    assignment = 0
    while assignment < 1 << free:
        product[:] = 1
        for c in range(len(values)):
            if assignment & positive[c] or ~assignment & negative[c]:
                continue
            if stride[c]:
                assignment |= stride[c] - 1
                break
            for t in range(len(product)):
                product[t] = mul(product[t], values[c, t], m)
        else:
            for t in range(len(product)):
                total[t] = add(total[t], product[t], m)
        assignment += 1
    return total
