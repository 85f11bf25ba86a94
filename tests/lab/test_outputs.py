"""What `--out` may replace, and what it may not."""

import json
from pathlib import Path

import pytest

import sipsim
from sipsim.lab import store
from support import command

SCENARIO = {"protocol": "f2/annotated", "input": {"items": [1]}, "trials": 2, "seed": 1}
DRAWS_ERROR = SCENARIO | {"provers": ["bluff"], "sweep": {"field": [13, 97]}}


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        ("results.csv", "title,seed\nmine,1\n"),
        ("results.json", '{"format": 1, "seed": 1, "results": [{"saved": "from --json"}]}'),
        ("results.json", "[1, 2]"),
        ("report.html", "<p>What I found with sipsim"),
        ("counts.jsonl", '{"sheep": 3}\n'),
        ("error.pdf", "%PDF-1.4 my own"),
    ],
)
def test_a_users_own_file_is_never_replaced(tmp_path, name, contents):
    (tmp_path / "s.yaml").write_text(json.dumps(DRAWS_ERROR))
    (tmp_path / name).write_text(contents)
    ended = command("run", "s.yaml", "--out", ".", cwd=tmp_path)
    assert (ended.exit_code, ended.stderr.count("\n")) == (2, 1)
    assert f"{name}: cannot write" in ended.stderr
    assert (tmp_path / name).read_text() == contents
    if name != "error.pdf":  # which figures there are is known only at the end
        assert {path.name for path in tmp_path.iterdir()} == {"s.yaml", name}


def test_our_own_are_replaced_with_a_note(tmp_path):
    for title, notes in ("first", 0), ("second", 1):
        (tmp_path / "s.yaml").write_text(json.dumps(SCENARIO | {"title": title}))
        ended = command("run", "s.yaml", "--out", ".", cwd=tmp_path)
        assert (ended.exit_code, ended.stderr.count("note: Replaced the results")) == (0, notes)
        assert all(title in (tmp_path / name).read_text() for name in ("results.csv", "report.html"))


def test_the_first_releases_report_is_known_as_ours():
    head = b"""'unsafe-inline'; img-src data:">\n<link rel="icon" href="data:,">\n<title>"""
    assert store.REPORT.recognise(head)


def test_a_file_that_a_spreadsheet_has_locked_does_not_end_the_run(tmp_path, monkeypatch, caplog):
    def locked(source, target, replace=Path.replace):
        if target.name == "results.csv":
            raise PermissionError(13, "Access is denied", str(source), 5, str(target))
        return replace(source, target)

    sipsim.run(SCENARIO, out=tmp_path)
    monkeypatch.setattr(Path, "replace", locked)
    assert sipsim.run(SCENARIO | {"title": "second"}, out=tmp_path).as_promised
    assert "second" in (tmp_path / "results.new.csv").read_text()
    assert "results.csv is out of date" in caplog.text
