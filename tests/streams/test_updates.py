import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sipsim.streams.updates import group


@st.composite
def tables(draw):
    """Rows with repeats. The widths reach one sort of packed words, two of them, and rows too wide to pack."""
    widths = draw(st.sampled_from([(0,), (2, 2), (30,), (59,), (60,), (29, 29), (62, 3)]))
    row = st.tuples(*[st.integers(-(2**w), 2**w) | st.sampled_from([-(2**w), 2**w]) for w in widths])
    return draw(st.lists(st.sampled_from(draw(st.lists(row, min_size=1))), min_size=1, max_size=100))


@given(tables())
def test_groups_are_sorted_and_known_by_their_first_row(rows):
    first, groups = group(list(np.array(rows).T))
    distinct = sorted(set(rows))
    assert first.tolist() == [rows.index(row) for row in distinct]
    assert groups.tolist() == [distinct.index(row) for row in rows]
