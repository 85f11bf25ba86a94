"""Layered arithmetic circuits, whose gates are listed one by one or wired by a rule.

A gate reads two values x and y of the layer below, and gives a xy + b x + c y. Each of the coefficients makes
a table over triples (gate, first wire, second wire), which is 0 where the gate is not wired so. The extensions
of those three tables are the layer's wiring polynomials: all that a verifier needs to know about it.
"""

import itertools
import math
import typing
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np

from protocols.parts.sumcheck.multilinear import between
from protocols.parts.sumcheck.variables import bits
from sipsim.algebra import Array, Field, grid_basis
from sipsim.streams import Vector

Point: TypeAlias = tuple[int, ...]
OPERATIONS = {"add": (0, 1, 1), "sub": (0, 1, -1), "mul": (1, 0, 0), "copy": (0, 1, 0)}


def halves(point: Point) -> tuple[Point, Point]:
    """The first wire and the second."""
    return point[: len(point) // 2], point[len(point) // 2 :]


def at_places(field: Field, point: Sequence[int], places: Array) -> Array:
    """For each place, the weight of its value in the layer's multilinear extension at the point."""
    return grid_basis(field, (2,) * len(point), point, places)


class Gate(NamedTuple):
    operation: str
    first: int
    second: int


class Gates(NamedTuple):
    """A layer written out in arrays. `coefficients` has the rows a, b and c, which broadcast over the gates."""

    coefficients: Array
    first: Array
    second: Array


class Layer(typing.Protocol):
    @property
    def width(self) -> int: ...

    @property
    def words(self) -> int:
        """The space that it takes to describe the layer."""

    def gates(self) -> Gates: ...

    def wiring(self, field: Field, z: Point, x: Point, y: Point) -> Array:
        """The three wiring polynomials, at the gate z and the wires x and y."""


@attrs.frozen
class ListedLayer:
    """Any layer. Its wiring polynomials cost a step for each gate."""

    listed: tuple[Gate, ...]

    @property
    def width(self) -> int:
        return len(self.listed)

    @property
    def words(self) -> int:
        return 3 * self.width

    def gates(self) -> Gates:
        operations, first, second = zip(*self.listed, strict=True)
        return Gates(np.array([OPERATIONS[name] for name in operations]).T, np.array(first), np.array(second))

    def wiring(self, field: Field, z: Point, x: Point, y: Point) -> Array:
        coefficients, first, second = self.gates()
        weights = (
            at_places(field, z, np.arange(self.width)),
            at_places(field, x, first),
            at_places(field, y, second),
        )
        return field.sum_along(field.mul(field.of(coefficients), *weights), axis=1)


@attrs.frozen
class Neighbours:
    """Gate g combines the values 2g and 2g + 1. The width is a power of two."""

    operation: str
    width: int
    words = 2

    def gates(self) -> Gates:
        first = 2 * np.arange(self.width)
        return Gates(np.array(OPERATIONS[self.operation])[:, None], first, first + 1)

    def wiring(self, field: Field, z: Point, x: Point, y: Point) -> Array:
        wired = _all_equal(field, z, x[:-1], y[:-1]) * (1 - x[-1]) * y[-1]
        return field.of([wired * coefficient for coefficient in OPERATIONS[self.operation]])


@attrs.frozen
class Squares:
    """Gate g squares the value g. The width is a power of two, and at least 2."""

    width: int
    words = 1

    def gates(self) -> Gates:
        return Gates(np.array(OPERATIONS["mul"])[:, None], np.arange(self.width), np.arange(self.width))

    def wiring(self, field: Field, z: Point, x: Point, y: Point) -> Array:
        return field.mul(np.array(OPERATIONS["mul"]), _all_equal(field, z, x, y))


def _all_equal(field: Field, *points: Point) -> int:
    """The multilinear extension of "these numbers are equal". A shorter one has leading zeros."""
    digits = itertools.zip_longest(*map(reversed, points), fillvalue=0)
    return math.prod((math.prod(d) + math.prod(1 - bit for bit in d)) % field.p for d in digits) % field.p


def tree(operation: str, leaves: int) -> tuple[Layer, ...]:
    """The layers that combine 2^bits(leaves) values into one."""
    return tuple(Neighbours(operation, 2**k) for k in reversed(range(bits(leaves))))


@attrs.frozen
class Circuit:
    """`layers` run from the inputs upwards. The inputs are padded with `padding` to a power of two."""

    inputs: int
    padding: int
    layers: tuple[Layer, ...]

    @property
    def depth(self) -> int:
        return len(self.layers)

    def layer(self, level: int) -> Layer:
        """Level 0 is the inputs, which are not a layer, and level `depth` the outputs."""
        return self.layers[level - 1]

    def width(self, level: int) -> int:
        return self.layer(level).width if level else self.inputs

    def bits(self, level: int) -> int:
        return bits(self.width(level))

    def padded(self, level: int, values: Array) -> Array:
        missing = 2 ** self.bits(level) - len(values)
        return np.concatenate([values, np.full(missing, 0 if level else self.padding)])

    def padding_at(self, field: Field, point: Point) -> int:
        """What the padding adds to the extension of the inputs."""
        padded = between(field, point, np.array([self.inputs]), np.array([2 ** len(point)]))
        return self.padding * int(padded[0])

    def evaluate(self, field: Field, lowest: list[Array]) -> list[Array]:
        """The values at every level, given those at the lowest few."""
        values = list(lowest)
        for level in range(len(lowest) - 1, self.depth):
            (a, b, c), first, second = self.layers[level].gates()
            below = self.padded(level, values[level])
            x, y = below[first], below[second]
            linear = field.add(field.mul(field.of(b), x), field.mul(field.of(c), y))
            values.append(field.add(field.mul(field.of(a), x, y), linear))
        return values

    def drawn(self, vector: Vector, field: Field) -> list[tuple[Array, Array, Array]]:
        """The symbol, the wires and the value of each gate, level by level, for a trace's picture."""
        values = self.evaluate(field, [field.of(vector.dense())])
        levels = [(np.full(self.inputs, ""), np.zeros((self.inputs, 0), np.int64), values[0])]
        for layer, above in zip(self.layers, values[1:], strict=True):
            (a, _, c), first, second = layer.gates()
            symbols = np.select([a == 1, c == 1, c == -1], ["\N{MULTIPLICATION SIGN}", "+", "-"], "=")
            levels.append((np.broadcast_to(symbols, above.shape), np.stack([first, second], axis=1), above))
        return levels
