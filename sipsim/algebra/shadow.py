"""While an attack rehearses, each fingerprint also keeps what was added to it. In a real trial none does."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

# Given a fingerprint and what is being added (the counts, then the columns), returns its new `shadow`.
SHADOWING: ContextVar[Callable[[Any, Any], Any] | None] = ContextVar("shadowing", default=None)
