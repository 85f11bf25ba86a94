import pytest

from support import answer, data_file, published


def test_public_files():
    def known(name, key):
        return published(name)["answers"][key]["value"]

    def on(protocol, name, **params):
        return answer(protocol, {"file": data_file(name)}, **params)

    assert on("matvec/tradeoff", "Ragusa16.mtx") == known("Ragusa16.mtx", "matrix_times_1_to_n")
    largest = known("out.arenas-jazz", "largest_adjacency_eigenvalue")
    assert on("eigenvalue/tradeoff", "out.arenas-jazz") == pytest.approx(largest, abs=1e-6)
    low, high = on("resistance/tradeoff", "lesmis.graph")
    assert 0 < low <= high < low + 1e-6
