import pytest

from dfc_model import predict, preset
from dfc_model.model.presets import PRESETS


@pytest.mark.parametrize("name", [name for name in PRESETS if name != "wandering"])
def test_each_preset_is_in_its_phase(name):
    phase = name.replace("-minus", "-").replace("-plus", "+")
    assert predict(preset(name)).phase.lower() == phase


def test_the_shock_of_the_wandering_preset_wanders():
    assert predict(preset("wandering")).shock_wanders
    assert not preset("wandering").has_feedback
