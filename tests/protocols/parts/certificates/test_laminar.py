import itertools

import numpy as np

from protocols.parts.certificates.laminar import CLOSE, NODE, OPEN, Cursor, Laminar
from protocols.parts.fingerprints.tally import Tally
from sipsim.algebra import Field


def test_the_fingerprint_accepts_exactly_the_brackets_that_a_stack_does():
    laminar, field = Laminar(3, top=4), Field()
    alphabet = [
        (NODE, 0, 0),
        *((OPEN, 0, z) for z in (1, 2)),
        *((CLOSE, s, z) for s in (0, 1) for z in (1, 2)),
    ]

    def by_stack(tokens):
        stack, position = [], 0
        for kind, item, z in tokens:
            position += kind == NODE
            if kind == OPEN:
                stack.append((position, z))
            elif kind == CLOSE and (not stack or stack.pop() != (position - item - 1, z)):
                return False
        return not stack

    kinds = set(itertools.permutations([NODE, NODE, OPEN, OPEN, CLOSE, CLOSE]))
    nested = 0
    for order in kinds:
        for tokens in itertools.product(*([t for t in alphabet if t[0] == kind] for kind in order)):
            brackets = Tally.keyed(field, (123456789, 987654321))
            laminar.parse(
                dict(zip(laminar.spec.columns, np.array(tokens).T, strict=True)), Cursor(), brackets
            )
            assert brackets.balanced == by_stack(tokens), tokens
            nested += brackets.balanced
    assert nested > 20
