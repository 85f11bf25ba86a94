"""Exact intervals and tests for a count of successes."""

import math
from fractions import Fraction

_TAIL = 0.025
CHANCE = 1e-6  # a count less likely than this, under the bound, is taken to break it
BEYOND_DOUBT = 1e-11  # the same for an audit, which looks again after every trial of thousands of attacks


def interval(fooled: int, trials: int, stopped_early: bool = False) -> tuple[float, float]:
    """The Clopper-Pearson 95% interval.

    A run that stopped at its k-th success has a random length, not a random count. Its last trial is then no
    evidence against high rates, and the upper end is that of the negative binomial distribution.
    """
    if fooled == 0:
        return 0.0, -math.expm1(math.log(_TAIL) / trials)
    from scipy.special import betaincinv

    low = betaincinv(fooled, trials - fooled + 1, _TAIL)
    high = 1.0 if fooled == trials else betaincinv(fooled + (not stopped_early), trials - fooled, 1 - _TAIL)
    return float(low), float(high)


def chance(fooled: int, trials: int, bound: Fraction) -> float:
    """Of at least so many successes, at the rate `bound`."""
    if fooled == 0 or bound >= 1:
        return 1.0
    from scipy.special import betainc

    return float(betainc(fooled, trials - fooled + 1, float(bound)))


def beats(fooled: int, trials: int, bound: Fraction) -> bool:
    """Whether so many successes are beyond reasonable chance for a rate of at most `bound`."""
    return chance(fooled, trials, bound) < CHANCE


def keeps_to(fooled: int, trials: int, bound: Fraction) -> bool:
    """Wald's test: whether the count is 1000 times as likely at the bound as at a rate clearly above it."""
    rate = float(bound)
    above = rate + min(rate, 1 - rate) / 3
    if not 0 < rate < above < 1:
        return False
    odds = fooled * math.log(rate / above) + (trials - fooled) * (math.log1p(-rate) - math.log1p(-above))
    return odds > math.log(1000)
