import pytest

from dfc_model import Interrupted, Parameters, phases, spacetime


def stop_half_way(done, planned):
    if done > planned / 2:
        raise KeyboardInterrupt


def test_a_record_that_is_stopped_keeps_its_first_rows():
    options = {"rows": 20, "warmup": 0, "seed": 1}
    with pytest.raises(Interrupted) as caught:
        spacetime(Parameters(), progress=stop_half_way, **options)
    kept = caught.value.partial
    assert not kept.complete and (kept.kinds == spacetime(Parameters(), **options).kinds[:10]).all()


def test_so_does_a_phase_diagram():
    with pytest.raises(Interrupted) as caught:
        phases(Parameters(), resolution=10, progress=stop_half_way)
    assert caught.value.partial.phase.shape == (6, 10)
