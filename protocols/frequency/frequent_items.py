"""The summary of Misra and Gries: k keys, among them every item with more than a share 1 / (k + 1) of the stream."""

import attrs
import numpy as np

from sipsim.algebra import Array


@attrs.define
class FrequentItems:
    """It is deterministic, and takes one update at a time, so that a prover can work out the same keys."""

    k: int
    counters: dict[int, int] = attrs.Factory(dict)

    def add(self, index: Array, delta: Array) -> None:
        """With k + 1 counters in use, all fall together. That cannot happen often, since each fall uses up k + 1."""
        counters = self.counters
        for item, count in zip(index[delta > 0].tolist(), delta[delta > 0].tolist(), strict=True):
            counters[item] = counters.get(item, 0) + count
            if len(counters) > self.k:
                fall = min(counters.values())
                counters = {key: left - fall for key, left in counters.items() if left > fall}
        self.counters = counters

    @property
    def keys(self) -> Array:
        return np.array(sorted(self.counters), np.int64)
