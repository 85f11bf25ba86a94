"""The public name of the parameters `source` and `target`, which several families share."""

from protocols.parts.terminals import SOURCE, TARGET

__all__ = ["SOURCE", "TARGET"]
