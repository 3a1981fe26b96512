import pytest

from dfc_model import InputError
from dfc_model.studies.sweeps.grid import parse_axes


@pytest.mark.parametrize(
    ("spec", "ways"),
    [
        ("beta=0,25", ["0.25", "0.0,25.0"]),
        ("L=10.000", ["10", "10000"]),
        ("L=100:50:500", ["100:500:9:lin", "100:50:500:lin"]),
        ("beta=0.1:0.2:1", ["0.1:0.9:5:lin", "0.1"]),
        ("delay=1.125", ["1.1250", "1125"]),
    ],
)
@pytest.mark.filterwarnings("ignore:For length")
def test_two_valid_readings_are_refused_with_a_way_to_write_each(spec, ways):
    with pytest.raises(InputError, match="ambiguous") as refusal:
        parse_axes([spec])
    name = spec.split("=")[0]
    assert all(way in str(refusal.value) for way in ways)
    one, other = (parse_axes([f"{name}={way}"]) for way in ways)
    assert one != other


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("spec", "values"),
    [
        ("rho_star=0,25", (0.25,)),
        ("L=1.500", (1500,)),
        ("beta=1.500", (1.5,)),
        ("L=50,100", (50, 100)),
    ],
)
def test_the_only_valid_reading_is_taken_without_a_warning(spec, values):
    assert list(parse_axes([spec]).values()) == [values]
