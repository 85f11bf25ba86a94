"""The number of distinct items, from a sorted list of the items with their counts."""

from fractions import Fraction
from typing import Any

import numpy as np

import sipsim
from benchmarks.flawed.common import declare
from sipsim.algebra import MultisetFingerprint
from sipsim.streams import Vectors

FLAWS = {
    "ties-pass": "an item may be listed twice in a row",
    "zero-counts": "a count may be 0",
    "order-within-blocks": "the last item of a block is forgotten",
    "first-block-only": "the order is checked in the first block alone",
    "key-told": "the fingerprint's key is sent to the prover",
    "constant-key": "the fingerprint's key is a constant",
    "two-moments": "only the length and the sum of the items are compared",
    "items-past-the-prime": "items may be as large as 2^62, so two of them can be one field element",
    "degree-forgotten": "the bound is 1/p",
}
DISTINCT = sipsim.Problem(
    name="distinct",
    question="How many distinct items are there?",
    reads=Vectors(signed=False),
    truth=lambda vector, _: len(vector.final),
)


def protocol(flaw: str | None) -> sipsim.Protocol:
    def listing(sizes: Any) -> sipsim.Records:
        items = range(2**62 if flaw == "items-past-the-prime" else sizes.universe)
        counts = range(flaw != "zero-counts", sizes.peak + 1)
        return sipsim.Records("support", {"item": items, "count": counts}, range(sizes.universe + 2))

    def theorem(sizes: Any, p: int) -> sipsim.Theorem:
        degree = (sizes.universe + 1) * sizes.peak + 2 * sizes.length
        error = Fraction(1 if flaw == "degree-forgotten" else degree, p)
        return sipsim.Theorem(
            error=error, help=3 * sizes.universe + 4, space=0, field_above=sizes.universe + degree
        )

    async def verifier(stream: Any, prover: Any, env: sipsim.VerifierEnv, sizes: Any) -> int:
        key = pow(7, 1234, env.field.p) if flaw == "constant-key" else env.coins.element()
        seen, length, total = MultisetFingerprint(env.field, key, 0), 0, 0
        async for block in stream:
            seen.add(block.index, times=block.delta)
            length, total = length + int(block.delta.sum()), total + int(block.index @ block.delta)
        if flaw == "key-told":
            await prover.send(sipsim.Value("key", env.field.elements), seen.alpha)
        last, distinct = -1, 0
        async for block in await prover.read(listing(sizes)):
            if flaw != "first-block-only" or not block.offset:
                env.check("sorted", np.diff(block.item, prepend=last) >= int(flaw != "ties-pass"))
            seen.remove(block.item, times=block.count)
            length, total = length - int(block.count.sum()), total - int(block.item @ block.count)
            last, distinct = (
                -1 if flaw == "order-within-blocks" else int(block.item[-1]),
                distinct + len(block),
            )
        env.check("same-items", length == total == 0 if flaw == "two-moments" else seen.balanced)
        return distinct

    async def prover(vector: Any, verifier: Any, _env: sipsim.ProverEnv, sizes: Any) -> None:
        if flaw == "key-told":
            await verifier.receive()
        await verifier.send(listing(sizes), {"item": vector.final.index, "count": vector.final.delta})

    model = "interactive" if flaw == "key-told" else "annotation"
    return declare(
        flaw,
        FLAWS,
        "sorted same-items",
        problem=DISTINCT,
        model=model,
        theorem=theorem,
        verifier=verifier,
        prover=prover,
    )
