import pytest

from dfc_model import Estimate
from dfc_model.basics.message import Message
from dfc_tui.text.wording import as_sentence, reading, with_error, with_flags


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
