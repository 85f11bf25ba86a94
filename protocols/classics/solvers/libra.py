"""The sum-check prover for one layer of a circuit, in linear time (Xie, Zhang, Zhang, Papamanthou, Song: Libra).

The sum runs over pairs of wires (x, y), but only one pair for each gate counts. So sum y out gate by gate, into
two tables over x; bind x; then do the same for y. In each phase the summand is W * slope + offset, where W is
the layer below.
"""

import attrs
import numpy as np

from protocols.classics.layered_circuits import Gates, at_places
from protocols.parts.sumcheck.variables import bits
from protocols.solvers.sumcheck.products import table
from protocols.solvers.summands import DenseProduct
from sipsim.algebra import Array, Field


@attrs.define
class LayerSummand:
    """The sum over gates of weight * (a W(x) W(y) + b W(x) + c W(y)), where x and y are the gate's wires."""

    field: Field
    gates: Gates
    weights: Array
    below: Array
    point: list[int] = attrs.Factory(list)  # the challenges so far
    values: list[int] = attrs.Factory(list)  # W(x), and then W(y), as each point is complete
    _product: DenseProduct = attrs.field(init=False)
    _offset: DenseProduct = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        a, b, c = self.field.of(self.gates.coefficients)
        self._begin_phase(self.gates.first, self.weights, self.below[self.gates.second], a, b, c)

    def polynomial(self) -> Array:
        return self.field.add(self._product.polynomial(), self._offset.polynomial())

    def bind(self, challenge: int) -> None:
        self.point.append(challenge)
        self._product.bind(challenge)
        self._offset.bind(challenge)
        if len(self._product.a) == 1:
            self.values.append(int(self._product.a[0]))
        if len(self.point) == bits(len(self.below)):
            a, b, c = self.field.of(self.gates.coefficients)
            weights = self.field.mul(self.weights, at_places(self.field, self.point, self.gates.first))
            self._begin_phase(self.gates.second, weights, self.values[0], a, c, b)

    def _begin_phase(
        self, wires: Array, weights: Array, other: Array | int, both: Array, this: Array, that: Array
    ) -> None:
        """Each gate gives W(wire) * (both * other + this) + that * other, where `other` is on its other wire."""
        field, size = self.field, len(self.below)
        slope = table(field, size, wires, field.mul(weights, field.add(field.mul(both, other), this)))
        offset = table(field, size, wires, field.mul(weights, that, other))
        self._product = DenseProduct(field, self.below, slope)
        self._offset = DenseProduct(field, offset, np.ones_like(offset))
