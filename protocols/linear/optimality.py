"""Write the program as: minimise f(x) = c0 + c x + x Q x / 2 subject to A x <= b. One symmetric matrix K holds
all of it. A certificate is a vector of integers z = (q, x, y): a denominator, a point, and a multiplier for
each inequality. The image K z holds all that the verifier needs to know: beside x the residual
q c + Q x + A'y, and beside y the excess A x - q b.

Optimal: q > 0, y >= 0, no excess is positive, the residual is 0, and there is no gap between f and the bound
that y gives by weak duality. Infeasible: a combination y >= 0 of the rows says 0 <= -1. Unbounded: a feasible
point, and a ray along which it stays feasible and f falls for ever.

The paper omits the signs of q and y, and takes a ray alone for unbounded, though the program may be
infeasible. Each is checked here. The prover announces how wide its numbers are, up to a public limit.

An accepted answer is judged against the exact optimum, found by a method that the prover does not use. A `truth`
that a scenario gives without `exact` is trusted to six digits.
"""

import enum
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

import sipsim as sip
from protocols.linear.precision import Precision
from protocols.linear.reference import answer
from protocols.linear.solvers.active_set import Certificate, solve
from protocols.parts.certificates.claimed_product import Image, Kept, Segment, ShapedImage, Witness
from protocols.parts.fingerprints.replayed_matrix import ReplayedImage
from protocols.parts.numbers.limbs import signed, words
from protocols.parts.polynomial.matvec import rows_of
from sipsim.algebra import Array, Field
from sipsim.streams import Matrix, Program, ProgramSizes

LINEAR_CHECKS = {
    "denominator-positive": "the denominator q is at least 1",
    "multipliers-not-negative": "no multiplier is negative",
    "point-feasible": "the point satisfies the inequalities",
    "dual-feasible": "the multipliers cancel the objective's gradient",
    "no-gap": "the point's value meets the bound that the multipliers give",
    "combination-cancels": "of an infeasible program: no variable is left in the combination of rows",
    "combination-contradicts": "of an infeasible program: the combination's right-hand side is negative",
    "ray-feasible": "of an unbounded program: the ray crosses no inequality",
    "ray-improves": "of an unbounded program: the objective gets better along the ray",
}
QUADRATIC_CHECKS = {
    **LINEAR_CHECKS,
    "ray-flat": "of an unbounded program: Q does not bend the objective along the ray",
}


class Form(enum.Flag):
    """The parts of z = (q, x, y) that may be other than zero."""

    DENOMINATOR = enum.auto()
    POINT = enum.auto()
    MULTIPLIERS = enum.auto()


OPTIMUM, FEASIBLE, RAY, COMBINATION = ~Form(0), ~Form.MULTIPLIERS, Form.POINT, Form.MULTIPLIERS
FORMS = {"optimal": (OPTIMUM,), "infeasible": (COMBINATION,), "unbounded": (FEASIBLE, RAY)}
STATUSES = tuple(FORMS)
STATUS = sip.Value("status", range(len(STATUSES)), answer=True)
ROWS = rows_of(lambda program: 1 + program.variables + program.inequalities)


@attrs.frozen
class Plan:
    image: Image
    precision: Precision
    variables: int
    scale: int  # f is the user's objective times this, which is negative for a maximum
    quadratic: bool

    @classmethod
    def of(cls, sizes: ProgramSizes, params: sip.Params, *, quadratic: bool = False) -> "Plan":
        """The image is backed by a polynomial if there is an `h`, and otherwise by a replay."""
        order, precision = 1 + sizes.variables + sizes.inequalities, Precision.of(sizes, params)
        if "h" in params:
            other = "qp/replay" if quadratic else "lp/replay" if precision.exact else "lp/rounded"
            image: Image = ShapedImage.fitting(
                order, params["h"], sizes.norm, f"{other} takes entries of any size"
            )
        else:
            image = ReplayedImage(order, sizes.norm, sizes.cells, sizes.touches, sizes.peak)
        return cls(
            image, precision, sizes.variables, -sizes.scale if sizes.maximise else sizes.scale, quadratic
        )

    def width(self) -> sip.Value:
        return sip.Value("width", range(1, self.precision.bits + 1))

    def segments(self, form: Form, bits: int) -> list[Segment]:
        lengths = 1, self.variables, self.image.order - 1 - self.variables
        return [
            Segment(str(part.name).lower(), length, signed(bits) if part in form else range(1))
            for part, length in zip(Form, lengths, strict=True)
        ]


def theorem(plan: Plan, p: int) -> sip.Theorem:
    """An unbounded program has two vectors. A false answer rests on a false claim about one of them."""
    bits = plan.precision.bits
    one, wide = plan.image.theorem(bits, p), words(plan.image.image_bits(bits) + 32)
    held = 8 * wide + 4 * words(plan.image.norm.bit_length()) + 4 * words(plan.precision.grid_bits)
    return attrs.evolve(one, help=2 * one.help + 2, space=one.space + held)


@attrs.define
class Totals:
    """All that the verifier keeps of a vector z and its image."""

    q: int = 0
    border: int = 0  # the image's first entry, 2 q c0 + c x - b y
    residual: int = 0  # the absolute values of the image beside x, added up
    excess: int = 0  # the positive values of the image beside y, added up
    gap: int = 0  # x times the image beside it, less y times the image beside it
    negative: bool = False  # whether a multiplier is

    def add(self, label: str, _index: Array, value: Array, image: Array) -> None:
        if label == "denominator":
            self.q, self.border = value[0], image[0]
        elif label == "point":
            self.residual += np.abs(image).sum()
            self.gap += int(value @ image)
        else:
            self.excess += np.maximum(image, 0).sum()
            self.gap -= int(value @ image)
            self.negative |= bool((value < 0).any())

    @property
    def objective(self) -> Fraction:
        """f(x / q). The terms in y cancel."""
        return Fraction(self.q * self.border + self.gap, 2 * self.q**2 or 1)


def mirrored(row: Array, col: Array, delta: Array) -> tuple[Array, Array, Array]:
    """Updates to one triangle, as updates to the whole symmetric matrix."""
    off = row != col
    return np.append(row, col[off]), np.append(col, row[off]), np.append(delta, delta[off])


async def verifier(
    stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan
) -> dict[str, Any]:
    kept, negligible = plan.image.keep(env), plan.precision.negligible
    async for block in stream:
        kept.matrix.add(*mirrored(block.row, block.col, block.delta))
    status = STATUSES[await prover.receive(STATUS)]
    for form in FORMS[status]:
        z = await _read(prover, env, plan, kept, form)
        if Form.MULTIPLIERS in form:
            env.check("multipliers-not-negative", not z.negative)
        if Form.DENOMINATOR in form:
            env.check("denominator-positive", z.q > 0)
            env.check("point-feasible", negligible(z.excess, z.q))
        if form is OPTIMUM:
            env.check("dual-feasible", negligible(z.residual, z.q))
            env.check("no-gap", z.gap <= plan.precision.slack * z.q**2)
        elif form is COMBINATION:
            env.check("combination-contradicts", z.border > 0)
            env.check("combination-cancels", negligible(z.residual, z.border))
        elif form is RAY:
            env.check("ray-improves", z.border < 0)
            env.check("ray-feasible", negligible(z.excess, z.border))
            if plan.quadratic:
                env.check("ray-flat", negligible(z.residual, z.border))
    return answer(
        status, z.objective / plan.scale if status == "optimal" else None, exact=plan.precision.exact
    )


async def _read(prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan, kept: Kept, form: Form) -> Totals:
    totals = Totals()
    await plan.image.verify(
        prover, env, kept, plan.segments(form, await prover.receive(plan.width())), totals.add
    )
    return totals


async def prover(program: Program, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    certificate = solve(program)
    await send(verifier, env.field, plan, certificate.status, list(witnesses(program, plan, certificate)))


def witnesses(program: Program, plan: Plan, certificate: Certificate) -> Iterator[Witness]:
    row, col, delta = mirrored(program.row, program.col, program.delta)
    matrix, most = Matrix((plan.image.order,) * 2, row, col, delta=delta), 2**plan.precision.bits - 1
    for vector in certificate.vectors:  # only that of some other program can be too wide for the plan
        yield Witness.of(matrix, [max(-most, min(most, entry)) for entry in plan.precision.integers(vector)])


async def send(
    verifier: sip.ProverEndpoint, field: Field, plan: Plan, status: str, proof: Sequence[Witness]
) -> None:
    await verifier.send(STATUS, STATUSES.index(status))
    for form, witness in zip(FORMS[status], proof, strict=True):
        bits = int(np.abs(np.append(witness.vector, witness.quotes)).max(initial=1)).bit_length()
        await verifier.send(plan.width(), bits)
        await plan.image.send(verifier, field, plan.segments(form, bits), witness)
