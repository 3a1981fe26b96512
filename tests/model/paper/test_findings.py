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


def test_each_road_and_each_run_of_it_has_a_seed_of_its_own():
    seed_for = Findings(QUICK, 7).seed_for
    roads = [Parameters(), Parameters(beta=0.4), Parameters(dynamics="krauss", sigma=1)]
    assert len({seed_for(road, effort) for road in roads for effort in (1, 2)}) == 6
    assert seed_for(Parameters()) == Findings(QUICK, 7).seed_for(Parameters())
