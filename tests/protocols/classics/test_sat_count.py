import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, trial

SAT = "sat-count/sumcheck"
FORMULA = {"clauses": [[1, 2], [-1, 3], [-2, -3]]}


@given(st.lists(st.lists(st.integers(-5, 5).filter(bool), max_size=4), max_size=8))
def test_models(clauses):
    assignments = itertools.product(*[(x, -x) for x in range(1, 6)])
    expected = sum(all(set(clause) & set(true) for clause in clauses) for true in assignments)
    assert answer(SAT, {"clauses": clauses, "variables": 5}) == expected


@pytest.mark.parametrize(("clauses", "models"), [([], 1), ([[]], 0)])
def test_a_formula_without_variables_needs_no_prover(clauses, models):
    ended = trial(SAT, {"clauses": clauses})
    assert (ended.outcome, ended.answer, ended.cost.messages) == ("correct", models, 0)


def test_a_dimacs_file_counts_its_unused_variables(tmp_path):
    (tmp_path / "small.cnf").write_text("c either\np cnf 3 1\n1 -2 0\n")
    assert answer(SAT, {"file": tmp_path / "small.cnf"}) == 6


@pytest.mark.parametrize("rounds", [1, 2, 3, 9])
def test_models_in_fewer_rounds(rounds):
    ended = trial(SAT, FORMULA, params={"rounds": rounds})
    assert (ended.outcome, ended.answer, ended.cost.rounds) == ("correct", 2, min(rounds, 3))
    assert trial(SAT, FORMULA, "plant-roots", params={"rounds": rounds}).check == "final-evaluation"


def test_too_few_rounds_are_refused():
    with pytest.raises(InputError, match="allow more rounds"):
        answer(SAT, {"clauses": [[30]]}, rounds=1)


def test_too_many_variables_are_refused():
    with pytest.raises(InputError, match="33 variables"):
        answer(SAT, {"clauses": [[33]]})
