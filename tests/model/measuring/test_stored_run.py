import json

from dfc_model import Parameters, load_run, measure


def test_a_stored_run_repeats(tmp_path):
    first = measure(Parameters(sharpness=20), time=500, target_error=1e-3).to_dict()
    (tmp_path / "run.json").write_text(json.dumps(first), encoding="utf-16")
    stored = load_run(tmp_path / "run.json")
    assert measure(stored.parameters, **stored.options).to_dict() == first
