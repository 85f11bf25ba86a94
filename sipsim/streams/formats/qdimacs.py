"""QDIMACS: a DIMACS CNF file whose clauses follow lines such as `a 1 2 0` (for all) and `e 3 0` (exists)."""

import numpy as np

from sipsim.algebra import Array
from sipsim.streams.formats import cnf
from sipsim.streams.formats.text import Text
from sipsim.streams.updates import repeats


def read(text: Text) -> tuple[list[tuple[int, bool]], tuple[int, int, Array, Array]]:
    """Each quantified variable, outermost first, with whether it is universal; and what `cnf.read` gives."""
    rows, variables, declared = cnf.header(text)
    body = rows[1:]
    letters = body.column(0)
    quantifies = letters.begin_with("aAeE") & (letters.end - letters.start == 1)
    count = int(np.argmin(np.append(quantifies, False)))
    body[count:].refuse(quantifies[count:], "the quantifier {} comes after a clause")
    lines = body[:count]
    cells, line = lines.rest(1)
    named = cells.integers("the variable", 0, variables)
    last = np.diff(line, append=count) > 0
    cells.refuse((named == 0) & ~last, "a 0 ends a quantifier's line, but this one goes on")
    cells, line, named = cells[named > 0], line[named > 0], named[named > 0]
    cells.refuse(repeats(named), "the variable {} is quantified twice")
    universal = letters.begin_with("aA")[line]
    prefix = list(zip(named.tolist(), universal.tolist(), strict=True))
    return prefix, cnf.clauses(rows, 1 + count, variables, declared)
