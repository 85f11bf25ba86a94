"""The effective resistance between two vertices, as an interval."""

import math
from typing import Any

import flint
import numpy as np

import sipsim as sip
from protocols.parts.terminals import SOURCE, TARGET
from sipsim.options import choice, positive
from sipsim.streams import Graph, Graphs

_READS = Graphs(weighted=True)
_EXACT = 100  # vertices in the terminals' component, up to which the truth is always found in rationals
_CORRECTIONS = 10
_SETTLED = 1e-12  # how far a truth found in floats is trusted, relative to its size
_WRITTEN = 1e-9  # the same, at most, for one that a scenario gives


def _meaning(weights: str, graph: Graph) -> str:
    if weights == "resistances" and not graph.final.weight.all():
        raise sip.InputError("a resistance of 0 is a short circuit; merge the two ends of that edge")
    return weights


def _truth(graph: Graph, params: sip.Params) -> float | str:
    """Ground the target, feed a unit current into the source, and read the source's voltage."""
    import networkx

    source, target, final = params["source"], params["target"], graph.final
    network, power = networkx.MultiGraph(), -1 if params["weights"] == "resistances" else 1
    network.add_nodes_from([source, target])
    for u, v, weight, copies in np.stack([final.u, final.v, final.weight, final.delta], axis=1).tolist():
        if weight:
            network.add_edge(u, v, exact=copies * flint.fmpq(weight) ** power, weight=copies * weight**power)
    component = networkx.node_connected_component(network, source)
    if source == target or target not in component:
        return 0.0 if source == target else "infinite"
    order = [source, *sorted(component - {source, target}), target]
    if len(order) > _EXACT and (ohms := _in_floats(networkx.laplacian_matrix(network, order).astype(float))):
        return ohms
    current = np.eye(len(order) - 1, 1, dtype=int)
    laplacian = np.zeros((len(order),) * 2, object)
    for u, v, conductance in network.edges(order, data="exact"):
        ends = [order.index(u), order.index(v)]
        laplacian[np.ix_(ends, ends)] += np.array([[conductance, -conductance], [-conductance, conductance]])
    voltage = flint.fmpq_mat(laplacian[:-1, :-1].tolist()).solve(flint.fmpq_mat(current.tolist()))[0, 0]
    return int(voltage.p) / int(voltage.q)


def _in_floats(laplacian: Any) -> float | None:
    """From the first vertex to the last; None if floats do not settle on it.

    On the diagonal a strong edge swamps a weak one, so the voltages are corrected by the edges' own currents.
    """
    from scipy.sparse import triu
    from scipy.sparse.linalg import splu

    try:
        solve = splu(laplacian.tocsc()[:-1, :-1], "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve
    except RuntimeError:
        return None
    n, edges = laplacian.shape[0], triu(-laplacian, 1, "coo")
    voltages = np.zeros(n)
    for _ in range(_CORRECTIONS):
        flow = edges.data * (voltages[edges.row] - voltages[edges.col])
        lacking = np.eye(1, n)[0] - np.bincount(edges.row, flow, n) + np.bincount(edges.col, flow, n)
        voltages[:-1] += (step := solve(lacking[:-1]))
        if np.abs(step).max() <= _SETTLED * voltages[0]:
            return float(voltages[0])
    return None


def _correct(answer: Any, truth: Any, graph: Graph, params: sip.Params) -> bool:
    if isinstance(answer, str) or isinstance(truth, str):
        return bool(answer == truth)
    (low, high), epsilon = answer, float(min(params["epsilon"], 1))
    rounding = _SETTLED * truth if graph.n > _EXACT else math.ulp(truth)
    doubt = max(rounding, min(_WRITTEN * truth, epsilon / 100))
    narrow = high - low <= params["epsilon"] + 4 * math.ulp(high)
    return bool(narrow and low - doubt <= truth <= high + doubt)


_BRIDGE = {"edges": [[0, 1, 1], [0, 2, 2], [1, 2, 3], [1, 3, 2], [2, 3, 1]]}
RESISTANCE = sip.Problem(
    name="resistance",
    question="In which interval, no wider than `epsilon`, is the effective resistance from `source` to `target`? "
    'If no current can flow, "infinite".',
    reads=_READS,
    params=(
        SOURCE,
        TARGET,
        sip.Param("epsilon", "the greatest width of the interval", positive, "1e-6"),
        sip.Param(
            "weights",
            "what the weights are: conductances or resistances",
            choice("conductances", "resistances"),
            "conductances",
            _meaning,
        ),
    ),
    truth=_truth,
    correct=_correct,
    examples=[
        _BRIDGE,
        sip.Example(_BRIDGE, {"weights": "resistances", "epsilon": 0.01}),
        _READS,
        {"edges": [[0, 1, 2], [1, 2, 0]]},  # a conductance of 0 joins nothing
        sip.Example(_BRIDGE, {"source": 1, "target": 1}),
    ],
)
