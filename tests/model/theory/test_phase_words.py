import numpy as np
import pytest

from dfc_model.theory.prediction import PHASE_THEORY
from tests.support.sentences import is_true, random_mixed_road


@pytest.mark.slow
def test_each_sentence_follows_from_its_roads_numbers():
    rng = np.random.default_rng(1)
    predictions = [PHASE_THEORY.answer_if_any(random_mixed_road(rng)) for _ in range(1500)]
    false = [(p.parameters, p.reason) for p in predictions if p and not is_true(p)]
    assert false == []


@pytest.mark.parametrize(
    ("line", "false", "true"),
    [
        ("predict --sharpness 2", "than α+", "slower than the entry rate"),
        ("predict --delay 2", "swings", "lost in the noise"),
        ("measure --preset mc-minus --time 500 --seed 1", "no need", "carries all it can"),
        ("fluctuations --bottleneck 0 --delay 20 --time 3000 --seed 1", "peaks at", "red"),
        ("spacetime --dynamics nasch --ring 0.15 --rows 5 -L 50", "every step.", "half way"),
    ],
)
def test_a_report_says_only_what_is_so(cli, line, false, true):
    said = " ".join(cli(line).out.split())
    assert true in said
    assert false not in said
