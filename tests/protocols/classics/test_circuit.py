import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from support import answer, result, trial

GKR = "circuit/gkr"


@st.composite
def circuits(draw):
    inputs = draw(st.lists(st.integers(-5, 5), min_size=1, max_size=6))
    layers, values = [], inputs
    for _ in range(draw(st.integers(1, 3))):
        place = st.integers(0, len(values) - 1)
        gate = st.tuples(st.sampled_from(["add", "sub", "mul"]), place, place) | st.tuples(
            st.just("copy"), place
        )
        layers.append(draw(st.lists(gate, min_size=1, max_size=5)))
        work = {"add": sum, "copy": sum, "mul": math.prod, "sub": lambda pair: pair[0] - pair[1]}
        values = [work[name]([values[wire] for wire in wires]) for name, *wires in layers[-1]]
    return inputs, layers, values


@given(circuits())
def test_listed_circuits(case):
    inputs, layers, outputs = case
    assert answer(GKR, {"frequencies": inputs, "churn": 1}, circuit=layers) == outputs


@given(st.lists(st.integers(-9, 9).filter(bool), min_size=1, max_size=17))
def test_named_circuits(inputs):
    assert answer(GKR, {"frequencies": inputs}) == [sum(x * x for x in inputs)]
    assert answer(GKR, {"frequencies": inputs}, circuit="product") == [math.prod(inputs)]


def test_outputs_too_large_for_any_field_can_be_had_as_residues():
    hundred = {"frequencies": list(range(1, 101))}
    with pytest.raises(InputError, match="set `modulus`"):
        answer(GKR, hundred, circuit="product")
    with pytest.raises(InputError, match="modulo 101 need the field of that prime"):
        answer(GKR, hundred, circuit="product", modulus=101)
    wilson = trial(GKR, hundred, params={"circuit": "product", "modulus": 101}, field=101)
    assert (wilson.outcome, wilson.answer) == ("correct", [100])


def test_only_the_outputs_need_fit_the_field():
    layers = [[["copy", 0], ["copy", 0]], *[[["copy", 0], ["mul", 1, 1]]] * 40, [["copy", 0]]]
    assert answer(GKR, {"frequencies": [3]}, circuit=layers) == [3]


def test_the_verifier_of_a_named_circuit_holds_no_gates():
    ended = trial(GKR, {"generate": "uniform", "universe": 4096, "length": 5000}, metered=True)
    assert ended.outcome == "correct"
    assert ended.verifier_bits // 64 < 160


@pytest.mark.parametrize(
    ("circuit", "complaint"),
    [
        ("products", "product"),
        ([], "at least one layer"),
        ([[]], "at least one gate"),
        ([[[]]], "choice"),
        ([["add", 0, 1]], "expected a list"),
        ([[["div", 0, 1]]], "div"),
        ([[["add", 0]]], "this add has 1"),
        ([[["add", 0, -1]]], "at least 0"),
        ([[["add", 0, 2]]], "the input has only places 0 to 1"),
        ([[["add", 0, 1]], [["copy", 1]]], "layer 2 reads place 1"),
    ],
)
def test_a_bad_circuit_is_refused(circuit, complaint):
    with pytest.raises(InputError, match=complaint):
        answer(GKR, {"frequencies": [1, 2]}, circuit=circuit)


def test_gkr_is_complete_on_every_challenge():
    circuit = [[["add", 0, 1], ["copy", 0]], [["mul", 0, 1]]]
    measured = result(GKR, {"frequencies": [1, 1]}, params={"circuit": circuit}, field=3, trials="exact")
    assert (measured.answer, measured.correct, measured.trials) == ([2], 3**6, 3**6)
