"""How many items have one of some given frequencies, by sum-check.

No frequency is larger than M, so one polynomial g is 1 on the given values and 0 on every other possible
frequency. The answer is the sum of g over the vector, and frequency-sum/sumcheck verifies that.

Theorem: g has degree d = M, or 2M if entries may be negative. With digits in base b = universe^(1 / rounds),
help O(db) a round, space O(rounds) besides the values, and error 1 - (1 - d(b - 1) / p)^rounds.

The paper interpolates g on 0..M only. On a negative entry g is then arbitrary, and the sum is not the count.
"""

import attrs

import sipsim as sip
from protocols.frequency import frequency_sum_sumcheck
from protocols.frequency.frequency_sum_sumcheck import Plan
from protocols.frequency.inverse_frequency import INVERSE_FREQUENCY
from protocols.parts.numbers.indicator import Indicator
from protocols.parts.numbers.interval import Interval
from protocols.parts.sumcheck import SumCheck
from protocols.parts.sumcheck.pointwise import Pointwise
from sipsim.streams import VectorSizes


def plan(sizes: VectorSizes, params: sip.Params) -> Plan:
    domain, support = Interval.up_to(sizes.peak, sizes.signed), min(sizes.mass, sizes.universe)
    ones = tuple(range(value, value + 1) for value in params["values"] if domain.low <= value <= domain.high)
    rounds = SumCheck.covering(sizes.universe, params["rounds"], factors=max(1, domain.width))
    absent_count = 0 in params["values"]
    totals = Interval(-support, 0) if absent_count else Interval(0, support)
    return Plan(
        Pointwise(rounds, Indicator(domain, ones), totals, support), sizes.universe * absent_count, len(ones)
    )


PROTOCOL = attrs.evolve(
    frequency_sum_sumcheck.PROTOCOL,
    name="inverse-frequency/sumcheck",
    problem=INVERSE_FREQUENCY,
    source="Abdullah, Daruki, Dutta Roy, Venkatasubramanian, Lemma 3 and Remark 1",
    cost="(M log u, log u)",
    idea=__doc__,
    plan=plan,
)
