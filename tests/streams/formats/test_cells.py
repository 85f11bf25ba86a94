"""The compiled splitter and number reader, against Python's own."""

import csv
import io
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from sipsim.streams.formats import scanning
from sipsim.streams.formats.cells import Rows
from sipsim.streams.formats.text import Text
from sipsim.streams.scale import Scale

WORD = st.text('ab1é,;" \n\t#', min_size=1, max_size=5).filter(lambda word: word == word.strip())
DIGITS = st.text("0159", max_size=21)
EXPONENT = st.just("") | st.integers(-25, 25).map("e{}".format) | st.integers(-9, 9).map("E{:+03}".format)
DECIMAL = st.builds(
    "{}{}{}{}".format,
    st.sampled_from(["", "+", "-"]),
    DIGITS.filter(bool),
    st.just("") | DIGITS.map(".{}".format),
    EXPONENT,
) | DIGITS.map(".{}5".format)


def cells(*words):
    return Rows.split(Text("t", "".join(f"{word}\n" for word in words).encode())).cells


@given(st.lists(st.lists(WORD, min_size=1, max_size=4), max_size=5), st.sampled_from(",;\t"), st.booleans())
def test_rows_are_those_that_the_csv_module_wrote(table, separator, quote_all):
    file = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(file, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(table)
    rows = Rows.split(Text("t", file.getvalue().encode()), separator=separator)
    assert [rows.words(i) for i in range(len(rows))] == table


@given(st.text("ab1 \t\n", max_size=40))
def test_blanks_split_as_python_splits(text):
    rows = Rows.split(Text("t", f"{text}\n".encode()), blanks=True)
    assert [rows.words(i) for i in range(len(rows))] == [line.split() for line in text.split("\n")]


@settings(max_examples=400)
@given(DECIMAL, st.sampled_from([1, 1000, 10**9, Fraction(1, 100), 8]), st.booleans())
def test_scaling_is_exact(word, factor, rounds):
    exact, scale = Fraction(word) * factor, Scale("weight", Fraction(factor), rounds)
    if abs(exact) > 2**62 or (exact.denominator > 1 and not rounds):
        with pytest.raises(InputError, match=r"t:1: the weight .*(limit|`scale`)"):
            cells(word).scaled(scale)
    else:
        nearest = math.floor(abs(exact) + Fraction(1, 2))
        assert cells(word).scaled(scale).tolist() == [nearest if exact > 0 else -nearest]
        assert bool(scale.notes) == (exact.denominator > 1)


@pytest.mark.parametrize(
    "word", ["-", ".", "+.", "e5", "1e", "1e+", "1.2.3", "1x", "--1", "nan", "inf", "0x10"]
)
def test_what_is_not_a_number_is_refused(word):
    with pytest.raises(InputError, match="t:2: expected a number"):
        cells("1", word).scaled(Scale("weight"))


@given(st.lists(st.text("abc", min_size=1, max_size=4), max_size=200))
def test_names_are_numbered_as_they_appear(words):
    distinct, numbers = cells(*words).distinct()
    assert distinct == list(dict.fromkeys(words))
    assert [distinct[number] for number in numbers] == words


def test_names_with_one_hash_stay_apart(monkeypatch):
    hashes, calls = scanning._hashes, []

    def colliding_at_first(*arguments):
        calls.append(arguments)
        return hashes(*arguments) if len(calls) > 1 else np.zeros(3, np.int64)

    monkeypatch.setattr(scanning, "_hashes", colliding_at_first)
    assert cells("ab", "cd", "ab").distinct()[1].tolist() == [0, 1, 0]
