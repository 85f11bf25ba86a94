import pytest

from sipsim import InputError
from sipsim.streams import Formulas, Loading, QuantifiedFormulas

FILE = "c a comment\np cnf 4 2\na 3 1 0\ne 2 0\n1 2 0\n-1 -2\n 4 0\n"


def load(tmp_path, text, loading=None, kind=None):
    (tmp_path / "f.qdimacs").write_text(text)
    return (kind or QuantifiedFormulas()).load(tmp_path / "f.qdimacs", loading)


def test_a_free_variable_exists_outermost(tmp_path):
    formula = load(tmp_path, FILE, loading := Loading())
    assert (formula.order, formula.universal) == ((3, 2, 0, 1), (False, True, True, False))
    assert formula.to_lists() == [[1, 2], [-1, -2, 4]]
    assert "without a quantifier (1)" in loading.notes[0]


def test_a_file_and_its_inline_twin_are_one_input(tmp_path):
    inline = {"quantifiers": [{"forall": [3, 1]}, {"exists": 2}], "clauses": [[1, 2], [-1, -2, 4]]}
    assert load(tmp_path, FILE).digest == QuantifiedFormulas().load(inline).digest


def test_reordering_keeps_the_quantifiers():
    formula = QuantifiedFormulas().load(
        {"quantifiers": "alternating", "clauses": [[3], [1]], "order": "sorted"}
    )
    assert (formula.to_lists(), formula.universal) == ([[1], [3]], (False, True, False))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p cnf 2 1\na 1 0\ne 2 1 0\n1 0\n", 3, "'1' is quantified twice"),
        ("p cnf 2 1\na 1 0\n1 0\ne 2 0\n", 4, "comes after a clause"),
        ("p cnf 2 1\na 3 0\n1 0\n", 2, "at most 2"),
        ("p cnf 2 1\na -1 0\n1 0\n", 2, "at least 0"),
        ("p cnf 2 1\na 1 0 2 0\n1 0\n", 2, "goes on"),
        ("p cnf 2 2\na 1 0\n1 0\n", 1, "2 clauses are declared"),
    ],
)
def test_a_fault_in_a_file_is_named_with_its_line(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load(tmp_path, text)
    assert refusal.value.line == line


@pytest.mark.parametrize(
    ("quantifiers", "cause"),
    [
        ([{"forall": 1}, {"exists": [1]}], "quantified twice"),
        ([{"all": 1}], "forall"),
        ([["forall", 1]], "expected {forall"),
        ([{"exists": 0}], "at least 1"),
    ],
)
def test_a_fault_in_the_quantifiers_is_named(quantifiers, cause):
    with pytest.raises(InputError, match=cause):
        QuantifiedFormulas().load({"quantifiers": quantifiers, "clauses": [[1]]})


def test_a_problem_without_quantifiers_does_not_skip_them(tmp_path):
    with pytest.raises(InputError, match="is a quantifier"):
        load(tmp_path, FILE, kind=Formulas())
