from tests.support.sweeps import small_sweep


def test_jobs_do_not_change_the_rows():
    assert small_sweep(jobs=1).points == small_sweep(jobs=4).points
