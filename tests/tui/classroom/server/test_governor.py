from dfc_tui.classroom.server.governor import SHARES, Busyness, next_share


def settled(seats, busy):
    share = 1.0
    for _ in SHARES:
        share = next_share(share, seats, cores=2, busy=busy)
    return share


def test_a_few_seats_keep_their_frames_however_busy_the_machine_is():
    assert settled(seats=8, busy=100) == 1


def test_many_give_way_at_once_and_further_while_the_machine_is_busy():
    assert next_share(1.0, seats=100, cores=2, busy=0) < 0.3
    assert settled(100, busy=100) < settled(100, busy=30)
    assert next_share(0.1, seats=100, cores=2, busy=30) > 0.1


def test_under_a_quota_a_class_is_busy_though_the_machine_is_not(monkeypatch):
    monkeypatch.setattr("psutil.cpu_percent", lambda: 3.0)
    monkeypatch.setattr("os.cpu_count", lambda: 64)
    monkeypatch.setattr("psutil.Process.children", lambda *_: [])
    monkeypatch.setattr("psutil.Process.cpu_percent", lambda _: 190.0)
    assert (Busyness(cores=2).percent(), Busyness(cores=64).percent()) == (95, 3)
