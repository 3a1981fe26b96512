import pytest

from dfc_model import Estimate
from dfc_model.basics.message import Message
from dfc_model.model.parameters import Parameters
from dfc_tui.text.wording import as_sentence, measure_command, reading, with_error, with_flags


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Estimate(0.506443, 0.000123), "0.50644 ± 0.00012"),
        (Estimate(2336.4, 237), "2,336 ± 237"),
        (Estimate(0.5, 0), "0.5 ± 0"),
        (Estimate(), "–"),
    ],
)
def test_a_mean_is_given_to_the_place_of_its_error(estimate, text):
    assert with_error(estimate) == text


def test_a_live_readings_error_never_rounds_to_zero():
    assert reading("current", Estimate(0.21, 1e-5)) == "0.210 ± 0.001"


def test_an_argument_becomes_a_flag_for_a_command_and_a_symbol_for_the_app():
    message = Message("`rho_star` is too high")
    assert with_flags(message) == "--rho-star is too high"
    assert as_sentence(message) == "ρ* is too high."


def test_the_command_for_a_table_overrides_what_was_taken_off_its_file():
    saved = Parameters(length=2, entry_rates=[1, 0.5, 0], delay=2, bottleneck=0.5)
    command = measure_command(saved.replace(delay=0, bottleneck=1), "s.toml", saved)
    assert "--delay 0" in command
    assert "--bottleneck 1" in command
