import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim.algebra import Field, basis, evaluate, extend, extension_at, grid_basis, horner, quadratic_form
from sipsim.algebra.convolution import convolve

FIELDS = st.sampled_from([Field(1009), Field(), Field(2**63 - 25)])


def lagrange(p, size, x, r):
    return math.prod((r - j) * pow(x - j, -1, p) for j in range(size) if j != x) % p


@given(FIELDS, st.lists(st.integers(1, 70) | st.sampled_from([2, 4]), min_size=1, max_size=4), st.data())
def test_grid_basis_is_the_product_of_lagrange_bases(field, sizes, data):
    point = [data.draw(st.integers(0, 70) | st.integers(0, field.p - 1)) for _ in sizes]
    cells = data.draw(st.lists(st.integers(0, math.prod(sizes) - 1), max_size=6))
    expected = [
        math.prod(
            lagrange(field.p, size, int(x), r)
            for size, x, r in zip(sizes, np.unravel_index(cell, sizes), point, strict=True)
        )
        % field.p
        for cell in cells
    ]
    assert grid_basis(field, sizes, point, np.array(cells, int)).tolist() == expected
    assert (
        extension_at(field, sizes, point, np.array(cells, int), np.full(len(cells), -3))
        == -3 * sum(expected) % field.p
    )


@pytest.mark.parametrize("p", [1009, 2**61 - 1, 2**63 - 25])
@pytest.mark.parametrize("sizes", [(2,) * 15, (3, 500, 7), (1000, 2, 999), (5,), (300, *(2,) * 70)])
def test_many_cells_at_once_weigh_what_they_do_a_few_at_a_time(p, sizes):
    field, rng = Field(p), np.random.default_rng(1)
    point = rng.integers(p, size=len(sizes)).tolist()
    cells = rng.integers(min(math.prod(sizes), 2**63), size=5)

    def weight(cell):
        digits = [cell // math.prod(sizes[k + 1 :]) % size for k, size in enumerate(sizes)]
        return math.prod(lagrange(p, *axis) for axis in zip(sizes, digits, point, strict=True)) % p

    weights = [weight(cell) for cell in cells.tolist()]
    entries = [-(2**63), 2**63 - 1, -1, p - 1, 7]
    expected = sum(w * entry for w, entry in zip(weights, entries, strict=True))
    for times in (1, 4000):
        assert grid_basis(field, sizes, point, np.tile(cells, times)).tolist() == weights * times
        value = extension_at(field, sizes, point, np.tile(cells, times), np.tile(entries, times))
        assert value == times * expected % p


@pytest.mark.parametrize("count", [1, 20_000])
@pytest.mark.parametrize(("size", "node"), [(5, -1), (5, 5), (900, -1), (900, 900), (0, 0)])
def test_a_node_outside_the_grid_is_an_error(size, node, count):
    with pytest.raises(IndexError):
        basis(Field(1009), size, 50, np.full(count, node))
    with pytest.raises(IndexError):
        extension_at(Field(1009), [size], [50], np.full(count, node), np.full(count, 1))


@given(FIELDS, st.sampled_from([1, 2, 7, 200]), st.integers(0, 99))
def test_extending_and_evaluating_follow_the_coefficients(field, size, seed):
    coefficients = np.random.default_rng(seed).integers(field.p, size=size).tolist()
    values = horner(field, coefficients, np.arange(3 * size))
    assert values[2] == sum(c * 2**k for k, c in enumerate(coefficients)) % field.p
    assert extend(field, values[:size], 3 * size).tolist() == values.tolist()
    assert evaluate(field, values[:size], [1000]) == horner(field, coefficients, np.array([1000]))[0]


@pytest.mark.parametrize("p", [3, 8191, 2**26 - 5, 2**61 - 1, 2**63 - 25])
@pytest.mark.parametrize("count", [1, 2, 77, 2**17, 2**17 + 1])
def test_convolution_is_exact_also_where_every_limb_is_extreme(p, count):
    field, size = Field(p), (count + 1) // 2
    extreme = -sum(2 ** (13 * k + 12) for k in range(4)) % p
    rows = np.stack([np.full(size, extreme), np.random.default_rng(1).integers(p, size=size)])
    for factor in (np.full(count, extreme), np.random.default_rng(2).integers(p, size=count)):
        sums = convolve(field, rows, factor)
        assert sums.shape == (2, count - size)
        for z in range(size, count, count // 50 + 1):
            assert sums[:, z - size].tolist() == [field.dot(row, factor[z - np.arange(size)]) for row in rows]


@given(FIELDS, st.integers(1, 9), st.integers(0, 99))
def test_quadratic_form_is_the_sum_of_products_of_extensions(field, size, seed):
    f, g = np.random.default_rng(seed).integers(field.p, size=(2, size, 3))
    products = field.mul(*(extend(field, x, 2 * size - 1, axis=0) for x in (f, g)))
    assert quadratic_form(field, field.matmul(f, g.T)).tolist() == field.sum_along(products, 1).tolist()
