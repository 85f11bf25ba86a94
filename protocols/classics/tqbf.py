"""Whether a quantified Boolean formula is true: the problem that is complete for polynomial space."""

import sipsim as sip
from sipsim.streams import QuantifiedFormula, QuantifiedFormulas


def _holds(clauses: list[frozenset[int]], prefix: list[tuple[int, bool]]) -> bool:
    """Try both values of the outermost variable."""
    if not clauses or not all(clauses):
        return not clauses
    (variable, universal), *inner = prefix
    if not any(variable in clause or -variable in clause for clause in clauses):
        return _holds(clauses, inner)
    return (all if universal else any)(
        _holds([clause - {-true} for clause in clauses if true not in clause], inner)
        for true in (variable, -variable)
    )


def _truth(formula: QuantifiedFormula, _params: sip.Params) -> bool:
    prefix = [(x + 1, universal) for x, universal in zip(formula.order, formula.universal, strict=True)]
    return _holds([frozenset(clause) for clause in formula.to_lists()], prefix)


TQBF = sip.Problem(
    name="tqbf", question="Is the quantified formula true?", reads=QuantifiedFormulas(), truth=_truth
)
