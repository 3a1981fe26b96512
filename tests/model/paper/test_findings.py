import numpy as np

from dfc_model import Parameters
from dfc_model.paper.findings import QUICK, Claim, Findings


def test_a_verdict_follows_from_the_numbers():
    def verdict(computed, relation="="):
        return Claim("", "", 0.5, computed, allowance=0.01, error=0.01, relation=relation).verdict

    assert verdict(0.53) == "agrees"
    assert verdict(0.55) == "differs"
    assert verdict(0.53, ">") == "differs"
    assert verdict(0.55, ">") == "agrees"
    assert verdict(0.55, "<") == "differs"


def test_seeds_are_those_that_the_first_release_drew():
    text = (
        "Parameters(length=100, alpha_minus=0.6, alpha_plus=0.2, beta=0.3, rho_star=0.5, "
        "dynamics='continuous', hop_prob=None, vmax=None, sharpness=None)"
    )
    drawn = np.random.SeedSequence([7, *text.encode()]).generate_state(1)[0]
    assert Findings(QUICK, 7, "numba").seed_for(Parameters()) == drawn
