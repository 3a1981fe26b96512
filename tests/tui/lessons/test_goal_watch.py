import pytest

from tests.support.lessons import at_most, play, playing, wait

pytestmark = pytest.mark.usefixtures("seeded_lessons")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "step", "move"),
    [
        ("shock", 3, {"alpha": 0.05}),
        ("pinning", 3, {"rho_star": 0.58}), ("phases", 3, {"beta": 0}),
        ("control", 2, {"rho_star": 0.1}), ("benefit", 3, {"rho_star": 0.22}),
        ("light", 3, {"bottleneck": 0.05}), ("light", 5, {"bottleneck": 0.5}),
        ("ring", 3, [{"ring": 0.5}, {"ring": 0.1}]), ("ring", 6, {"bottleneck": 0}),
        ("delay", 3, {"delay": 10}), ("delay", 5, {"delay": 500}),
        ("ring", 3, [{"ring": x} for x in (0.11, 0.12, 0.13, 0.14, 0.9)]),
        ("metering", 2, {"rho_star": 0.5}),
    ],
)  # fmt: skip
def test_a_goal_does_not_pass_without_its_task(name, step, move, monkeypatch):
    at_most(1, monkeypatch)
    cockpit = playing(name, step)
    play(cockpit, move)
    assert not wait(cockpit, 12)
