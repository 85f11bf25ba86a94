import numpy as np
import pytest

import sipsim
from adversaries.forgers.common.rehearsed import sending
from protocols.connectivity.bipartite_sumcheck import send_colours
from small_graphs import DOUBLED, GRID_FORGERS, SIMPLE
from support import assert_stopped_only_by, trial

PENTAGON = {"edges": [[v, (v + 1) % 5] for v in range(5)]}


@pytest.mark.parametrize(
    ("prover", "check"),
    [*GRID_FORGERS, ("broken-forest", "counts-agree"), ("forest-with-cycle", "forest-acyclic")],
)
def test_each_false_count_of_components_is_stopped_by_one_check(prover, check):
    for graph in (SIMPLE, DOUBLED):
        assert_stopped_only_by(check, "components/frugal", graph | {"vertices": 12}, prover, params={"t": 3})


def test_the_clashes_of_a_colouring_cannot_add_up_to_the_prime():
    given = {"edges": [*PENTAGON["edges"], [0, 2], [0, 3]]}
    one_colour = sipsim.adversary("one-colour")(
        lambda briefing: sending(
            send_colours, briefing.field, briefing.plan, briefing.data, np.zeros(5, np.int64)
        )
    )
    with pytest.raises(sipsim.InputError, match="smallest prime that works is 11"):
        trial("bipartite/sumcheck", given, one_colour, field=7)
    assert trial("bipartite/sumcheck", given, one_colour, field=11).check == "colours-round-consistent"
