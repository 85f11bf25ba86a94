import pytest

from sipsim import InputError
from sipsim.options import fraction
from support import job


@pytest.mark.parametrize(
    "written", ["2^31-2^27+1", "2**31 - 2**27 + 1", "15*2^27+1", "1 + 2^27*3*5", "0x78000001"]
)
def test_a_prime_is_read_as_papers_write_it(written):
    assert job("f2/annotated", {"items": [1]}, field=written).match.field.p == 2013265921


@pytest.mark.parametrize(
    "written", ["2020-01-05", "3*4", "2^", "2^3^4", "2^-1", "2^9999", "2^3+", "0x", "2^2 2"]
)
def test_other_text_is_no_number(written):
    with pytest.raises(InputError, match="expected a number"):
        fraction(written)
