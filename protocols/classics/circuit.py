"""The outputs of a layered arithmetic circuit, whose inputs are the entries of a streamed vector.

The `circuit` is a named family, which fits any number of inputs, or a list of layers from the inputs upwards.
A layer is a list of gates such as [mul, 0, 1] or [copy, 2], whose numbers are places in the layer below.
The outputs are exact integers. Where those could outgrow every field, `modulus` asks for their residues.
"""

import functools
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

import sipsim as sip
from protocols.classics.layered_circuits import OPERATIONS, Circuit, Gate, ListedLayer, Squares, tree
from protocols.parts.numbers.interval import Interval
from protocols.parts.sumcheck.variables import bits
from sipsim.algebra import Field
from sipsim.options import choice, list_of, whole
from sipsim.streams import Vector, Vectors, VectorSizes

Written: TypeAlias = str | tuple[tuple[Gate, ...], ...]
FAMILIES = ("sum-of-squares", "product")
_TOO_LARGE = 2**63  # for any field


def circuit_of(written: Written, inputs: int) -> Circuit:
    if written == "product":
        return Circuit(inputs, 1, tree("mul", inputs))
    if isinstance(written, str):
        return Circuit(inputs, 0, (Squares(2 ** bits(inputs)), *tree("add", inputs)))
    return Circuit(inputs, 0, tuple(map(ListedLayer, written)))


def output_range(written: Written, sizes: VectorSizes) -> Interval:
    """Where the exact outputs lie, from the public sizes alone. Values on the way need not fit the field."""
    if written == "product":
        outputs = Interval.up_to(sizes.peak ** min(sizes.universe, 64), sizes.signed)
    elif isinstance(written, str):
        outputs = Interval(0, sizes.mass * sizes.peak)
    else:
        largest = {place: sizes.peak for gate in written[0] for place in (gate.first, gate.second)}
        for layer in written:
            largest = {place: _largest(gate, largest) for place, gate in enumerate(layer)}
        subtracts = any(gate.operation == "sub" for layer in written for gate in layer)
        outputs = Interval.up_to(max(largest.values()), sizes.signed or subtracts)
    if outputs.width >= _TOO_LARGE - 25:
        raise sip.InputError(
            "the circuit's outputs could be too large for any field; "
            "for their residues, set `modulus` to the field's prime, such as 2^61-1"
        )
    return outputs


def _largest(gate: Gate, below: dict[int, int]) -> int:
    (a, b, c), x, y = OPERATIONS[gate.operation], below[gate.first], below[gate.second]
    return min(a * x * y + b * x + abs(c) * y, _TOO_LARGE)


def _gate(value: Any) -> Gate:
    operation, *wires = list_of(lambda entry: entry)(value) or (None,)
    operation = choice(*OPERATIONS)(operation)
    if len(wires) != (1 if operation == "copy" else 2):
        raise sip.InputError(
            f"a gate is written as [add, 0, 1] or [copy, 0]; this {operation} has {len(wires)} wires"
        )
    return Gate(operation, whole(0)(wires[0]), whole(0)(wires[-1]))


def _written(value: Any) -> Written:
    if isinstance(value, str):
        return choice(*FAMILIES)(value)
    layers = list_of(list_of(_gate))(value)
    if not layers or not all(layers):
        raise sip.InputError("a circuit needs at least one layer, and each layer at least one gate")
    return layers


def _wired_within(written: Written, vector: Vector) -> Written:
    width = vector.universe
    for level, layer in enumerate(() if isinstance(written, str) else written, 1):
        if (place := max(max(gate.first, gate.second) for gate in layer)) >= width:
            below = "the input" if level == 1 else f"layer {level - 1}"
            raise sip.InputError(
                f"layer {level} reads place {place}, but {below} has only places 0 to {width - 1}"
            )
        width = len(layer)
    return written


def _truth(vector: Vector, params: sip.Params) -> list[int]:
    """Exact outputs fit in 63 bits, so they survive arithmetic modulo 2^64, which keeps other values short."""
    modulus, written, values = params["modulus"] or 2**64, params["circuit"], vector.dense().tolist()
    if written == "product":
        values = [functools.reduce(lambda x, y: x * y % modulus, values)]
    elif written == "sum-of-squares":
        values = [sum(x * x for x in values)]
    else:
        for layer in written:
            wires = [(operation, values[first], values[second]) for operation, first, second in layer]
            values = [
                {"add": x + y, "sub": x - y, "mul": x * y, "copy": x}[name] % modulus for name, x, y in wires
            ]
    lowest = 0 if params["modulus"] else -(2**63)
    return [lowest + (value - lowest) % modulus for value in values]


def _examples(rng: np.random.Generator) -> Iterator[sip.Example]:
    def layer(width: int, below: int) -> list[list[Any]]:
        return [
            [str(rng.choice(["add", "sub", "mul"])), *rng.integers(below, size=2).tolist()]
            for _ in range(width)
        ]

    yield sip.Example({"generate": "uniform", "universe": 4, "length": 6, "churn": 0.5})
    signed = {"frequencies": rng.integers(-3, 4, size=5).tolist()}
    yield sip.Example(signed, {"circuit": [layer(6, 5), [*layer(2, 6), ["copy", 5]], layer(3, 3)]})
    yield sip.Example({"frequencies": [2, -1, 3]}, {"circuit": "product"})
    yield sip.Example({"frequencies": [10**9] * 3}, {"circuit": "product", "modulus": "2^61-1"})
    yield sip.Example({"items": [0, 0]}, {"circuit": [[["copy", 0]]]})
    yield sip.Example({"updates": [], "universe": 1})


CIRCUIT = sip.Problem(
    name="circuit",
    question="What are the outputs of the circuit, with the vector's entries as its inputs?",
    reads=Vectors(),
    params=(
        sip.Param(
            "circuit",
            "sum-of-squares, product, or layers of add, sub, mul, copy: [[[add, 0, 1], [copy, 2]], [[mul, 0, 1]]]",
            _written,
            "sum-of-squares",
            _wired_within,
        ),
        sip.Param(
            "modulus",
            "the field's prime, to get residues in place of exact outputs",
            lambda value: Field(whole(0)(value)).p,
            None,
        ),
    ),
    truth=_truth,
    examples=_examples,
)
