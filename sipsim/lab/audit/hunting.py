"""The attack by the hunter: many tiny inputs, a few rehearsals on each, and then more."""

import itertools
import random
from collections import Counter
from collections.abc import Iterable, Iterator

import attrs

from sipsim.actors.coins import derive
from sipsim.actors.match import Match, Player
from sipsim.errors import Crash
from sipsim.hunt.adversaries import FORGED
from sipsim.hunt.choosing import late_lists
from sipsim.hunt.forgery import Forgery
from sipsim.hunt.hunter import Hunter, Lead, Lore
from sipsim.hunt.stage import Stage
from sipsim.hunt.worlds import World, in_small_field, tiny_worlds
from sipsim.lab.audit import honest
from sipsim.lab.audit.inquiry import Attempt, Inquiry

_TURN = 100  # rehearsals on an input the first time round
_FOR_ALGEBRA = 0.2  # of the budget
_IN_SMALL_FIELD = 9  # one input in so many has large values, and a field in which they may wrap around
_NEAR_MISSES = 4  # for each check, that are tried without it or on lucky coins


def forged(world: World, stage: Stage, forgery: Forgery, block: int | None = None) -> Attempt:
    world = attrs.evolve(world, block=block or world.block)
    return Attempt(
        world, attrs.evolve(stage.match, block=world.block), FORGED, Player(forgery.strategy(stage)), forgery
    )


class Hunt:
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry, self._rng = inquiry, random.Random(derive("hunt", inquiry.seed))
        self.lore = Lore()
        self._misses: Counter[tuple[str, bool]] = Counter()
        self._crashed = False

    def run(self) -> None:
        inquiry, tally = self._inquiry, self._inquiry.tally
        end, for_algebra = tally.rehearsals + inquiry.budget, inquiry.budget * _FOR_ALGEBRA
        hunters: list[tuple[World, Hunter]] = []
        turn = min(_TURN, inquiry.budget // inquiry.effort.worlds)
        for world, match in self._worlds():
            if tally.rehearsals >= end:
                return
            if hunter := self.hunter(world, match):
                inquiry.report.inputs += 1
                hunters.append((world, hunter))
                before = tally.rehearsals
                self.follow(world, hunter, hunter.algebra() if for_algebra > 0 else ())
                if for_algebra > 0 and len(match.data) > 1 and late_lists(hunter.stage):
                    self._choose(*in_small_field(world, match, 0.1))
                for_algebra -= tally.rehearsals - before
                self.follow(world, hunter, hunter.certificates(turn))
                inquiry.progress(inquiry.budget - end + tally.rehearsals, inquiry.budget)
        while hunters := [(world, hunter) for world, hunter in hunters if not hunter.over]:
            for world, hunter in hunters:
                if tally.rehearsals >= end:
                    return
                self.follow(world, hunter, hunter.certificates(turn))
                inquiry.progress(inquiry.budget - end + tally.rehearsals, inquiry.budget)

    def _choose(self, world: World, match: Match) -> None:
        if hunter := self.hunter(world, match):
            self.follow(world, hunter, [Lead(Forgery({}, "choose"))])

    def _worlds(self) -> Iterator[tuple[World, Match]]:
        """Tiny ones, and now and then one of the problem's examples, which may have a corner that they lack."""
        inquiry = self._inquiry
        light, heavy = (tiny_worlds(inquiry.protocol, inquiry.seed, most) for most in (3, 60))
        small = (in_small_field(*case, 0.25) for case in heavy if case[1].theorem.help < 200)
        examples = (
            (attrs.evolve(w, block=m.block), m)
            for w, m in sorted(inquiry.cases, key=lambda c: len(c[1].data))
            if len(m.data)
        )
        for number in range(1, inquiry.effort.worlds + 1):
            turn = number % _IN_SMALL_FIELD
            source = itertools.chain(
                itertools.islice(small, turn == 0), itertools.islice(examples, turn == 7), light, examples
            )
            yield from itertools.islice(source, 1)

    def hunter(self, world: World, match: Match) -> Hunter | None:
        """None unless the honest prover is believed here. A wrong answer from it is a hole."""
        stage = Stage(match, self._inquiry.tally)
        if not stage.honest.failures and (wrong := stage.is_wrong(stage.honest)) is not None:
            if not wrong:
                return Hunter(stage, self.lore, self._rng)
            if hole := honest.believed(self._inquiry, honest.honest(world, match)):
                raise hole
        return None

    def follow(self, world: World, hunter: Hunter, leads: Iterable[Lead]) -> None:
        inquiry = self._inquiry
        for lead in leads:
            check, large = lead.stopped, world.p > 2**30
            lucky = large and lead.keyed and check is not None and self._is_wanted(check, True)
            needed = (
                large and inquiry.report.checks.get(check or "", "") is None and self._is_wanted(check, False)
            )
            if check is None or lucky or needed:
                try:
                    attempt = forged(world, hunter.stage, lead.forgery, lead.block)
                    if check is None:
                        check = inquiry.test(
                            attempt, 1 if lead.forgery.rest in ("solve", "sums") else 6
                        ).check
                        lucky = large and lead.forgery.rest == "honest" and self._is_wanted(check, True)
                    inquiry.needs(attempt, check if large else None)
                    inquiry.caught += [attempt] * lucky
                except Crash as crash:
                    self._crashed, told = True, self._crashed
                    inquiry.report.notes += [f"A forged proof was not caught, but met a bug: {crash}"] * (
                        not told
                    )

    def _is_wanted(self, check: str | None, lucky: bool) -> bool:
        self._misses[check or "", lucky] += 1
        return self._misses[check or "", lucky] <= _NEAR_MISSES * (1 + 2 * lucky)
