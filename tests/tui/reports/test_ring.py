import pytest


@pytest.mark.slow
def test_the_ring_tells_of_a_capacity_drop_only_where_there_is_one(cli):
    line = "ring --dynamics krauss --density 0.19 --start both --max-time 40000 --seed 1"
    assert "Capacity drop: at density 0.19" in cli(f"{line} -L 1000 --sigma 1").out
    assert "No capacity drop" in cli(f"{line} -L 1000").out
    assert "-L 1000" in " ".join(cli(f"{line} --sigma 1").out.split())
