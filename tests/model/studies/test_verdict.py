import dataclasses
import re

import numpy as np

import dfc_model as dfc
from dfc_model.studies.candidates import Gain
from tests.support.optimum import false_claims, optimum_by_exact, random_short_road


def test_each_claim_holds_exactly_on_random_short_roads():
    rng = np.random.default_rng(1)
    said = ""
    for _ in range(40):
        found = optimum_by_exact(random_short_road(rng, longest=5))
        assert false_claims(found) == [], (found.parameters, found.verdict)
        said += found.verdict
    for words in ("cannot help", "keeps the", "only because", "feedback shortens", "does better"):
        assert words in said


def test_a_rival_that_gives_up_its_one_percent_is_not_said_to_carry_less():
    road = dfc.Parameters(length=20, alpha_minus=1, alpha_plus=0.9, beta=0.25)
    verdict = dfc.optimize(road, seed=2).verdict
    assert "cannot help" in verdict
    assert re.search(r"has a travel time 1\d( to \d+)?% shorter than feedback", verdict)


def test_the_rival_may_have_the_roads_own_rate_above_1():
    found = optimum_by_exact(dfc.Parameters(length=4, alpha_minus=5, alpha_plus=0.25, beta=0.9))
    assert found.fixed.alpha > 1
    assert "top current" not in found.verdict


def test_feedback_that_carries_more_than_any_rate_says_so():
    found = optimum_by_exact(dfc.Parameters(length=4, alpha_minus=1))
    rates = tuple(each._replace(current=0.8 * each.current) for each in found.fixed_curve)
    verdict = dataclasses.replace(found, fixed_curve=rates).verdict
    assert "25% above that of any fixed rate up to α = 1." in verdict


def test_a_peak_that_the_best_threshold_gives_up_is_still_a_gain():
    found = optimum_by_exact(dfc.Parameters(length=4, beta=0.05, alpha_plus=0.5))
    assert not found.helps
    peak = found.curve[2]._replace(current=1.015 * found.uncontrolled.current)
    found = dataclasses.replace(found, curve=(*found.curve, peak))
    assert found.helps
    assert f"set ρ* = {peak.rho_star:g}" in found.verdict


def test_the_gain_over_the_rival_covers_the_settings_that_noise_might_have_picked():
    found = optimum_by_exact(dfc.Parameters(length=8))
    assert re.search(r"feedback shortens the travel time by \d+%", found.verdict)

    def with_noise(candidate):
        current = dfc.Estimate(candidate.current, 0.001 * candidate.current)
        return candidate._replace(measured=dataclasses.replace(candidate.measured, current=current))

    noisy = dataclasses.replace(found, fixed_curve=tuple(map(with_noise, found.fixed_curve)))
    assert re.search(r"feedback shortens the travel time by \d+ to \d+%", noisy.verdict)


def test_a_gain_is_printed_no_more_finely_than_it_is_known():
    assert str(Gain.around(0.26, 0.001)) == "26%"
    assert str(Gain.around(0.26, 0.01)) == "24 to 28%"
