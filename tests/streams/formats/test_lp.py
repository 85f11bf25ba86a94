"""The LP format, against MPS and against what HiGHS writes."""

from fractions import Fraction

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from sipsim.streams import Programs
from sipsim.streams.formats import lp
from sipsim.streams.formats.text import Text
from support import data_file

QP = Programs(quadratic=True)
SMALL = "Maximize\n obj: 0.1 x + 2 y\nSubject To\n c1: x + y <= 4\n c2: x - y >= -1\nBounds\n y <= 3\nEnd\n"
INLINE = {
    "maximise": [0.1, 2],
    "subject_to": [[1, 1, "<=", 4], [1, -1, ">=", -1]],
    "bounds": [[0, None], [0, 3]],
}


def statement(text, relax=False):
    return lp.read(Text("a.lp", text.encode()), relax, [])


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL.upper().encode("utf-16"),
        "\\* a title\non two lines *\\\n" + SMALL.replace("4\n", "4 \\ a remark\n"),
        "max .1x+2y\nst\nx+y=<4\nx-y>-1\nbounds\n0<=y<=3\nend",
        SMALL.replace(" x", " x[0,1]").replace(" y", " bin").replace("c1", "st"),
        SMALL.replace("x + y <= 4", "x\n + 0.5 y + 2\n + 5e-1 * y\n <= 6"),
        SMALL.replace("x - y >= -1", "-1 <= x - y").replace("y <= 3", "3 >= y\n x <= +inf"),
        SMALL.replace("End", "bin\ngen\nsemi\nEnd"),
    ],
)
def test_spellings_of_one_program(files, text):
    assert files.load(text, QP).final.digest == QP.load(INLINE).final.digest


def test_bounds_ranges_and_relaxed_integers():
    text = "min\n a + b + c - 7\nst\n -2 <= a + b <= 4\nbounds\n a free\n -Infinity <= b <= 2\n d = 5\nbinary\n c\nend"
    program = statement(text, relax=True)
    limits = [(each.lower, each.upper) for each in program.constraints + program.bounds]
    assert (limits, program.constant) == ([(-2, 4), (None, None), (None, 2), (0, 1), (5, 5)], -7)


def test_a_quadratic_objective():
    program = statement("min\n x + [ x^2 + 3 x * y + 4 y ^ 2 ]/2\nend")
    assert program.quadratic == {(0, 0): 1, (1, 0): Fraction(3, 2), (1, 1): 4}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALL.replace("End\n", ""), "a.lp:7: expected a section, such as Subject To or End, got nothing"),
        (SMALL.replace("0.1", "0,1"), "a.lp:2: expected a section"),
        (SMALL.replace("<= 4", "<= 4 y"), "a.lp:4: expected the end of the line, got 'y'"),
        (SMALL.replace("x + y <=", "x y <="), "a.lp:4: expected <=, >= or ="),
        (SMALL.replace("x + y <=", "[ x^2 ] <="), "a.lp:4: quadratic constraints"),
        (SMALL.replace("End", "General\n x\nEnd"), "a.lp:9: the program has integer variables"),
        (SMALL.replace("End", "SOS\n s1: S1:: x:1\nEnd"), "the section 'SOS' is not supported"),
        (SMALL + SMALL, "a.lp:9: there is more after End"),
        ("/* a model */\nmax: 3x + 2y;\nc1: x + y <= 4;\n", "lp_solve"),
    ],
)
def test_faults_are_named(files, text, message):
    assert message in files.refusal(text, QP, "a.lp")


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.integers(0, len(SMALL)), st.integers(0, 12), st.text(" \n*^[]/:<=-+.1ex", max_size=4))
def test_a_damaged_file_is_read_or_refused_with_its_line(start, length, inserted):
    refusal = None
    try:
        statement(SMALL[:start] + inserted + SMALL[start + length :])
    except InputError as error:
        refusal = error
    assert refusal is None or refusal.line >= 1


@pytest.mark.parametrize("name", ["afiro.mps", "galenet.mps", "HS21.QPS", "HS35.QPS", "QPTEST.QPS"])
def test_a_public_program_that_highs_rewrites_keeps_its_numbers(files, name):
    highs, path = highspy.Highs(), files.write("", "a.lp")
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(files.write(Text.read(data_file(name)).data, "a.mps")))
    highs.writeModel(str(path))
    ours, theirs = QP.load(path), QP.load(data_file(name))
    assert (ours.sizes, sorted(ours.delta)) == (theirs.sizes, sorted(theirs.delta))
