"""The effective resistance between two vertices, from rounded voltages.

The resistance is the voltage between the terminals when a unit current flows between them. The prover sends
voltages x, and backs the currents L x as in matvec/tradeoff, where L is the Laplacian. Let r be what those
currents lack of the unit current. The resistance is x[source] - x[target] + r x, plus the energy that it takes
to route r. That is at most (n - 1) |r|^2 / 4, where |r| is the sum of the absolute values. So the verifier
has an interval, and requires it to be narrow. If the terminals are not connected, |r| is at least 2. The
prover shows that case by voltages 1 and 0 on the terminals, under which no current flows.

Guarantee: the interval holds the resistance, and is no wider than `epsilon` before its ends are rounded
outwards to floats. "Fooled" means anything else, judged to nine digits. Resistors in parallel need
`multigraph: true`; in a simple graph, as for every problem, only the lightest of repeated edges stays.

Theorem: help O(nh) for each limb, space n / h, error (n + limbs + 2h) / p.

The paper solves the system exactly, which can take n log n bits a number, and reads weights as resistances,
whose inverses are not integers. Here they are conductances. With `weights: resistances` each inverse is
rounded up to a fine grid, and the interval is widened to allow for that.
"""

import math
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.linear.graph_matrices import cell_updates, matrix_of
from protocols.linear.resistance import RESISTANCE
from protocols.linear.solvers.voltages import component, voltages
from protocols.parts.certificates import claimed_product
from protocols.parts.certificates.claimed_product import Segment, ShapedImage, Witness
from protocols.parts.numbers.limbs import words
from protocols.parts.polynomial.matvec import rows_of
from sipsim.algebra import Array, Field
from sipsim.streams import Graph, GraphSizes

CONNECTED = sip.Value("connected", range(2), answer=True)


@attrs.frozen
class Plan:
    image: ShapedImage
    source: int
    target: int
    grid: int  # a conductance is sent through the Laplacian as a multiple of 1 / grid
    stretch: int  # the largest weight, if weights are resistances; otherwise 0
    current: int  # what stands for a unit current
    leak: int  # the most by which the currents may be off, in all

    def conductances(self, weight: Array, copies: Array) -> Array:
        weight = weight.astype(object)
        strengths: Array = copies * (-(-self.grid // np.maximum(weight, 1)) if self.stretch else weight)
        return strengths

    def segments(self, connected: bool) -> list[Segment]:
        n = self.image.order
        return [Segment("voltages", n, range(n * self.current + 1 if connected else 2))]


def plan(sizes: GraphSizes, params: sip.Params) -> Plan:
    n, epsilon = sizes.n, min(params["epsilon"], Fraction(1))
    stretch = sizes.weight if params["weights"] == "resistances" else 0
    grid = max(1, math.ceil(4 * n * stretch**2 / epsilon))
    strongest = grid if stretch else sizes.weight
    norm = 2 * strongest * min(sizes.edges, (n - 1) * sizes.multiplicity)
    otherwise = "raise `epsilon`, or give the weights as conductances" if stretch else "use a smaller `scale`"
    # Rounding the voltages puts each edge's current off by at most its conductance, at both ends. The energy
    # bound is then at most epsilon / (4 grid), and |r| is below 2.
    leak = 4 * strongest * max(1, sizes.edges)
    current = leak * (math.isqrt(math.ceil(n * grid / epsilon)) + 1)
    product = ShapedImage.fitting(n, params["h"], norm, otherwise)
    return Plan(product, params["source"], params["target"], grid, stretch, current, leak)


def theorem(plan: Plan, p: int) -> sip.Theorem:
    bits = (plan.image.order * plan.current).bit_length()
    product = plan.image.theorem(bits, p)
    return attrs.evolve(
        product, help=product.help + 1, space=product.space + 6 * words(plan.image.image_bits(bits))
    )


async def verifier(
    stream: sip.Stream, prover: sip.Endpoint, env: sip.VerifierEnv, plan: Plan
) -> list[float] | str:
    kept = plan.image.keep(env)
    async for block in stream:
        kept.matrix.add(*cell_updates(block.u, block.v, plan.conductances(block.weight, block.delta), True))
    connected = bool(await prover.receive(CONNECTED))
    current = plan.current if connected else 0
    drop = leak = correction = 0

    def add(_label: str, vertex: Array, x: Array, currents: Array) -> None:
        nonlocal drop, leak, correction
        terminal = ((vertex == plan.source).astype(int) - (vertex == plan.target)).astype(object)
        r = current * terminal - currents
        drop, leak, correction = drop + terminal @ x, leak + np.abs(r).sum(), correction + r @ x

    await plan.image.verify(prover, env, kept, plan.segments(connected), add)
    if not connected:
        env.check("terminals-differ", drop != 0)
        env.check("no-current", leak == 0)
        return "infinite"
    env.check("currents-balance", leak <= plan.leak)
    low = max(Fraction(0), Fraction(current * drop + correction, current**2))
    high = low + Fraction((plan.image.order - 1) * leak**2, 4 * current**2)
    return [_outwards(plan.grid * low, -1), _outwards((plan.grid + plan.stretch) * high, 1)]


def _outwards(end: Fraction, side: int) -> float:
    nearest = float(end)
    return nearest if side * (Fraction(nearest) - end) >= 0 else math.nextafter(nearest, side * math.inf)


def certificate(graph: Graph, plan: Plan) -> tuple[bool, Witness]:
    final = graph.final
    laplacian = matrix_of(graph.n, final.u, final.v, plan.conductances(final.weight, final.delta), True)
    reached = component(laplacian, plan.source)
    if not reached[plan.target]:
        return False, Witness.of(laplacian, reached.astype(int).tolist())
    return True, Witness.of(laplacian, voltages(laplacian, plan.source, plan.target, plan.current, plan.leak))


async def prover(graph: Graph, verifier: sip.ProverEndpoint, env: sip.ProverEnv, plan: Plan) -> None:
    await send(verifier, env.field, plan, *certificate(graph, plan))


async def send(
    verifier: sip.ProverEndpoint, field: Field, plan: Plan, connected: bool, witness: Witness
) -> None:
    await verifier.send(CONNECTED, int(connected))
    await plan.image.send(verifier, field, plan.segments(connected), witness)


PROTOCOL = sip.Protocol.from_module(
    globals(),
    name="resistance/tradeoff",
    problem=RESISTANCE,
    model="annotation",
    source="Cormode, Mitzenmacher, Thaler (early version), section 3.3",
    cost="(nh, n / h)",
    params=(rows_of(lambda graph: graph.n),),
    variants=({"h": 1},),
    checks={
        **claimed_product.CHECKS,
        "currents-balance": "the voltages drive a unit current between the terminals, but for rounding",
        "terminals-differ": "of an infinite resistance: the two terminals have different voltages",
        "no-current": "of an infinite resistance: no current flows anywhere",
    },
)
