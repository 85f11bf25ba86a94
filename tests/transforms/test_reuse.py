import pytest

import sipsim
from adversaries.roots import plant_roots
from support import result, trial

VECTOR = {"frequencies": [1, 0, 2, 0, 0, 1, 1, 0]}
K4 = {"edges": [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]}


@pytest.mark.parametrize(("k", "remembering"), [(2, "12/97"), (5, "30/97")])
def test_one_message_gives_away_only_its_verdicts(k, remembering):
    keys = {"params": {"h": 4}, "field": 97, "reuse": k, "trials": "exact"}
    measured = result("f2/annotated", VECTOR, "remember", **keys)
    assert (measured.error.exact, measured.bound) == (remembering, 6 * k / 97)
    assert result("f2/annotated", VECTOR, "plant-roots", **keys).error.exact == "6/97"


@pytest.mark.parametrize(("protocol", "given"), [("f2/sumcheck", VECTOR), ("triangles/sumcheck", K4)])
def test_a_sum_check_does_not_survive_a_second_question(protocol, given):
    measured = result(protocol, given, "remember", reuse=2, trials=10)
    assert (measured.fooled, measured.bound, measured.as_promised) == (10, 1, True)
    assert measured.answer != measured.truth
    assert result(protocol, given, "plant-roots", reuse=2, trials=10).rejected_by == {"final-evaluation": 10}


@pytest.mark.parametrize("protocol", ["components/sumcheck", "matching/sumcheck"])
def test_nor_does_the_sum_check_behind_a_certificate(protocol):
    assert trial(protocol, K4, "remember", reuse=2).outcome == "fooled"


def test_the_coins_are_drawn_once_and_space_does_not_grow():
    one, few, many = (trial("f2/sumcheck", VECTOR, reuse=k, metered=True) for k in (1, 3, 9))
    assert one.draws == many.draws
    assert (many.outcome, many.answer, many.cost.passes) == ("correct", 7, 1)
    assert few.verifier_bits == many.verifier_bits


def test_a_prover_hears_each_verdict_and_a_rejection_does_not_end_the_trial():
    heard = []

    @sipsim.adversary("second-only")
    def second_only(briefing):
        lying = plant_roots.prepare(briefing)

        def strategy(verifier, env):
            heard.append(env.verdicts)
            return (lying if len(env.verdicts) == 1 else briefing.honest)(verifier, env)

        return strategy

    ended = trial("f2/sumcheck", VECTOR, second_only, reuse=3)
    assert heard == [(), (True,), (True, False)]
    assert (ended.outcome, ended.check) == ("rejected", "final-evaluation")


def test_a_violation_does_not_undo_a_false_answer():
    @sipsim.adversary("then-rude")
    def then_rude(briefing):
        lying = plant_roots.prepare(briefing)
        spec = briefing.script[0].spec
        return lambda verifier, env: verifier.send(spec, [0.5]) if env.verdicts else lying(verifier, env)

    assert trial("f2/annotated", VECTOR, then_rude, reuse=3).check == "integers-only"
    assert (
        trial("f2/annotated", VECTOR, then_rude, reuse=3, skip_checks=["polynomial-agrees"]).outcome
        == "fooled"
    )


def test_reuse_of_a_repeated_protocol():
    keys = {"params": {"h": 2}, "field": 7, "repeat": 2, "reuse": 2, "trials": "exact"}
    assert result("f2/annotated", {"items": [0, 3]}, **keys).correct == 49
    assert result("f2/annotated", {"items": [0, 3]}, "remember", **keys).error.exact == "8/49"


def test_the_error_in_the_real_field_can_be_measured_under_reuse():
    rare = result("f2/annotated", VECTOR, "plant-roots", params={"h": 4}, reuse=2, rare=2).rare
    assert rare.estimate == pytest.approx(6 / (2**61 - 1), rel=1e-6, abs=0)


def test_remember_needs_reuse():
    assert not result("f2/sumcheck", VECTOR, "remember").applicable
