import numpy as np
import pytest

from sipsim.streams.formats import scanning


@pytest.mark.parametrize(
    ("last", "equal"), [(b"abc", True), (b"xbc", False), (b"abx", False), (b"ab", False)]
)
def test_names_with_one_hash_are_still_compared_byte_by_byte(last, equal):
    data = np.frombuffer(b"abc\n" * 700 + last + b"\n", np.uint8)
    start = np.arange(701) * 4
    end = np.append(start[:-1] + 3, start[-1] + len(last))
    assert scanning._all_equal(data, start, end, np.array([[0, 3]]), np.zeros(701, np.int64)) == equal
