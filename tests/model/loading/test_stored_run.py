import json

import pytest

from dfc_model import Parameters, measure
from dfc_model.loading.stored_run import how_to_repeat
from tests.support.command_lines import LINES, QUICK


def test_a_stored_run_repeats(tmp_path):
    first = measure(Parameters(sharpness=20), time=500, target_error=1e-3).to_dict()
    (tmp_path / "run.json").write_text(json.dumps(first), encoding="utf-16")
    stored = how_to_repeat(tmp_path / "run.json")
    assert measure(stored.parameters, **stored.options).to_dict() == first


UNUSUAL = {
    "meanfield": "--time 20 --start full --diffusion 0.7",
    "spacetime": "--interval 3 --start full --warmup 7 --replicas 3 --engine passage",
    "phases": "--plane plain",
    "measure": "--delay 5 --bottleneck 0.5 --target-error 0.01",
    "fluctuations": "--dynamics krauss --sigma 1",
    "ring": "--dynamics krauss --sigma 1",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [f"{line} {UNUSUAL.get(name, '')}" for name, line in LINES.items()]
    + ["spacetime --ring 0.3 --start jam", "optimize --no-simulate"],
)
def test_every_result_repeats_from_its_own_json(cli, tmp_path, line):
    assert cli(f"{line} -o stored.json").status == 0
    stored = json.loads((tmp_path / "stored.json").read_text())
    assert cli(f"{line.split()[0]} --from stored.json --format json").json == stored
    assert cli(f"measure --from stored.json {QUICK}").status == 0
