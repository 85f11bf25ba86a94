"""Offline memory checking (Blum, Evans, Gemmell, Kannan and Naor): the prover holds the verifier's memory.

Each access takes a cell's contents out and puts new ones in, stamped with the time. The verifier chooses the
address and the new value; the prover says what was there, and since when. At the end the prover sweeps the
cells that were touched, which takes out what they last held and accounts for the zero that they first held.
If what was taken out is the same multiset as what was put in, every read gave the last value written.

That needs two tests which the fingerprint does not make. What is taken out must be older than the access, or
a read could be slipped in before a write that it really follows. And no cell may be swept twice, or it could
live two lives, each starting from zero.
"""

import array
import collections
from fractions import Fraction

import attrs
import numpy as np

import sipsim as sip
from protocols.parts.fingerprints.tally import Tally
from sipsim.algebra import Array

CHECKS = {
    "reads-are-older": "what each access finds was written at an earlier time",
    "run-fits": "the algorithm keeps to its cells and its range of values, and ends just as the accesses do",
    "sweep-increases": "the closing sweep names its cells in increasing order, so none twice",
    "memory-consistent": "what was taken out of the cells is what was put in, by fingerprint",
}
LOADED = 1  # the time of the initial contents; an untouched cell has time 0
FIRST = 2  # the time of the first access
NO_CELL = (
    -1
)  # the address of a guess: an access that finds whatever the prover likes, and is not fingerprinted
_CONTENTS = {"address": "of the cell", "value": "what the cell held", "time": "when that was written"}
_FOUND = sip.About("what each access of the algorithm finds in its cell", columns=_CONTENTS)
_SWEEP = sip.About("the cells that were touched, as they were left", columns=_CONTENTS)


class Fault(Exception):
    """An algorithm went past what was declared for it. With honest memory, that is a bug in one or the other."""


@attrs.frozen
class Machine:
    """`cells` that hold 0..largest, with at most `loaded` initial values other than 0, and `accesses`."""

    cells: int
    largest: int
    loaded: int
    accesses: int

    @property
    def field_above(self) -> int:
        return max(self.cells, self.largest, FIRST + self.accesses)

    def error(self, p: int) -> Fraction:
        return Tally.error(self.loaded + self.accesses + self.cells, 3, p)

    def found(self) -> sip.Records:
        contents = {"value": range(self.largest + 1), "time": range(FIRST + self.accesses)}
        return sip.Records("accesses", contents, range(self.accesses + 1), about=_FOUND)

    def sweep(self) -> sip.Records:
        return sip.Records(
            "sweep",
            {"address": range(self.cells), **self.found().columns},
            range(self.cells + 1),
            about=_SWEEP,
        )


class RealMemory:
    """The prover's side: the cells as far as they have been used, and a record of what each access found."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.values: list[int] = []
        self.times: list[int] = []
        self.found_values, self.found_times = array.array("q"), array.array("q")
        self.now = FIRST
        self._too_late = FIRST + machine.accesses

    def _reach(self, address: int) -> None:
        more = [0] * (address + 1 - len(self.values))
        self.values += more
        self.times += more

    def load(self, addresses: Array, values: Array) -> None:
        self._reach(int(addresses.max(initial=-1)))
        for address, value in zip(addresses.tolist(), values.tolist(), strict=True):
            self.values[address], self.times[address] = value, LOADED

    async def access(self, address: int, new: int | None) -> int:
        """The cell's value, which is replaced unless `new` is None. At NO_CELL, `new` is the guess."""
        if self.now == self._too_late:
            raise Fault(
                f"the algorithm made more than the {self.machine.accesses:,} accesses that it declares"
            )
        if address == NO_CELL:
            self.found_values.append(new or 0)
            self.found_times.append(0)
            self.now += 1
            return new or 0
        if address >= len(self.values):
            self._reach(address)
        old = self.values[address]
        self.found_values.append(old)
        self.found_times.append(self.times[address])
        self.times[address] = self.now
        self.now += 1
        if new is not None:
            self.values[address] = new
        return old

    def touched(self) -> Array:
        """The rows of the sweep."""
        table = np.array([np.arange(len(self.values)), self.values, self.times], np.int64).T
        rows: Array = table[table[:, 2] > 0]
        return rows

    async def send(self, verifier: sip.ProverEndpoint) -> None:
        found = {"value": np.asarray(self.found_values), "time": np.asarray(self.found_times)}
        await verifier.send(self.machine.found(), found)
        await verifier.send(self.machine.sweep(), self.touched())


class CheckedMemory:
    """The verifier's side. Call `load`, `start`, `access` as often as needed, and `finish`.

    An access only notes what it did. The notes on a block are fingerprinted together, and dropped, before the
    next block is asked for.
    """

    WORDS = Tally.WORDS + 8

    def __init__(self, machine: Machine, tally: Tally, env: sip.VerifierEnv) -> None:
        self._machine, self._tally, self._env = machine, tally, env
        self._blocks: sip.Blocks
        self._now = FIRST  # at the start of the block
        self._found: collections.deque[int] = collections.deque()  # the values that are still to be used
        self._block: tuple[Array, Array] | None = None
        self._addresses, self._left = array.array("q"), array.array("q")

    def load(self, addresses: Array, values: Array) -> None:
        """Initial contents. A cell that is loaded twice gives up its one zero twice, and fails the last check."""
        self._tally.remove(addresses, 0, 0)
        self._tally.add(addresses, values, LOADED)

    async def start(self, prover: sip.Endpoint) -> None:
        self._blocks = await prover.read(self._machine.found())

    async def access(self, address: int, new: int | None) -> int:
        """What the prover says is in the cell. It may be any value in range, until `finish` has returned."""
        if not self._found and not await self._next_block():
            raise Fault("the prover's accesses ended before the algorithm did")
        old = self._found.popleft()
        self._addresses.append(address)
        self._left.append(old if new is None else new)
        return old

    async def _next_block(self) -> bool:
        self._settle()
        async for block in self._blocks:
            self._block = block.value, block.time
            self._found.extend(block.value.tolist())
            return True
        return False

    def _settle(self) -> None:
        if self._block is not None:
            addresses, done = np.array(self._addresses), len(self._addresses)
            values, times = (column[:done] for column in self._block)
            now = np.arange(self._now, self._now + done)
            self._env.check("reads-are-older", times < now)
            self._tally.remove(addresses, values, times, times=addresses != NO_CELL)
            self._tally.add(addresses, np.array(self._left), now, times=addresses != NO_CELL)
            self._now, self._block = self._now + done, None
            self._addresses, self._left = array.array("q"), array.array("q")
            self._found.clear()

    async def finish(self, prover: sip.Endpoint, completed: bool) -> None:
        """`completed`: whether the algorithm ran to its end, without a Fault."""
        env, last = self._env, -1
        self._settle()
        env.check("run-fits", completed and self._now - FIRST == len(self._blocks))
        async for _ in self._blocks:  # there are none, unless that check is turned off
            pass
        async for block in await prover.read(self._machine.sweep()):
            env.check("sweep-increases", np.diff(block.address, prepend=last) > 0)
            self._tally.add(block.address, 0, 0)
            self._tally.remove(block.address, block.value, block.time)
            last = int(block.address[-1])
        env.check("memory-consistent", self._tally.balanced)
