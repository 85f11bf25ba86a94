from collections import Counter

import pytest

from sipsim.streams import Loading, Vectors


def counts(files, text, **keys):
    loading = Loading()
    vector = Vectors().load({"file": files.write(text), **keys}, loading)
    return dict(zip(loading.items, vector.dense().tolist(), strict=True))


@pytest.mark.parametrize(
    ("lines", "keys"),
    [
        (["Paris", "New York", "Rome", "Paris"], {}),
        (["New York", "San Jose", "New York"], {}),
        (["Rome", "New York", "San Jose", "Rio de Janeiro", "Rome"], {}),
        (["Windows 10", "macOS", "Windows 11", "macOS", "Windows 10"], {}),
        (["Windows 10", "Windows 11", "Windows 10"], {"delta": False}),
        (["Paris, France", "Paris, Texas", "Paris, France"], {"format": "items"}),
    ],
)
def test_an_item_may_hold_spaces(files, lines, keys):
    assert counts(files, "\n".join(lines), names=True, **keys) == Counter(lines)


@pytest.mark.parametrize(
    "text", ["Windows 10\nWindows 11\nWindows 10\n", "New York 5\nParis 3\n", "      3 cat\n      1 dog\n"]
)
def test_a_number_that_may_be_part_of_a_name_is_asked_about(files, text):
    assert "`delta`" in files.refusal(text, Vectors(), names=True)


@pytest.mark.parametrize("text", ["cat 3\ndog 2\n", "cat 1\ndog 2\ncat 1\ncat 1\n", "cat 5\ndog 2\ncat -2\n"])
def test_counts_beside_words_are_deltas_with_a_note(files, text):
    assert counts(files, text, names=True) == {"cat": 3, "dog": 2}
    files.load(text, Vectors(), names=True)
    assert files.noted("column 2 as the delta")


def test_the_words_of_a_text(files):
    text = "# To be\u2014or NOT to \"be\":\n'It\u2019s 42,' \u0939\u093f\u0902\u0926\u0940 Zo\u00eb. it's"
    expected = {
        "to": 2,
        "be": 2,
        "or": 1,
        "not": 1,
        "it's": 2,
        "42": 1,
        "\u0939\u093f\u0902\u0926\u0940": 1,
        "zo\u00eb": 1,
    }
    assert counts(files, text, format="words") == expected


@pytest.mark.parametrize("keys", [{}, {"names": True}])
def test_prose_is_pointed_to_words(files, keys):
    text = 'It was late, and dark.\n"Who is there?" she said, twice, softly\nNobody, it seemed.\n'
    assert "`format: words`" in files.refusal(text, Vectors(), **keys)
