import pytest

from sipsim import InputError
from sipsim.streams import Loading, Networks

FILE = "c a comment\np min 3 2\nn 1 4\nn 3 -4\na 1 2 0 5 -2\na 2 3 1 6 7\n"


def load(tmp_path, text, loading=None):
    (tmp_path / "flow.min").write_text(text)
    return Networks().load(tmp_path / "flow.min", loading)


def test_a_supply_is_an_arc_from_the_outside(tmp_path):
    network = load(tmp_path, FILE)
    rows = list(zip(*(network.columns[key].tolist() for key in network.KEYS), strict=True))
    assert rows == [(3, 0, 4, 4, 0), (3, 2, -4, -4, 0), (0, 1, 0, 5, -2), (1, 2, 1, 6, 7)]


def test_a_file_and_its_inline_twin_are_one_input(tmp_path):
    inline = {"arcs": [["a", "b", 5, -2], ["b", "c", 1, 6, 7]], "supplies": {"a": 4, "c": -4}}
    assert load(tmp_path, FILE).digest == Networks().load(inline).digest


def test_supplies_that_do_not_balance_are_noted(tmp_path):
    load(tmp_path, FILE.replace("-4", "-3"), loading := Loading())
    assert "add up to 1" in loading.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("p min", "p max", 2, "p min VERTICES ARCS"),
        ("3 2\n", "3 3\n", 2, "3 arcs are declared"),
        ("n 3 -4", "n 1 -4", 4, "a second supply"),
        ("n 3 -4", "n 3", 4, "n VERTEX SUPPLY"),
        ("0 5 -2", "5 -2", 5, "LOW CAPACITY COST"),
        ("a 2 3", "a 2 4", 6, "at most 3"),
        ("1 6 7", "1 0 7", 6, "below the lower bound"),
        ("1 6 7", "1 6 7.5", 6, "the cost: expected a whole number"),
    ],
)
def test_a_fault_in_a_file_is_named_with_its_line(tmp_path, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load(tmp_path, FILE.replace(old, new))
    assert refusal.value.line == line


@pytest.mark.parametrize(
    ("input", "cause"),
    [
        ({"arcs": [[0, 1, 2]]}, "an arc is"),
        ({"arcs": [[0, 1, -1, 2]]}, "below the lower bound"),
        ({"arcs": [], "supplies": [1, 2]}, "a mapping"),
        ({"edges": [[0, 1]]}, "a network with costs"),
    ],
)
def test_a_fault_in_the_keys_is_named(input, cause):
    with pytest.raises(InputError, match=cause):
        Networks().load(input)
