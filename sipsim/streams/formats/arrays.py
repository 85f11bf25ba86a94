"""Arrays that numpy saved (.npy, or one array of an .npz), and sparse matrices that scipy saved (.npz)."""

import io
from typing import Any

import numpy as np

from sipsim.errors import InputError
from sipsim.streams.formats.packing import ZIP

_NPY = b"\x93NUMPY"


def fits(data: bytes) -> bool:
    return data.startswith(_NPY) or (data.startswith(ZIP) and b"format.npy" in data)


def read(data: bytes) -> Any:
    """Pickled objects are refused, since loading them runs code."""
    import scipy.sparse

    try:
        if data.startswith(_NPY):
            return np.load(io.BytesIO(data), allow_pickle=False)
        matrix = scipy.sparse.load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return matrix
    except Exception as error:  # a damaged header fails in many ways, even in Python's tokenizer
        raise InputError(f"cannot read the array: {error}") from None
