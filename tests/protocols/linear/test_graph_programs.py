import itertools

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sipsim
from protocols.linear import min_cost_flow_lp
from protocols.linear.graph_programs import graph_program
from support import answer, trial

FLOW = "min-cost-flow/lp"
VERTEX = st.integers(0, 2)
ARC = st.tuples(VERTEX, VERTEX, st.integers(-1, 1), st.integers(1, 2), st.integers(-3, 3))


@settings(max_examples=25)
@given(st.lists(ARC, max_size=5), st.integers(-2, 2), st.sampled_from([0, 0, 0, 1]))
def test_the_cheapest_of_all_flows(arcs, supply, surplus):
    supplies = {0: supply, 1: surplus, 2: -supply}

    def meets_the_supplies(flow):
        net = [
            sum(x * ((u == w) - (v == w)) for (u, v, *_), x in zip(arcs, flow, strict=True)) for w in range(3)
        ]
        return net == list(supplies.values())

    flows = filter(meets_the_supplies, itertools.product(*(range(arc[2], arc[3] + 1) for arc in arcs)))
    costs = [sum(x * arc[4] for arc, x in zip(arcs, flow, strict=True)) for flow in flows]
    assert answer(FLOW, {"arcs": arcs, "supplies": supplies, "churn": 0.5}) == min(
        costs, default="infeasible"
    )


def test_a_cost_wider_than_the_field_is_exact():
    big = 2**55 + 1
    assert answer(FLOW, {"arcs": [[0, 1, big, big]], "supplies": {0: big, 1: -big}}) == big**2


def test_space_stays_constant_and_help_linear():
    small, large = (
        trial(FLOW, {"generate": "network", "n": n, "length": 4 * n}, metered=True) for n in (16, 128)
    )
    assert (large.outcome, large.verifier_bits) == ("correct", small.verifier_bits)
    assert large.cost.bits_to_verifier < 8 * 1.6 * small.cost.bits_to_verifier


@pytest.mark.parametrize("short", [{"largest": 1}, {"terms": 1}, {"variables": 1}, {"inequalities": 4}])
def test_a_term_beyond_the_declared_dimensions_is_the_authors_bug(short):
    def dimensions(sizes):
        return attrs.evolve(min_cost_flow_lp.dimensions(sizes), **short)

    protocol = graph_program("mine/lp", min_cost_flow_lp.MIN_COST_FLOW, dimensions, min_cost_flow_lp.of_arcs)
    with pytest.raises(sipsim.Crash, match="Dimensions allow"):
        trial(protocol, {"arcs": [[0, 1, 2, 3], [1, 0, 2, 3]]})
