"""The forgers of linear programs, aimed at the program that a graph's edges make. The edges are replayed truly."""

import copy
from typing import Any

import attrs

from adversaries.forgers.linear import lp_qp
from protocols.linear.graph_programs import program_of, replayed
from sipsim import Adversary, Briefing, ProverEndpoint, ProverEnv, Strategy, Trial


def _about_the_program(briefing: Briefing) -> Briefing:
    """Its rehearsals begin with the edges, so what a forger then recites has them too."""
    edges, inner = replayed(briefing.data, briefing.plan), copy.copy(briefing)

    def rehearse(strategy: Strategy, **keys: Any) -> Trial:
        async def after_the_edges(verifier: ProverEndpoint, env: ProverEnv) -> None:
            await verifier.send(briefing.plan.edges, edges)
            await strategy(verifier, env)

        return briefing.rehearse(after_the_edges, **keys)

    vars(inner).update(data=program_of(edges, briefing.plan), plan=briefing.plan.program, rehearse=rehearse)
    return inner


def _aimed(forger: Adversary) -> Adversary:
    return attrs.evolve(
        forger,
        protocols=("min-cost-flow/lp",),
        prepare=lambda briefing: forger.prepare(_about_the_program(briefing)),
    )


suboptimal_point = _aimed(lp_qp.suboptimal_point)
infeasible_point = _aimed(lp_qp.infeasible_point)
infeasible_dual = _aimed(lp_qp.infeasible_dual)
negative_multiplier = _aimed(lp_qp.negative_multiplier)
zero_denominator = _aimed(lp_qp.zero_denominator)
null_ray = _aimed(lp_qp.null_ray)
blocked_ray = _aimed(lp_qp.blocked_ray)
empty_combination = _aimed(lp_qp.empty_combination)
uncancelled_combination = _aimed(lp_qp.uncancelled_combination)
false_image = _aimed(lp_qp.false_image)
false_entry = _aimed(lp_qp.false_entry)
misquote = _aimed(lp_qp.misquote)
