"""The audit: four tests that any protocol can be held to, with no work from its author.

Completeness: the honest prover is correct on random and corner inputs, in the largest and the smallest field.
Soundness: no adversary beats the bound, in the large field or in one small enough for luck to show.
Necessity: for each check, some adversary that it alone stops.
Cost: measured help and space stay within the theorem as the input grows.
"""

import contextlib
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from sipsim.actors.adversary import HONEST, Adversary
from sipsim.actors.coins import Luck, derive, generator
from sipsim.actors.contracts import Example, Params, Protocol, read_params
from sipsim.actors.match import Match, Player, Trial
from sipsim.actors.meter import WORD
from sipsim.actors.verdict import Outcome
from sipsim.algebra import Field, next_prime
from sipsim.algebra.modular import MERSENNE
from sipsim.errors import Crash, InputError, NotApplicable
from sipsim.lab import statistics
from sipsim.lab.display import Displayed
from sipsim.lab.job import Job
from sipsim.streams import Loading

ALLOWANCE = 64  # words of space for the plan, counters and check names, on top of the theorem's
_SMALL_BLOCK = 5


@attrs.frozen
class Effort:
    inputs: int  # that each generic adversary attacks; forgers attack all
    trials: int  # of each attack in the large field
    lucky_trials: int  # of each attack in a small field
    attempts: int  # of `search`, on each of its inputs
    steps: int  # sizes at which costs are measured


QUICK = Effort(inputs=2, trials=2, lucky_trials=30, attempts=20, steps=3)
FULL = Effort(inputs=100, trials=4, lucky_trials=300, attempts=200, steps=4)


@attrs.define
class Audit:
    """`checks` gives, for each check, an adversary that fools the verifier without it, or None."""

    name: str
    complete: bool = True
    sound: bool = True
    cost_holds: bool = True
    checks: dict[str, str | None] = attrs.Factory(dict)
    findings: list[str] = attrs.Factory(list)
    inputs: int = 0
    trials: int = 0
    costs: list[dict[str, int]] = attrs.Factory(list)

    @property
    def passed(self) -> bool:
        """A check that no adversary needs is reported, but is no failure: the attack may just be unknown."""
        return self.complete and self.sound and self.cost_holds


@attrs.frozen
class Audits(Displayed):
    seed: int
    protocols: list[Audit]

    @property
    def as_promised(self) -> bool:
        return all(audit.passed for audit in self.protocols)

    def to_json(self) -> dict[str, Any]:
        return {"format": 1, **attrs.asdict(self)}


def audit(protocol: Protocol, adversaries: list[Adversary], seed: int, effort: Effort) -> Audit:
    return _Auditor(protocol, seed, effort, Audit(protocol.name, checks=dict.fromkeys(protocol.checks))).run(
        [a for a in adversaries if a is not HONEST and not a.peeks and a.targets(protocol.name)]
    )


@attrs.frozen
class _Case:
    match: Match
    description: str


@attrs.define
class _Auditor:
    protocol: Protocol
    seed: int
    effort: Effort
    report: Audit

    def run(self, adversaries: list[Adversary]) -> Audit:
        cases = self._cases()
        self.report.inputs = len(cases)
        small = [_in_small_field(case, Fraction(1, 4)) for case in cases]
        for case in [*cases, *small, *(_in_small_field(case, None) for case in cases)]:
            self._complete(case)
        for adversary in adversaries:
            for case in cases if adversary.protocols else cases[: self._inputs_for(adversary)]:
                self._attack(adversary, case, self.effort.trials)
            if adversary.protocols or adversary.name == "plant-roots":
                any(self._attack(adversary, case, self.effort.lucky_trials) for case in small)
        self._costs()
        return self.report

    def _inputs_for(self, adversary: Adversary) -> int:
        return min(3, self.effort.inputs) if adversary.name == "search" else self.effort.inputs

    def _fail(self, test: str, finding: str) -> None:
        if getattr(self.report, test):
            self.report.findings.append(finding)
        setattr(self.report, test, False)

    def _case(self, example: Example, variant: Params, number: int) -> _Case:
        params = {**example.params, **variant}
        data = self.protocol.problem.reads.load(
            example.input, Loading(rng=generator(derive(self.seed, number)))
        )
        match = Match.set_up(self.protocol, data, params, MERSENNE, block=_SMALL_BLOCK)
        return _Case(match.with_truth(), f"input {dict(example.input)}, params {params}")

    def _cases(self) -> list[_Case]:
        """Every example under every variant. A protocol may refuse one, as it would a user's."""
        problem, rng = self.protocol.problem, generator(derive("examples", self.seed))
        examples = list(
            problem.examples(rng) if problem.examples else map(Example, problem.reads.examples(rng))
        )
        cases, refusal = [], "there are none"
        for variant, (number, example) in itertools.product(
            ({}, *self.protocol.variants), enumerate(examples)
        ):
            try:
                cases.append(self._case(example, variant, number))
            except InputError as error:
                refusal = str(error)
        if not cases:
            self._fail("complete", f"it refused every example input ({refusal})")
        return cases

    @contextlib.contextmanager
    def _during(self, who: str, case: _Case) -> Iterator[None]:
        try:
            yield
        except Crash as crash:
            where = f"{self.protocol.name} with {who}, p = {case.match.field.p}, {case.description}"
            raise Crash(f"{crash} (auditing {where})") from crash.__cause__

    def _complete(self, case: _Case) -> None:
        match, failed = case.match, 0
        for number in range(self.effort.trials):
            with self._during("the honest prover", case):
                trial = match.play(Player(match.honest_on(match.data)), Luck(self.seed, number))
            self.report.trials += 1
            failed += trial.outcome is not Outcome.CORRECT
            if statistics.beats(failed, number + 1, match.theorem.honest_error):
                where = f"p = {match.field.p}, {case.description}"
                self._fail("complete", f"{_let_down(trial, match)} at {where}")

    def _attack(self, adversary: Adversary, case: _Case, trials: int) -> bool:
        """Whether the adversary applied."""
        match, checks, fooled = case.match, self.report.checks, 0
        given = {"attempts": self.effort.attempts} if adversary.name == "search" else {}
        job = Job(match, adversary, read_params(adversary.options, given, match.data)[0], self.seed)
        with self._during(adversary.name, case):
            try:
                player = job.player
            except NotApplicable:
                return False
            for number in range(trials):
                trial = match.play(player, job.luck(number))
                fooled += trial.outcome is Outcome.FOOLED
                if trial.check in checks and checks[trial.check] is None and match.field.p == MERSENNE:
                    ablated = attrs.evolve(match, skip_checks=(trial.check,))
                    if ablated.play(player, job.luck(number)).outcome is Outcome.FOOLED:
                        checks[trial.check] = adversary.name
        self.report.trials += trials
        if statistics.beats(fooled, trials, match.theorem.error):
            self._fail(
                "sound",
                f"{adversary.name} fooled the verifier in {fooled} of {trials} trials, against a bound of "
                f"{float(match.theorem.error):.3g}, at p = {match.field.p}, {case.description}",
            )
        return True

    def _costs(self) -> None:
        problem = self.protocol.problem
        sizes: list[tuple[int, Params]] = [(step, {}) for step in range(self.effort.steps)]
        for step, variant in sizes + [(1, variant) for variant in self.protocol.variants]:
            example = problem.growing(step) if problem.growing else Example(problem.reads.growing(step))
            try:
                case = self._case(example, variant, step)
            except InputError as error:
                if not variant:
                    self._fail("cost_holds", f"costs could not be measured on {dict(example.input)}: {error}")
                continue
            self._measure(case, record=not variant)

    def _measure(self, case: _Case, record: bool) -> None:
        match = attrs.evolve(case.match, block=max(2, len(case.match.data) // 8))
        with self._during("the honest prover", case):
            trial = match.play(
                Player(match.honest_on(match.data)), Luck(self.seed), recording=True, metered=True
            )
        if trial.outcome is not Outcome.CORRECT:
            self._fail("complete", f"{_let_down(trial, match)} on {case.description}")
        cost, theorem = trial.cost, match.theorem
        help_, space = (
            -(-(cost.bits_to_verifier + cost.bits_to_prover) // WORD),
            (cost.verifier_bits or 0) // WORD,
        )
        if record:
            declared = {"declared_help": theorem.help, "declared_space": theorem.space}
            self.report.costs.append({"updates": len(match.data), "help": help_, "space": space, **declared})
        if help_ > theorem.help:
            self._fail("cost_holds", f"help was {help_} words, not {theorem.help}, on {case.description}")
        if space > theorem.space + ALLOWANCE:
            declared_space = f"{theorem.space} + {ALLOWANCE}"
            self._fail("cost_holds", f"space was {space} words, not {declared_space}, on {case.description}")


def _let_down(trial: Trial, match: Match) -> str:
    if trial.check is None:
        return f"the honest prover led the verifier to {trial.answer}, not {match.truth},"
    return f"the honest prover was stopped by {trial.check}{f' ({trial.detail})' if trial.detail else ''}"


def _in_small_field(case: _Case, error: Fraction | None) -> _Case:
    """In the smallest field allowed, or roughly the smallest whose bound is at most `error`."""
    match = case.match
    p = next_prime(match.theorem.field_above)
    while p < MERSENNE:
        theorem = match.protocol.theorem(match.plan, p)
        if p > theorem.field_above and (error is None or theorem.error <= max(error, match.theorem.error)):
            return _Case(attrs.evolve(match, field=Field(p), theorem=theorem), case.description)
        p = next_prime(max(p * 3 // 2, theorem.field_above))
    return case
