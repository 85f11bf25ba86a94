import attrs
import pytest

import sipsim
from sipsim import InputError, Value
from support import builtin, job, result, trial, variant

VECTOR = {"frequencies": [1, 0, 2, 0, 0, 1, 1, 0]}
PATH = {"edges": [[0, 1], [1, 2], [2, 3]]}


def test_two_copies_square_the_error_exactly():
    measured = result(
        "f2/annotated", VECTOR, "plant-roots", params={"h": 4}, field=97, repeat=2, trials="exact"
    )
    assert (measured.error.exact, measured.bound) == ("36/9409", 36 / 9409)
    assert measured.transforms == {"repeat": 2}


def test_interactive_copies_are_served_in_turn():
    keys = {"field": 7, "trials": "exact"}
    once, twice = (result("f2/sumcheck", {"items": [0, 3]}, "plant-roots", repeat=k, **keys) for k in (1, 2))
    assert (once.error.exact, twice.error.exact) == ("24/49", "576/2401")


@pytest.mark.parametrize(("protocol", "rounds"), [("f2/annotated", 1), ("f2/sumcheck", 9)])
def test_help_and_space_add_up_and_the_pass_is_shared(protocol, rounds):
    params = {"h": 2} if rounds == 1 else {"rounds": 3}
    one, three = (result(protocol, VECTOR | {"universe": 512}, params=params, repeat=k).cost for k in (1, 3))
    assert three.bits_to_verifier == 3 * one.bits_to_verifier
    assert three.bits_to_prover == 3 * one.bits_to_prover
    assert (three.rounds, three.passes) == (rounds, 1)
    assert 1.5 * one.verifier_bits < three.verifier_bits < 3.2 * one.verifier_bits


def test_a_lie_to_one_copy_alone_is_caught_by_the_comparison():
    @sipsim.adversary("first-only")
    def first_only(briefing):
        from adversaries.roots import plant_roots

        lying, copies = plant_roots.prepare(briefing), iter(range(10**6))
        return lambda verifier, env: (briefing.honest if next(copies) % 2 else lying)(verifier, env)

    ended = trial("f2/annotated", VECTOR, first_only, repeat=2, skip_checks=["polynomial-agrees"])
    assert (ended.outcome, ended.check) == ("rejected", "copies-agree")


def test_a_long_answer_is_written_once():
    assert trial("bfs/replay", PATH, repeat=3).answer == trial("bfs/replay", PATH).answer


def test_a_verifier_that_has_the_last_word_does_not_spoil_the_next_copy():
    original = builtin("f2/sumcheck")

    async def verifier(stream, prover, env, plan):
        answer = await original.verifier(stream, prover, env, plan)
        await prover.send(Value("thanks", range(2)), 1)
        return answer

    assert trial(variant("f2/sumcheck", verifier=verifier), VECTOR, repeat=2).outcome == "correct"


@pytest.mark.parametrize("key", [{"repeat": 2}, {"reuse": 2}, {"fiat_shamir": True}], ids=str)
@pytest.mark.parametrize(
    ("prover", "rule"),
    [("early", "after-the-stream"), ("extra-message", "one-message-a-turn"), ("flood", "no-flooding")],
)
def test_the_channels_rules_still_hold(key, prover, rule):
    ended = trial("f2/annotated", VECTOR, prover, **key)
    assert ended.outcome in ("violation", "rejected")
    assert ended.check == rule


def test_stored_counts_are_filed_under_the_transformation():
    keys = [
        {},
        {"repeat": 2},
        {"repeat": 3},
        {"reuse": 2},
        {"fiat_shamir": True},
        {"fiat_shamir": {"omit": ["input"]}},
    ]
    for prover in ("honest", "plant-roots"):
        assert len({job("f2/annotated", VECTOR, prover, **key).key for key in keys}) == len(keys)
    assert job("f2/annotated", VECTOR, repeat=1).key == job("f2/annotated", VECTOR).key


@pytest.mark.parametrize("key", [{"repeat": 2}, {"reuse": 2}, {"fiat_shamir": True}], ids=str)
def test_a_change_to_a_users_verifier_is_seen_through_the_wrapping(key):
    def answering(number):
        async def verifier(stream, prover, env, plan):
            return number

        return attrs.evolve(variant("f2/annotated"), verifier=verifier)

    assert job(answering(1), VECTOR, **key).key != job(answering(2), VECTOR, **key).key


@pytest.mark.parametrize("count", [0, -1, 1.5, "many", 10**6])
def test_a_bad_count_is_refused(count):
    with pytest.raises(InputError, match="repeat: expected"):
        result("f2/annotated", VECTOR, repeat=count)
