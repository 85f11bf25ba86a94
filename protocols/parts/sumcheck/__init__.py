"""Sum-check, and the sums over a stream that the interactive schemes prove with it."""

from protocols.parts.sumcheck.rounds import SumCheck, Summand, checks

__all__ = ["SumCheck", "Summand", "checks"]
