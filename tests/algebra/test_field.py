import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sipsim import InputError
from sipsim.algebra import Field, LinearFingerprint, MultisetFingerprint, next_prime

PRIMES = [3, 97, 2**31 - 1, 2**32 + 15, 2**61 - 1, 2**62 + 135, 2**63 - 25]


def elements(p):
    return st.one_of(st.integers(0, p - 1), st.sampled_from([0, 1, 2, p - 2, p - 1, p // 2, p // 2 + 1]))


@pytest.mark.parametrize("p", PRIMES)
@given(data=st.data())
def test_arithmetic_agrees_with_python_integers(p, data):
    field = Field(p)
    pairs = data.draw(st.lists(st.tuples(elements(p), elements(p)), min_size=1, max_size=12))
    a, b = np.array(pairs).T
    assert field.add(a, b).tolist() == [(x + y) % p for x, y in pairs]
    assert field.sub(a, b).tolist() == [(x - y) % p for x, y in pairs]
    assert field.mul(a, b).tolist() == [x * y % p for x, y in pairs]
    assert field.power(a, b).tolist() == [pow(x, y, p) for x, y in pairs]
    assert field.dot(a, b) == sum(x * y for x, y in pairs) % p
    assert field.sum(a) == sum(x for x, _ in pairs) % p
    assert field.inverse(a[a > 0]).tolist() == [pow(x, -1, p) for x, _ in pairs if x]


@given(st.sampled_from(PRIMES), st.lists(st.integers(-(2**90), 2**90), max_size=5))
def test_any_integer_reduces(p, values):
    assert Field(p).of(values).tolist() == [value % p for value in values]


def test_operands_broadcast():
    assert Field(7).mul(np.array([[2], [3]]), np.array([4, 5])).tolist() == [[1, 3], [5, 1]]
    assert Field(7).sub(1, np.array([4, 5])).tolist() == [4, 3]


@pytest.mark.parametrize("p", PRIMES)
@pytest.mark.parametrize(("size", "top"), [(5, None), (50, None), (50, 3)])
def test_matrix_product_is_exact(p, size, top):
    rng = np.random.default_rng(1)
    a, b = rng.integers(top or p, size=(size, size + 1)), rng.integers(p, size=(size + 1, size))
    b[:, 0], b[:, 1], b[:, 2], a[0], a[1] = p - 1, p // 2, p // 2 + 1, (top or p) - 1, p - (top or p // 2)
    assert Field(p).matmul(a, b).tolist() == (a.astype(object) @ b.astype(object) % p).tolist()


@pytest.mark.parametrize("p", [97, 2**61 - 1])
@pytest.mark.parametrize("top", [1000, 2**23 - 1, 2**23, 2**60])
def test_a_matrix_times_its_own_transpose_is_exact(p, top):
    a = np.random.default_rng(1).integers(-top, top + 1, size=(48, 127))
    a[0], a[1] = top, -top
    a = Field(p).of(a)
    assert Field(p).matmul(a, a.T).tolist() == (a.astype(object) @ a.T.astype(object) % p).tolist()


@pytest.mark.parametrize(("p", "hint"), [(91, "97"), (2, "3"), (2**63 + 29, r"2\^63-25")])
def test_a_bad_modulus_is_refused_with_a_good_one(p, hint):
    with pytest.raises(InputError, match=hint):
        Field(p)


def test_next_prime():
    assert [next_prime(n) for n in (0, 3, 24, 2**61 - 2)] == [3, 5, 29, 2**61 - 1]


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 9)), min_size=1), st.randoms())
def test_multiset_fingerprint_ignores_order_and_nothing_else(rows, random):
    fingerprint = MultisetFingerprint(Field(), 1234567891011, 9876543210123)
    fingerprint.add(*np.array(rows).T, times=2)
    fingerprint.remove(*np.array(random.sample(rows * 2, 2 * len(rows))).T)
    assert fingerprint.balanced
    fingerprint.add(0, 1)
    fingerprint.remove(1, 0)
    assert not fingerprint.balanced


def test_linear_fingerprint_is_the_polynomial():
    fingerprint = LinearFingerprint(Field(101), 3, 5)
    fingerprint.add(np.array([2, -1, 1]), np.array([1, 2, 1]), np.array([0, 3, 0]))
    assert fingerprint.value == (3 * 3 - 9 * 125) % 101
