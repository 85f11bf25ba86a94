"""Scenarios as files: their decoding, their numbers and words, and their limits."""

import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from ruamel.yaml import YAML

import sipsim
from sipsim.lab import document
from sipsim.streams import limits

SCENARIO = (
    "title: Café\nprotocol: triangles/semi-streaming\ninput:\n  edges: [[no, on], [on, yes], [yes, no]]\n"
)
DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text("ab1.é:#' \n-", max_size=6),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text("abc", max_size=3), inner, max_size=4)
    ),
)


def written(folder, contents):
    (folder / "s.yaml").write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    return folder / "s.yaml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_scenario_reads_the_same_however_it_was_saved(tmp_path, encoding, end):
    saved = SCENARIO.replace(": ", ":\xa0").replace("\n", end).encode(encoding)
    assert document.read(written(tmp_path, saved)) == document.parse(SCENARIO)


def test_no_on_and_yes_are_three_vertices(tmp_path):
    assert sipsim.run(written(tmp_path, SCENARIO), jobs=1).results[0].answer == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e6", 10**6),
        ("2305843009213693951", 2**61 - 1),
        ("1_000_000", 10**6),
        ("0.25", 0.25),
        ("1e-6", 1e-6),
        *(
            (word, word)
            for word in ("2^61-1", "007", "1.10", "1_2", "1:30", "2024-01-05", "0.1234567890123456789")
        ),
        ("'12'", "12"),
    ],
)
def test_numbers_are_exact_and_names_stay_as_written(text, value):
    read = document.parse(text)[0]
    assert (read, type(read)) == (value, type(value))


@given(DATA)
def test_what_other_programs_write_is_read_back(data):
    assert document.parse(json.dumps(data))[0] == data
    file = io.StringIO()
    YAML(typ="safe", pure=True).dump(data, file)
    assert document.parse(file.getvalue())[0] == data


def test_aliases_and_merges():
    keys, lines = document.parse("---\na: &x {n: [1], p: 2}\nb:\n  <<: [*x]\n  p: 3\n---\n")
    assert keys == {"a": {"n": [1], "p": 2}, "b": {"n": [1], "p": 3}}
    assert lines["b", "p"] == 5


BOMB = (
    "a0: &a0 " + "x" * 60_000 + "\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 10}]\n" for k in range(9))
)
TOWER = "a0: &a0 []\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}]\n" for k in range(40))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (
            SCENARIO + "provers: [honest]\nprovers: [bluff]",
            "6: the key 'provers' is given twice, on lines 5 and 6",
        ),
        (SCENARIO + "trails: 10", "5: trails: unknown key 'trails'; did you mean 'trials'"),
        (SCENARIO + "  scale: none", "5: input.scale: expected a number"),
        (SCENARIO + "\tscale: 1", "5: not valid YAML.*use spaces"),
        (SCENARIO + 'notes: "C:\\data"', "5: not valid YAML.*single quotes"),
        (SCENARIO + 'notes: "\\UFFFFFFFF"', r"\d: not valid YAML"),
        (SCENARIO + "provers: [honest\nseed: 1\n", "6: not valid YAML.*begins on line 5"),
        (SCENARIO + "notes: \x07", r"5: not valid YAML: it has the character U\+0007"),
        (SCENARIO + "notes: a: b", "5: not valid YAML.*quote text that holds a colon"),
        (SCENARIO + "seed:1\ntrials: 2\n", "5: not valid YAML: expected a key, a colon and a space"),
        (SCENARIO + "---\nseed: 1", "6: a second document"),
        (SCENARIO + "notes: &a [*a]", r"5: the alias \*a"),
        (SCENARIO + "notes: " + "[" * 10**5, "5: nesting is past the limit"),
        (SCENARIO.encode("cp1252"), "1: the byte 0xe9 is not UTF-8"),
        (BOMB, "5: with aliases expanded"),
        (TOWER, "33: nesting is past the limit"),
        ("#" * limits.YAML_BYTES + "\n", " .* bytes is past the limit"),
    ],
    ids=lambda value: value[:30] if len(value) < 70 else "text",
)
def test_faults_name_the_line_and_the_cause(tmp_path, contents, message):
    with pytest.raises(sipsim.InputError, match=f"s.yaml:{message}"):
        sipsim.run(written(tmp_path, contents), jobs=1)
