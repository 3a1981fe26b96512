import numpy as np

from dfc_model.kernels.batch import Passings


def test_passings_of_two_chunks_join_on_one_clock_and_forget_the_distant_past():
    earlier = Passings(entries=np.array([-8.0, -1.0]), exits=np.array([-2.0]))
    later = Passings(entries=np.array([3.0]), exits=np.array([1.0, 4.0]))
    joined = earlier.followed_by(later, duration=5, memory=6.5)
    assert joined.entries.tolist() == [-6, -2]
    assert joined.exits.tolist() == [-4, -1]


def test_the_net_inflow_counts_only_what_came_after_each_time():
    passings = Passings(entries=np.array([1.0, 2.0, 3.0]), exits=np.array([2.5]))
    assert passings.net_after(np.array([0, 2, 2.5, 3])).tolist() == [2, 0, 1, 0]
