import io

import numpy as np
import pytest
import scipy.sparse

from sipsim.streams import Formulas, Matrices, Vectors

ADJACENCY = np.array([[0, 5, 0], [5, 0, 7], [0, 7, 0]])
EDGES = np.array([[0, 1], [1, 2], [2, 3], [3, 4]])


def saved(save, *arrays, **named):
    save(file := io.BytesIO(), *arrays, **named)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        saved(np.save, ADJACENCY),
        saved(np.save, np.asfortranarray(ADJACENCY, ">f4")),
        saved(np.savez_compressed, ADJACENCY),
        saved(scipy.sparse.save_npz, scipy.sparse.csr_array(ADJACENCY)),
        saved(scipy.sparse.save_npz, scipy.sparse.coo_matrix(ADJACENCY)),
    ],
    ids=range(5),
)
def test_a_saved_matrix(files, data):
    assert files.edges(data, weighted=True) == [(0, 1, 5), (1, 2, 7)]
    assert files.load(data, Matrices()).dense().tolist() == ADJACENCY.tolist()


def test_a_saved_list_of_edges(files):
    for array in (EDGES, EDGES.T, np.column_stack([EDGES, [9] * 4])):
        assert files.edges(saved(np.save, array)) == list(map(tuple, EDGES.tolist()))
        assert files.noted("The array was read as")
    assert "set `format`" in files.refusal(saved(np.save, EDGES[:2]))
    assert files.edges(saved(np.save, EDGES[:2]), format="edges") == [(0, 1), (1, 2)]


def test_saved_vectors(files):
    data = saved(np.savez, x=np.array([2, 0, 2]), words=np.array(["to", "be", "to"]))
    assert "set `member`" in files.refusal(data, Vectors())
    assert files.load(data, Vectors(), member="x").dense().tolist() == [2, 0, 2]
    assert files.load(data, Vectors(), member="x", format="items").dense().tolist() == [1, 0, 2]
    assert files.load(data, Vectors(), member="words").dense().tolist() == [2, 1]


def test_faults_are_named(files):
    assert "data.txt: cannot read the array" in files.refusal(saved(np.save, np.array([{}], object)))
    assert "data.txt: cannot read the array" in files.refusal(saved(np.save, ADJACENCY)[:-8])
    assert "cannot read the array" in files.refusal(saved(np.save, ADJACENCY).replace(b"} ", b"}("))
    assert "a numpy array" in files.refusal(saved(np.save, EDGES), Formulas())
