"""A piece of a file is not held to what only the whole file can show."""

from contextlib import ExitStack

import pytest

from sipsim import InputError
from sipsim.streams import Graphs, blockwise

ROWS = "".join(f"{k} {k + 1}\n" for k in range(4000))


def streamed(path, monkeypatch):
    monkeypatch.setattr(blockwise, "PIECE", 2**14)
    with ExitStack() as stack:
        return sum(map(len, blockwise.Listing(Graphs(), blockwise.Source(path, stack), {"file": path})))


def test_declared_edges_are_counted_over_all_pieces(files, monkeypatch):
    assert streamed(files.write("# Nodes: 4001 Edges: 4000\n" + ROWS), monkeypatch) == 4000
    with pytest.raises(InputError, match="4,001 edges are declared, but the file has 4,000"):
        streamed(files.write("# Nodes: 4001 Edges: 4001\n" + ROWS), monkeypatch)


def test_a_sign_may_delete_an_edge_of_another_piece(files, monkeypatch):
    text = "source target sign\n" + ROWS.replace("\n", " +\n") + "2000 2001 -\n"
    with pytest.raises(InputError, match="may say which rows delete an edge"):
        streamed(files.write(text), monkeypatch)
