"""Showing by sum-check that a penalty is zero on every edge of the stream.

The prover's lists give each vertex a few numbers, its features. The penalty of an edge (u, v) is a sum of
terms coefficient * (a feature of u) * (a feature of v), and the caller sees to it that it is never negative.
So it is enough that A(u, v) * penalty(u, v) sums to zero, where A holds the multiplicities. The verifier
needs A at one point, and each feature at both halves of that point.
"""

import math
from typing import TypeAlias

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.sumcheck import SumCheck
from protocols.parts.sumcheck.batch import Obligation
from protocols.parts.sumcheck.variables import over_tuples
from sipsim.algebra import Array, Field, extension_at, grid_basis
from sipsim.streams import Graph, GraphSizes

Penalty: TypeAlias = tuple[tuple[int, int, int], ...]  # (coefficient, feature of u, feature of v)
ONE = -1  # the feature that is 1 at every vertex; the others are 0 until a list says otherwise


@attrs.frozen
class EdgeForm:
    penalty: Penalty
    sum: SumCheck

    @classmethod
    def of(cls, penalty: Penalty, sizes: GraphSizes, rounds: int, name: str) -> "EdgeForm":
        return cls(penalty, over_tuples(sizes.n, 2, rounds, name, sizes.edges))

    @property
    def digits(self) -> tuple[int, ...]:
        """Of one vertex."""
        return self.sum.sizes[: self.sum.variables // 2]

    def sketch(self, env: sip.VerifierEnv) -> "FormSketch":
        features = np.zeros((2, 2 + max(max(term[1:]) for term in self.penalty)), np.int64)
        features[:, ONE] = 1
        return FormSketch(self, env.field, env.coins.elements(self.sum.variables), features)


@attrs.define
class FormSketch:
    form: EdgeForm
    field: Field
    point: tuple[int, ...]
    features: Array  # at the point's first half, and at its second
    a: int = 0

    def add_stream(self, updates: sip.Block | Graph) -> None:
        cells = updates.u * math.prod(self.form.digits) + updates.v
        self.a += extension_at(self.field, self.form.sum.sizes, self.point, cells, updates.delta)
        self.a %= self.field.p

    def add_vertices(self, vertex: Array, features: Array) -> None:
        field, digits = self.field, self.form.digits
        halves = self.point[: len(digits)], self.point[len(digits) :]
        weights = np.stack([grid_basis(field, digits, half, vertex) for half in halves])
        self.features[:, :ONE] = field.add(
            self.features[:, :ONE], field.matmul(weights, field.of(features).T)
        )

    def obligation(self) -> Obligation:
        of_u, of_v = self.features.tolist()
        penalty = sum(coefficient * of_u[i] * of_v[j] for coefficient, i, j in self.form.penalty)
        return Obligation(self.form.sum, self.point, self.a * penalty % self.field.p)
