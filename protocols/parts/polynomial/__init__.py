"""One-message schemes: shape the data, keep a sketch at a secret point, and check one polynomial."""

from protocols.parts.polynomial.reading import read_polynomial

__all__ = ["read_polynomial"]
