import bz2
import gzip
import lzma
import unicodedata

import pytest

from sipsim import InputError
from sipsim.streams import limits
from sipsim.streams.formats.text import Text

CLEAN = "Zoë René\nRené Ana\n"
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "crlf converted twice": CLEAN.replace("\n", "\r\r\n").encode(),
    "no last line end": CLEAN.rstrip().encode(),
    "dos end mark": CLEAN.encode() + b"\x1a",
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "separate accents": unicodedata.normalize("NFD", CLEAN).encode(),
    "joined with marks": b"".join(line.encode("utf-8-sig") for line in CLEAN.splitlines(keepends=True)),
    "gzip": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(files, way):
    assert str(Text.read(files.write(SAVED[way]))) == CLEAN


def test_a_legacy_code_page_is_noted_or_named(files):
    for data in (CLEAN.encode("cp1252"), "Zoë René\n".encode("cp1252") + "René Ana\n".encode()):
        assert files.edges(data) == [("Ana", "René"), ("René", "Zoë")]
        assert files.noted("Windows-1252")
    assert files.edges("Юля Яна\n".encode("cp1251"), encoding="cp1251") == [("Юля", "Яна")]
    assert not files.noted("Windows-1252")


@pytest.mark.parametrize(
    ("data", "keys", "message"),
    [
        (b"a b\nc \xff\n", {"encoding": "utf-8"}, "data.txt:2: the byte 0xff is not UTF-8"),
        (b"a b\n", {"encoding": "rot13"}, "encoding: unknown encoding"),
        (b"a b\nc d\ne \0f\n", {}, "data.txt:3: this is not text"),
        (gzip.compress(b"1 2\n" * 100, mtime=0)[:-9], {}, "data.txt: cannot read it"),
        (b"PK\x03\x04....", {}, "save the sheet as CSV"),
        (b"<!DOCTYPE html>\n<html>", {}, "a web page"),
        (b"version https://git-lfs.example/spec/v1\n", {}, "Git LFS"),
    ],
)
def test_what_is_not_text_is_named(files, data, keys, message):
    assert message in files.refusal(data, **keys)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match=f"{path.name}: cannot read it"):
            Text.read(path)


def test_expansion_is_bounded(files, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_FILE", 10_000)
    assert files.edges(gzip.compress(b"1 2\n" * 2000)) == [(1, 2)]
    assert "expands past the limit" in files.refusal(gzip.compress(b"1 2\n" * 10**6))
