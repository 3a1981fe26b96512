import numpy as np
import pytest

from dfc_model import Interrupted, Parameters, exact, spacetime
from tests.support.library import stop_half_way


def test_a_record_that_is_stopped_keeps_its_first_rows():
    options = {"rows": 20, "warmup": 0, "seed": 1}
    with pytest.raises(Interrupted) as caught:
        spacetime(Parameters(), progress=stop_half_way, **options)
    kept = caught.value.partial
    assert not kept.complete
    assert (kept.kinds == spacetime(Parameters(), **options).kinds[:10]).all()


def test_a_row_for_each_move_changes_one_car():
    record = spacetime(Parameters(), rows=200, interval=0, seed=1)
    changed = np.diff((record.kinds > 0).astype(int), axis=0) != 0
    assert set(changed.sum(axis=1)) == {1, 2}
    assert np.all(np.diff(record.times) > 0)


@pytest.mark.parametrize(("interval", "planned"), [(2, 70), (0, 50)])
def test_a_recording_reports_its_progress_to_the_end(interval, planned):
    reports = []
    diagram = spacetime(
        Parameters(), rows=10, interval=interval, warmup=50, progress=lambda *r: reports.append(r)
    )
    assert reports == sorted(reports)
    assert reports[-1] == (planned, planned)
    assert diagram.times[0] == 50


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["passage", "clocks"])
def test_a_road_answers_a_detector_that_moves(engine):
    road = Parameters(length=10, alpha_plus=0.05, detector_to=0.3)
    before = {"detector_from": 0.7, "detector_to": 1}
    options = {"replicas": 400, "rows": 4, "interval": 100, "warmup": 200, "seed": 1}
    mean, stderr = spacetime(road, before=before, engine=engine, **options).response.density
    assert mean[0] == pytest.approx(exact(road.replace(**before)).density, abs=4.5 * stderr[0])
    assert mean[-1] == pytest.approx(exact(road).density, abs=4.5 * stderr[-1])
