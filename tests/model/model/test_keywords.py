import json

import numpy as np

from dfc_model import Parameters
from dfc_model.model.keywords import keywords_of, keywords_over, read_fields, read_keywords
from tests.support.sentences import random_mixed_road


def roads():
    rng = np.random.default_rng(1)
    for _ in range(100):
        road = random_mixed_road(rng)
        yield road
        yield road.replace(ring=0.25)
        yield road.replace(entry_rates=lambda density: 1 - density)
        yield road.replace(alpha=0.4)


def test_a_road_that_was_written_reads_back_equal():
    for road in roads():
        assert read_keywords(keywords_of(road)) == road
        assert read_fields(json.loads(json.dumps(road.to_dict()))) == road


def test_what_was_taken_off_a_road_does_not_show_through_from_its_file():
    saved = Parameters(length=4, entry_rates=[1, 1, 0.5, 0, 0], delay=2, bottleneck=0.5)
    cleared = saved.replace(delay=0, bottleneck=1)
    assert read_keywords(keywords_over(saved, cleared), saved) == cleared
