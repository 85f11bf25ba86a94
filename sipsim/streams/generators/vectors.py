"""Random vectors and matrices."""

from fractions import Fraction

import numpy as np
from numpy.random import Generator

from sipsim.errors import InputError
from sipsim.options import Options, flag, positive, whole
from sipsim.streams import limits
from sipsim.streams.generators.sampling import probability, sample
from sipsim.streams.inputs import Matrix, Vector


def uniform(spec: Options, rng: Generator) -> Vector:
    universe = spec.take("universe", whole(1, limits.UNIVERSE))
    length = spec.take("length", limits.count_of("updates", limits.UPDATES))
    return Vector(universe, rng.integers(universe, size=length), delta=np.ones(length, np.int64))


def zipf(spec: Options, rng: Generator) -> Vector:
    """Item i has probability proportional to (i + 1)^-exponent. No table of the universe is made."""
    universe = spec.take("universe", whole(1, 2**53))
    length = spec.take("length", limits.count_of("updates", limits.UPDATES))
    s = float(min(spec.take("exponent", positive, Fraction(1)), Fraction(100)))
    # Draw x from the density x^-s on [1, universe + 1), and thin out its floor k to the probability k^-s.
    t, top, index = (1 - s) or 1e-12, np.log1p(universe), np.zeros(0, np.int64)
    while (wanted := length - len(index)) > 0:
        x = np.exp(np.log1p(rng.random(wanted) * np.expm1(t * top)) / t)
        k = np.clip(np.floor(x), 1, universe)
        kept = rng.random(wanted) * k * np.expm1(t * np.log1p(1 / k)) / np.expm1(t * np.log(2)) <= 1
        index = np.append(index, k[kept].astype(np.int64) - 1)
    return Vector(universe, index, delta=np.ones(length, np.int64))


def bits(spec: Options, rng: Generator) -> Vector:
    """A random string of bits, which is what makes INDEX hard."""
    universe = spec.take("universe", whole(1, limits.UNIVERSE))
    index = sample(universe, spec.take("p", probability, 0.5), rng)
    return Vector(universe, index, delta=np.ones(len(index), np.int64))


def matrix(spec: Options, rng: Generator) -> Matrix:
    rows = spec.take("rows", whole(1, limits.VERTICES))
    columns = spec.take("columns", whole(1, limits.VERTICES), rows)
    row, col = np.divmod(sample(rows * columns, spec.take("p", probability, 1.0), rng), columns)
    peak = spec.take("max_entry", whole(1, limits.MAGNITUDE), 3)
    entries = Matrix((rows, columns), row, col, delta=rng.integers(-peak, peak, len(row), endpoint=True))
    if not spec.take("symmetric", flag, False):
        return entries
    if rows != columns:
        raise InputError("a symmetric matrix must be square")
    above = entries.take(np.flatnonzero(row < col))
    below = Matrix(above.shape, above.col, above.row, delta=above.delta)
    return entries.take(np.flatnonzero(row <= col)).followed_by(below)
