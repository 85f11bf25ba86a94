import gzip
from fractions import Fraction

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipsim import InputError
from sipsim.streams import Programs
from sipsim.streams.formats import mps
from sipsim.streams.formats.text import Text
from support import data_file, published

LP, QP = Programs(), Programs(quadratic=True)
SMALL = """\
NAME          SMALL
ROWS
 N  COST
 L  LIM
 G  LOW
COLUMNS
    X         COST               0.1   LIM                1.5
    X         LOW                  1
    Y         COST                -2   LIM                  1
RHS
    RHS       LIM                  4   LOW                  1
BOUNDS
 UP BND       Y                    3
ENDATA
"""
INLINE = {
    "minimise": [0.1, -2],
    "subject_to": [[1.5, 1, "<=", 4], [1, 0, ">=", 1]],
    "bounds": [[0, None], [0, 3]],
}


def statement(contents, layout="mps", relax=False, notes=None):
    return mps.read(Text("a.mps", contents.encode()), layout, relax, [] if notes is None else notes)


def before_end(lines):
    return SMALL.replace("ENDATA", f"{lines}\nENDATA")


def test_decimals_are_exact_and_each_row_is_cleared_of_denominators(files):
    program = files.load(SMALL, LP)
    cells = {(r, c): d for r, c, d in zip(program.row, program.col, program.delta, strict=True)}
    assert (program.scale, cells[1, 0], cells[2, 0]) == (10, 1, -20)
    assert (cells[3, 0], cells[3, 1], cells[3, 2]) == (-8, 3, 2)
    assert (program.variables, program.constraints, program.inequalities) == (2, 2, 5)
    assert program.final.digest == LP.load(INLINE).final.digest


@pytest.mark.parametrize(
    "contents",
    [
        gzip.compress(SMALL.encode(), mtime=0),
        SMALL.encode("utf-16"),
        "\ufeff" + SMALL.replace("\n", "\r\n"),
        SMALL.replace("\n", "\r"),
        SMALL.lower(),
        "* a comment\n\n" + SMALL.replace("COLUMNS\n", "COLUMNS\n*X COST 5\n"),
        "\n".join("\t".join(line.split()) for line in SMALL.splitlines()),
        "\n".join("  " + line for line in SMALL.splitlines()),
        SMALL.replace("    RHS    ", " " * 11).replace("BND", "   "),
        SMALL.replace("0.1", "1D-1").replace("NAME          SMALL\n", ""),
        SMALL.replace("LIM", "L M").replace("X    ", "X ONE"),
        SMALL.replace("    X         LOW", "              LOW"),
        SMALL.replace("LOW                  1\n    Y", "LOW                  1   $ a remark\n    Y"),
        SMALL.replace("Y  ", "RHS"),
        SMALL.replace("COST", "*OBJ*").replace("    RHS ", "    *RHS*").replace("Y  ", "*Y "),
        SMALL.replace("COLUMNS\n", "COLUMNS\n  * COST is in euros\n  *see above\n"),
        SMALL + "IMPORTANCES\nX  2\n",
    ],
)
def test_a_file_as_people_save_it_is_the_same_program(files, contents):
    assert files.load(contents, LP).digest == files.load(SMALL, LP).digest


@pytest.mark.parametrize(
    ("lines", "bounds"),
    [
        ("LO B X -1", (-1, None)),
        ("UP B X 2.5", (0, Fraction(5, 2))),
        ("UP B X -2", (None, -2)),
        ("LO B X 0\n UP B X -2", (0, -2)),
        ("FX B X 7", (7, 7)),
        ("FR B X", (None, None)),
        ("UP B X 4\n MI B X", (None, 4)),
        ("MI X 0", (None, None)),
        ("UP B X 4\n PL B X", (0, None)),
        ("UP B X 1e30\n LO B X -Infinity", (None, None)),
        ("BV B X", (0, 1)),
        ("LI B X 2\n UI B X 5", (2, 5)),
    ],
)
def test_every_type_of_bound(lines, bounds):
    bound = statement(SMALL.replace("UP BND       Y                    3", lines), relax=True).bounds[0]
    assert (bound.lower, bound.upper) == bounds


@pytest.mark.parametrize(
    ("kind", "stretch", "limits"),
    [
        ("L", 3, (1, 4)),
        ("L", -3, (1, 4)),
        ("G", -3, (4, 7)),
        ("E", 3, (4, 7)),
        ("E", -3, (1, 4)),
        ("E", 0, (4, 4)),
    ],
)
def test_ranges(kind, stretch, limits):
    row = statement(before_end(f"RANGES\n R LIM {stretch}").replace(" L  LIM", f" {kind}  LIM")).constraints[
        0
    ]
    assert (row.lower, row.upper) == limits


@pytest.mark.parametrize(
    "header", ["OBJSENSE\n    MAX\n", "OBJSENSE MAXIMIZE\n", "OBJSENSE\nmax\n", "*SENSE:Maximize\n"]
)
def test_the_sense(header):
    assert statement(SMALL.replace("ROWS\n", header + "ROWS\n")).maximise


def test_both_forms_of_a_quadratic_term_agree():
    triangle = statement(before_end("QUADOBJ\n X X 2\n X Y 1\n Y Y 4")).quadratic
    assert triangle == {(0, 0): 2, (1, 0): 1, (1, 1): 4}
    assert statement(before_end("QMATRIX\n X X 2\n X Y 1\n Y X 1\n Y Y 4")).quadratic == triangle


def test_what_is_left_out_is_noted():
    notes = []
    contents = SMALL.replace(" L  LIM", " N  SPARE\n L  LIM").replace("BOUNDS", " OTHER LIM 9\nBOUNDS")
    assert statement(contents, notes=notes).constraints[0].upper == 4
    assert [("only the first" in notes[0]), ("dropped" in notes[1])] == [True, True]
    assert statement(contents.replace("ROWS", "OBJNAME SPARE\nROWS")).objective == {}


def test_integer_variables_are_refused_unless_relaxed(files):
    marked = SMALL.replace("    Y   ", " M 'MARKER' 'INTORG'\n    Y   ", 1)
    assert files.refusal(marked, LP).startswith(
        "data.txt:9: the program has integer variables; `relax: true`"
    )
    assert files.load(marked, LP, relax=True).variables == 2
    assert files.noted("relaxed")


def test_an_integer_column_that_no_bound_names_is_binary():
    marked = SMALL.replace("COLUMNS\n", "COLUMNS\n M 'MARKER' 'INTORG'\n")
    marked = marked.replace("RHS\n", " M 'MARKER' 'INTEND'\n Z COST 1\nRHS\n")
    assert [bound.upper for bound in statement(marked, relax=True).bounds] == [1, 3, None]


@pytest.mark.parametrize(
    ("contents", "line", "cause"),
    [
        (SMALL.replace("0.1", "0,1"), 7, "write decimals with a point"),
        (SMALL.replace("0.1", "nan"), 7, "expected a number"),
        (SMALL.replace("0.1", "1e999999999"), 7, "expected a number"),
        (SMALL.replace("X         LOW", "X         LOT"), 8, "'LOT' is not in ROWS"),
        (SMALL.replace("X         LOW", "X         LIM"), 8, "given twice"),
        (SMALL.replace(" G  LOW", " G  LIM"), 5, "given twice"),
        (SMALL.replace(" G  LOW", " Q  LOW"), 5, "N, L, G or E"),
        (SMALL.replace("BND       Y", "BND       Z"), 13, "'Z' is not in COLUMNS"),
        (SMALL.replace(" UP ", " SC "), 13, "semi-continuous"),
        (SMALL.replace("BOUNDS", "BONDS"), 12, "unknown section"),
        (SMALL.replace("ENDATA\n", ""), 13, "without ENDATA"),
        (SMALL + SMALL, 15, "after ENDATA"),
        (SMALL + "NAME\nQMATRIX\n X X 2\nENDATA\n", 15, "after ENDATA"),
        ("Maximize\n obj: x + y\n", 1, "such as NAME or ROWS"),
        (before_end("SOS"), 14, "special ordered sets"),
        (before_end("QCMATRIX LIM"), 14, "quadratic constraints"),
        (before_end("QMATRIX\n X Y 1"), 15, "not symmetric"),
        (before_end("QUADOBJ\n X Y 1\n Y X 1"), 16, "one triangle"),
    ],
)
def test_an_error_names_file_line_and_cause(files, contents, line, cause):
    refusal = files.refusal(contents, QP, "a.mps")
    assert refusal.startswith(f"a.mps:{line}: ")
    assert cause in refusal


def test_the_format_can_be_forced(files):
    spaced = SMALL.replace("LIM", "L M")
    assert files.load(spaced, LP, format="fixed-mps").constraints == 2
    assert files.refusal(spaced, LP, format="free-mps").startswith("data.txt:4: ")


def assert_highs_agrees(path):
    ours, highs = mps.read(Text.read(path), "mps", False, []), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp, q, n = highs.getModel().lp_, highs.getModel().hessian_, len(ours.bounds)

    def limits(rows):
        lower = [-np.inf if row.lower is None else float(row.lower) for row in rows]
        return pytest.approx(lower + [np.inf if row.upper is None else float(row.upper) for row in rows])

    def cells(matrix, columns):
        starts, rows, values = matrix.start_, matrix.index_, matrix.value_
        return {
            (rows[k], j): values[k] for j in range(columns) for k in range(*starts[j : j + 2]) if values[k]
        }

    assert [*lp.col_lower_, *lp.col_upper_] == limits(ours.bounds)
    assert [*lp.row_lower_, *lp.row_upper_] == limits(ours.constraints)
    assert list(lp.col_cost_) == [float(ours.objective.get(j, 0)) for j in range(n)]
    assert (lp.offset_, lp.sense_ == highspy.ObjSense.kMaximize) == (float(ours.constant), ours.maximise)
    entries = {(i, j): float(v) for i, row in enumerate(ours.constraints) for j, v in row.terms.items()}
    assert cells(lp.a_matrix_, n) == {cell: value for cell, value in entries.items() if abs(value) > 1e-12}
    assert cells(q, q.dim_) == {cell: float(value) for cell, value in ours.quadratic.items() if value}


@st.composite
def random_files(draw):
    number = st.builds(
        "{}{}".format, st.integers(-99, 99), st.sampled_from(["", ".", ".25", ".1", "e-2", "E+1"])
    )
    rows = [f"R{i}" for i in range(draw(st.integers(1, 3)))]
    columns, fixed = [f"C{j}" for j in range(draw(st.integers(1, 3)))], draw(st.booleans())

    def line(kind="", first="", second="", value=""):
        fields = f" {kind:2} {first:8}  {second:8}  {value:>12}"
        return fields.rstrip() if fixed else " " + " ".join(fields.split())

    def some(names):
        return [name for name in names if draw(st.booleans())]

    lines = ["NAME", *(["OBJSENSE", "    MAX"] if draw(st.booleans()) else []), "ROWS", line("N", "OBJ")]
    lines += [*(line(draw(st.sampled_from("LGE")), row) for row in rows), "COLUMNS"]
    lines += [line("", column, row, draw(number)) for column in columns for row in ["OBJ", *some(rows)]]
    lines += ["RHS", *(line("", "B", row, draw(number)) for row in some(["OBJ", *rows]))]
    lines += ["RANGES", *(line("", "R", row, draw(number)) for row in some(rows)), "BOUNDS"]
    for column in some(columns):
        for kind in draw(st.sampled_from(["LO", "FX", "FR", "MI", "PL", "LO UP", "MI UP"])).split():
            lines.append(line(kind, "BND", column, draw(number) if kind in ("LO", "FX", "UP") else ""))
    pairs = some([(a, b) for i, a in enumerate(columns) for b in columns[i:]])
    return "\n".join([*lines, "QUADOBJ", *(line("", *pair, draw(number)) for pair in pairs), "ENDATA\n"])


@settings(max_examples=100, derandomize=True, deadline=None)
@given(random_files())
def test_highs_reads_random_files_alike(files, contents):
    assert_highs_agrees(files.write(contents, "a.mps"))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.integers(0, len(SMALL)), st.integers(0, 12), st.text(" \n\t*$-.1eXNL'", max_size=4))
def test_a_damaged_file_is_read_or_refused_with_its_line(start, length, inserted):
    refusal = None
    try:
        statement(SMALL[:start] + inserted + SMALL[start + length :])
    except InputError as error:
        refusal = error
    assert refusal is None or (refusal.file == "a.mps" and refusal.line >= 1)


@pytest.mark.parametrize(
    "name", ["afiro.mps", "kb2.mps.gz", "galenet.mps", "gas11.mps", "HS21.QPS", "HS35.QPS", "QPTEST.QPS"]
)
def test_public_files(files, name):
    program, entry = QP.load(data_file(name)), published(name)
    assert (program.variables, program.constraints) == (entry["n"], entry["m"])
    assert_highs_agrees(files.write(Text.read(data_file(name)).data, "a.mps"))
