import pytest

import dfc_model as dfc


def test_meanfield_starts_from_a_saved_profile_and_repeats_several_times(cli):
    assert cli("exact -L 8 -o e.json").status == 0
    assert cli("meanfield -L 8 --start e.json --time 0,1,2 -o m.json").status == 0
    found = cli("meanfield --from m.json --format json").json
    assert found["times"] == [0, 1, 2]
    assert found["earlier"][0]["profile"] == pytest.approx(dfc.load("e.json").profile)
    assert "t = 1" in cli("plot m.json").out
    cli("meanfield -L 9 --start e.json").assert_refused("8 sites")
