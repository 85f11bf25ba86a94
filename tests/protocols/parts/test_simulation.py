"""The memory checker and the simulation theorem, as a user meets them."""

import re
from pathlib import Path

import numpy as np
import pytest

import sipsim
from protocols.parts.simulation import Needs, simulation
from sipsim.streams import Graphs
from support import assert_stopped_only_by, job, trial

NO_EDGES = {"edges": [], "vertices": 1}


def toy(algorithm, truth, reads=None, **needs):
    problem = sipsim.Problem(
        name="toy", question="?", reads=reads or Graphs(direction="arcs"), truth=lambda graph, _: truth(graph)
    )
    limits = Needs(**{"cells": 2, "largest": 2, "accesses": 3} | needs)
    return simulation("toy/memory", problem, algorithm, lambda _: limits, cost="(1, 1)")


async def write_twice(memory, _params):
    await memory.write(0, 1)
    await memory.write(0, 2)
    return await memory.read(0)


WRITE_TWICE = toy(write_twice, lambda _: 2)


def saying(found, sweep):
    """A prover for `write_twice`, whose accesses happen at the times 2, 3 and 4."""
    plan = job(WRITE_TWICE, NO_EDGES).match.plan

    async def strategy(verifier, _env):
        await verifier.send(plan.arcs.records(), [])
        await verifier.send(plan.machine().found(), found)
        await verifier.send(plan.machine().sweep(), sweep)

    return strategy


def test_the_true_transcript_is_accepted():
    ended = trial(WRITE_TWICE, NO_EDGES, saying([(0, 0), (1, 2), (2, 3)], [(0, 2, 4)]))
    assert (ended.outcome, ended.answer) == ("correct", 2)


@pytest.mark.parametrize("block", [1, 2, 100])
@pytest.mark.parametrize(
    ("check", "found", "sweep"),
    [
        pytest.param(
            "reads-are-older", [(0, 0), (1, 4), (1, 2)], [(0, 2, 3)], id="stale, with relabelled times"
        ),
        pytest.param("reads-are-older", [(0, 0), (1, 2), (1, 4)], [(0, 2, 3)], id="a read finds itself"),
        pytest.param("memory-consistent", [(0, 0), (1, 2), (1, 2)], [(0, 1, 4)], id="stale"),
        pytest.param("sweep-increases", [(0, 0), (1, 2), (0, 0)], [(0, 2, 3), (0, 0, 4)], id="swept twice"),
        pytest.param("run-fits", [(0, 0), (1, 2)], [(0, 2, 3)], id="cut short"),
    ],
)
def test_write_1_write_2_and_read_something_else(check, found, sweep, block):
    assert_stopped_only_by(check, WRITE_TWICE, NO_EDGES, saying(found, sweep), block=block)


def test_accesses_that_the_algorithm_does_not_make_are_rejected():
    padded = toy(write_twice, lambda _: 2, accesses=4)
    plan = job(padded, NO_EDGES).match.plan

    async def strategy(verifier, _env):
        await verifier.send(plan.arcs.records(), [])
        await verifier.send(plan.machine().found(), [(0, 0), (1, 2), (2, 3), (0, 0)])

    assert trial(padded, NO_EDGES, strategy).check == "run-fits"


async def weigh_first_vertex(memory, _params):
    total = 0
    for arc in await memory.arcs(0):
        total += await memory.weight(arc) * await memory.copies(arc)
    return total


WEIGHT = toy(weigh_first_vertex, lambda _: 9, Graphs(direction="directed", weighted=True), accesses=20)
FAN = {"edges": [[0, 1, 2], [0, 1, 2], [0, 2, 5], [1, 2, 1]], "multigraph": True}


def listing(rows):
    """The honest prover, but for the order of the arcs."""
    match = job(WEIGHT, FAN).match

    class Reordered:
        final = match.data.final.take(np.array(rows))

    return match.honest_on(Reordered)


def test_the_arcs_of_a_vertex_may_come_in_any_order_but_must_come_together():
    assert trial(WEIGHT, FAN, listing([2, 1, 0]), block=1).outcome == "correct"
    assert_stopped_only_by("memory-consistent", WEIGHT, FAN, listing([0, 2, 1]))


@pytest.mark.parametrize(
    ("needs", "message"),
    [({"cells": 0}, "address 0"), ({"largest": 1}, "value 2"), ({"accesses": 2}, "more than the 2 accesses")],
)
def test_needs_that_are_too_small_crash_by_name(needs, message):
    with pytest.raises(sipsim.Crash, match=message):
        trial(toy(write_twice, lambda _: 2, **needs), NO_EDGES)


def test_an_undirected_problem_is_refused():
    with pytest.raises(ValueError, match='direction "arcs"'):
        toy(write_twice, lambda _: 2, Graphs())


def test_an_algorithm_that_keeps_its_own_table_is_charged_for_it():
    async def hoard(memory, _params):
        table = []
        for _ in range(200):
            table.append(await memory.read(0))
        return sum(table)

    ended = trial(toy(hoard, lambda _: 0, accesses=200), NO_EDGES, metered=True, block=10)
    assert ended.verifier_bits > 200 * 64


@pytest.fixture
def example(tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "simulation.md").read_text()
    path = tmp_path / "reachable.py"
    path.write_text(re.search(r"```python\n(# reachable\.py\n.*?)```", page, re.S)[1])
    return path


def test_the_example_in_the_docs_passes_its_audit_and_needs_every_check(example):
    (audit,) = sipsim.audit("reachable/memory", quick=True, plugins=[example], jobs=1).protocols
    assert audit.passed, audit.findings
    assert all(audit.checks.values()), audit.checks


def test_stored_results_do_not_outlive_a_change_to_the_algorithm(example, tmp_path):
    scenario = {"protocol": "reachable/memory", "input": {"dataset": "karate"}, "seed": 1, "trials": 2}
    assert sipsim.run(scenario, plugins=[example], out=tmp_path / "out", jobs=1).as_promised
    example.write_text(example.read_text().replace("return count", "return count + 1"))
    (again,) = sipsim.run(scenario, plugins=[example], out=tmp_path / "out", jobs=1).results
    assert again.fooled == 2


@pytest.mark.parametrize("name", ["sssp/memory", "apsp/memory"])
def test_many_copies_of_a_heavy_edge_take_no_memory(name):
    thick = {"edge_updates": [[0, 1, 10**7, 10**7]], "multigraph": True}
    assert job(name, thick).match.theorem.prover_words < 10**4
    assert trial(name, thick).outcome == "correct"
